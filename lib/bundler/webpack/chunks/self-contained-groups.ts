import type { Compilation } from 'webpack';
import type { ChunkGroup } from '../types';

/** The chunk groups of self-contained entries and workers, and the groups that they load lazily. */
export function selfContainedGroups(
  compilation: Compilation,
  selfContainedEntries: ReadonlySet<string>,
): Set<ChunkGroup> {
  const groups = new Set<ChunkGroup>(compilation.asyncEntrypoints);
  for (const [name, entrypoint] of compilation.entrypoints) {
    if (selfContainedEntries.has(name)) groups.add(entrypoint);
  }
  for (const group of groups) {
    // An initial child is another entry, which names this one in `dependOn`.
    for (const child of group.childrenIterable) if (!child.isInitial()) groups.add(child);
  }
  return groups;
}
