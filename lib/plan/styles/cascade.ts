import type { CascadeChange, Sheet, StyledPage } from './types';

/** A page's sheets without the plugin. A file that two entries share is linked once. */
export const originalCascadeOf = ({ chunkGroups }: StyledPage): Sheet[] =>
  [...new Set(chunkGroups.flatMap(({ files }) => files))].flatMap(({ sheets }) => sheets);

/** Where a page has a sheet twice, the last copy decides which rules win. */
export const byLastCopy = (cascade: Sheet[]): Sheet[] =>
  [...new Set(cascade.toReversed())].reverse();

/** But the first mention of a layer decides its rank. */
const layeredByFirstCopy = (cascade: Sheet[]): Sheet[] =>
  [...new Set(cascade)].filter(({ hasLayers }) => hasLayers);

/** How a page would differ, if it would. */
export function compareCascades(
  page: string,
  before: Sheet[],
  after: Sheet[],
): CascadeChange | undefined {
  const had = new Set(before);
  const gained = [...new Set(after)].filter((sheet) => sheet.bytes > 0 && !had.has(sheet));
  const inRules = swaps(byLastCopy(before), byLastCopy(after));
  const swapped =
    inRules.length > 0 ? inRules : swaps(layeredByFirstCopy(before), layeredByFirstCopy(after));
  return gained.length + swapped.length > 0 ? { page, gained, swapped } : undefined;
}

/** Each two sheets that have changed places, in their new order. */
function swaps(before: Sheet[], after: Sheet[]): [Sheet, Sheet][] {
  const ranks = new Map(before.map((sheet, rank) => [sheet, rank]));
  const pairs: [Sheet, Sheet][] = [];
  /** Those seen so far, in their old order. */
  const seen: { sheet: Sheet; rank: number }[] = [];
  for (const sheet of after) {
    const rank = ranks.get(sheet);
    if (rank === undefined || sheet.bytes === 0) continue;
    const place = seen.findLastIndex((each) => each.rank < rank) + 1;
    for (const overtaker of seen.slice(place)) pairs.push([overtaker.sheet, sheet]);
    seen.splice(place, 0, { sheet, rank });
  }
  return pairs;
}
