/**
 * The bundles that the config demands, by name or by `css`, even if they change a page's cascade.
 */
import { parseGroup, STYLES, THEME } from '../../shared/names/groups';
import { originalCascadeOf } from './cascade';
import { bundleOf, restoreSheets, type SheetContext } from './draft';
import { orderByImports, orderByWeight } from './order';
import {
  linkedSheets,
  sheetsOf,
  withoutSelfContained,
  type Sheet,
  type StyleBundle,
  type StyleChunkGroup,
  type StyleGraph,
} from './types';

/** `excluded` has the sheets that must stay in their pages' files. */
export function draftForced(
  group: string,
  context: SheetContext,
  excluded: ReadonlySet<Sheet>,
): StyleBundle | undefined {
  const { graph, options, targets } = context;
  const sharing = withoutSelfContained(graph.chunkGroups);
  const linked = new Set(linkedSheets(graph));
  // A theme may be imported lazily, and is no use with a sheet missing.
  const isWanted = (sheet: Sheet): boolean =>
    parseGroup(group).group === THEME || (targets.isWanted(sheet) && !excluded.has(sheet));
  const wanted = [...linked].filter((sheet) => targets.groupOf(sheet) === group && isWanted(sheet));

  const restored = restoreSheets(group, context);
  const remaining = restored.sheets.filter(
    (sheet) => !excluded.has(sheet) && (sheet.packageLabel || linked.has(sheet)),
  );
  const isUnchanged =
    restored.isIntact &&
    remaining.length === restored.sheets.length &&
    wanted.every((sheet) => remaining.includes(sheet));
  const keeps =
    group === STYLES && options.keepUnused && (isUnchanged || options.mode === 'manual');
  const members = new Set(keeps ? [...remaining, ...wanted] : wanted);

  const lazy = sharing.filter(({ entry }) => !entry).map(sheetsOf);
  const cascades = [...graph.pages.map(originalCascadeOf), ...lazy];
  const order = orderByImports(members, cascades, restored.sheets);
  const sheets = orderByWeight(order, ({ packageLabel }) => group === STYLES && !packageLabel);
  return forcedBundle(group, { sheets, order }, graph);
}

/** `order` is that of `sheets` before weights. */
export function forcedBundle(
  group: string,
  { sheets, order }: { sheets: Sheet[]; order: Sheet[] },
  graph: StyleGraph,
): StyleBundle | undefined {
  const sharing = withoutSelfContained(graph.chunkGroups);
  const members = new Set(sheets);
  const holds = ({ sheets: held }: { sheets: Sheet[] }): boolean =>
    held.some((s) => members.has(s));
  const files = new Set(sharing.flatMap((chunkGroup) => chunkGroup.files).filter(holds));
  // With nothing in use, a link would only give pages rules that they never had.
  if (files.size === 0) return undefined;
  const holders = sharing.filter((chunkGroup) => chunkGroup.files.some((file) => files.has(file)));
  return {
    ...bundleOf(group, sheets, files),
    chunkGroups: parseGroup(group).group === STYLES ? everyPage(graph, holders) : undefined,
    learned: { sheets: order, passedOver: [] },
  };
}

/** An entry that is only a stylesheet, as a theme may be, is no page. */
function everyPage({ pages }: StyleGraph, holders: StyleChunkGroup[]): Set<StyleChunkGroup> {
  const hasScript = ({ entry }: StyleChunkGroup): boolean | undefined =>
    entry?.modules.some(({ bailoutReason }) => bailoutReason !== 'stylesheet');
  const firsts = pages
    .filter(({ chunkGroups }) => chunkGroups.some(hasScript))
    .flatMap(
      ({ chunkGroups }) => chunkGroups.find(({ isSelfContained }) => !isSelfContained) ?? [],
    );
  // Linked again by a lazy import, the whole bundle would come after the page's own rules.
  return new Set([
    ...firsts,
    ...holders.flatMap((chunkGroup) => (chunkGroup.entry ? chunkGroup : chunkGroup.parents)),
  ]);
}

/**
 * The first mention of a cascade layer fixes its rank. So if a sheet names layers before a sheet
 * that `moves` to a bundle does, it must stay ahead of that bundle.
 */
export function layerDeclarations(
  { pages }: StyleGraph,
  moves: (sheet: Sheet) => boolean,
): Set<Sheet> {
  return new Set(
    pages.flatMap((page) => {
      const layered = originalCascadeOf(page).filter(({ hasLayers }) => hasLayers);
      return layered.slice(0, layered.findLastIndex(moves) + 1).filter((sheet) => !moves(sheet));
    }),
  );
}
