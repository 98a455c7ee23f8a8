import type { Chunk } from 'webpack';
import { isConditional } from '../../plan/styles/assignment';
import { isBundle, type StyleFile, type StyleLink, type StylePlan } from '../../plan/styles/types';
import type { StyleModules } from './style-graph';

/** A stylesheet that entries link, and the files that now hold the rules before and after its own. */
export interface SplitStylesheet {
  own: Chunk;
  before: Chunk[];
  after: Chunk[];
  /** All its rules are in `before`. */
  isEmptied: boolean;
  /**
   * True if another entry links one of the same bundles, and entries differ in their files. A page
   * with both entries links the bundle once, early, where this entry's copy used to come last and
   * win.
   */
  mayLoseCascadeOrder: boolean;
  entries: string[];
}

/**
 * Only for `css: 'safe'`. Bundles for a theme or a medium are skipped, since the site links those
 * itself.
 */
export function findSplitStylesheets(
  { chunksByFile }: StyleModules,
  { linksByChunkGroup }: StylePlan,
  chunksByLink: Map<StyleLink, Chunk>,
): SplitStylesheet[] {
  const splitsByFile = new Map<StyleFile, SplitStylesheet>();
  const lists = [...linksByChunkGroup].flatMap(([{ entry }, links]) =>
    entry && links.length > 0 ? [links] : [],
  );
  const areAlike = lists.every(
    (links) =>
      links.length === lists[0]?.length && links.every((each, at) => each === lists[0]?.[at]),
  );
  for (const [{ entry, files, isSelfContained }, links] of linksByChunkGroup) {
    for (const file of entry && !isSelfContained ? files : []) {
      const pieces = links.filter((link) =>
        isBundle(link) ? link.files.has(file) : link.from === file,
      );
      const bundles = pieces.filter(isBundle);
      if (bundles.length === 0 || bundles.some(isConditional)) continue;
      const own = chunksByFile.get(file) as Chunk;
      const chunks = pieces.map((link) => chunksByLink.get(link) as Chunk);
      const place = chunks.includes(own) ? chunks.indexOf(own) : chunks.length;
      const split = splitsByFile.get(file) ?? {
        own,
        before: chunks.slice(0, place),
        after: chunks.slice(place + 1),
        isEmptied: place === chunks.length,
        mayLoseCascadeOrder:
          !areAlike &&
          lists.some((other) => other !== links && bundles.some((each) => other.includes(each))),
        entries: [],
      };
      split.entries.push(entry?.name ?? '');
      splitsByFile.set(file, split);
    }
  }
  return [...splitsByFile.values()];
}
