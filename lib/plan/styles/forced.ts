/** The bundles that the user asked for by name or by `css`, whatever they do to a page's cascade. */
import { parseGroup, STYLES, THEME } from '../../shared/names/groups';
import { plainCascadeOf } from './cascade';
import { bundleOf, recallSheets, type Drafting } from './draft';
import { orderByImports, orderByWeight } from './order';
import {
  linkedSheets,
  sheetsOf,
  withoutSelfContained,
  type StyleChunkGroup,
  type Sheet,
  type StyleBundle,
  type StyleGraph,
} from './types';

/** `barred` has the sheets that must stay in their pages' files. */
export function draftAsAsked(
  group: string,
  drafting: Drafting,
  barred: ReadonlySet<Sheet>,
): StyleBundle | undefined {
  const { styling, request, wishes } = drafting;
  const sharing = withoutSelfContained(styling.chunkGroups);
  const linked = new Set(linkedSheets(styling));
  // A theme may be imported lazily, and is no use with a sheet missing.
  const isWanted = (sheet: Sheet): boolean =>
    parseGroup(group).group === THEME || (wishes.isWanted(sheet) && !barred.has(sheet));
  const wanted = [...linked].filter((sheet) => wishes.groupOf(sheet) === group && isWanted(sheet));

  const recalled = recallSheets(group, drafting);
  const lasting = recalled.sheets.filter(
    (sheet) => !barred.has(sheet) && (sheet.packageLabel || linked.has(sheet)),
  );
  const isUnchanged =
    recalled.isIntact &&
    lasting.length === recalled.sheets.length &&
    wanted.every((sheet) => lasting.includes(sheet));
  const keeps =
    group === STYLES && request.keepUnused && (isUnchanged || request.mode === 'manual');
  const members = new Set(keeps ? [...lasting, ...wanted] : wanted);

  const lazy = sharing.filter(({ entry }) => !entry).map(sheetsOf);
  const cascades = [...styling.pages.map(plainCascadeOf), ...lazy];
  const order = orderByImports(members, cascades, recalled.sheets);
  const sheets = orderByWeight(order, ({ packageLabel }) => group === STYLES && !packageLabel);
  return bundleAsAsked(group, { sheets, order }, styling);
}

/** `order` is that of `sheets` before weights. */
export function bundleAsAsked(
  group: string,
  { sheets, order }: { sheets: Sheet[]; order: Sheet[] },
  styling: StyleGraph,
): StyleBundle | undefined {
  const sharing = withoutSelfContained(styling.chunkGroups);
  const members = new Set(sheets);
  const holds = ({ sheets: held }: { sheets: Sheet[] }): boolean =>
    held.some((s) => members.has(s));
  const files = new Set(sharing.flatMap((linker) => linker.files).filter(holds));
  // With nothing in use, a link would only give pages rules that they never had.
  if (files.size === 0) return undefined;
  const holders = sharing.filter((linker) => linker.files.some((file) => files.has(file)));
  return {
    ...bundleOf(group, sheets, files),
    chunkGroups: parseGroup(group).group === STYLES ? everyPage(styling, holders) : undefined,
    learned: { sheets: order, passedOver: [] },
  };
}

/** An entry that is only a stylesheet, as a theme may be, is no page. */
function everyPage({ pages }: StyleGraph, holders: StyleChunkGroup[]): Set<StyleChunkGroup> {
  const hasScript = ({ entry }: StyleChunkGroup): boolean | undefined =>
    entry?.modules.some(({ bailoutReason }) => bailoutReason !== 'stylesheet');
  const firsts = pages
    .filter(({ chunkGroups }) => chunkGroups.some(hasScript))
    .flatMap(({ chunkGroups }) => chunkGroups.find(({ isIsolated }) => !isIsolated) ?? []);
  // Linked again by a lazy import, the whole bundle would come after the page's own rules.
  return new Set([
    ...firsts,
    ...holders.flatMap((linker) => (linker.entry ? linker : linker.after)),
  ]);
}

/**
 * The first mention of a cascade layer fixes its rank. So a sheet that names layers before a
 * `moving` one does must stay ahead of it.
 */
export function layerDeclarations(
  { pages }: StyleGraph,
  moves: (sheet: Sheet) => boolean,
): Set<Sheet> {
  return new Set(
    pages.flatMap((page) => {
      const layered = plainCascadeOf(page).filter(({ hasLayers }) => hasLayers);
      return layered.slice(0, layered.findLastIndex(moves) + 1).filter((sheet) => !moves(sheet));
    }),
  );
}
