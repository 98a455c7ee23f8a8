import type { Compilation } from 'webpack';
import type { ChunkGroup } from '../types';

/** Self-contained entries, workers, and what they load lazily. */
export function isolatedGroups(
  compilation: Compilation,
  selfContainedEntries: ReadonlySet<string>,
): Set<ChunkGroup> {
  const groups = new Set<ChunkGroup>(compilation.asyncEntrypoints);
  for (const [name, entrypoint] of compilation.entrypoints) {
    if (selfContainedEntries.has(name)) groups.add(entrypoint);
  }
  for (const group of groups) {
    // An initial child is a page's entry that depends on this one.
    for (const child of group.childrenIterable) if (!child.isInitial()) groups.add(child);
  }
  return groups;
}
