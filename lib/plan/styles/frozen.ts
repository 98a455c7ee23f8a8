/** In bypass mode a frozen bundle's sheets are fixed. This decides only which entries link it. */
import { bundleName, STYLES } from '../../shared/names/groups';
import { indexByKey } from '../graph';
import type { SheetAssignment } from './assignment';
import type { SheetContext } from './draft';
import { forcedBundle } from './forced';
import { createRunSharer } from './shared-run';
import { linkedSheets, type Sheet, type StaleSheet, type StyleBundle } from './types';

function frozenSheets(group: string, { graph, options }: SheetContext): (Sheet | undefined)[] {
  const sheetsByKey = indexByKey(graph.sheets);
  return (options.frozen?.get(group) ?? []).map((key) => sheetsByKey.get(key));
}

export function frozenForced(group: string, context: SheetContext): StyleBundle | undefined {
  const sheets = frozenSheets(group, context).filter((sheet) => sheet !== undefined);
  return forcedBundle(group, { sheets, order: sheets }, context.graph);
}

/** A page that no longer has exactly this run goes back to copies of its own. */
export function frozenSafely(
  group: string,
  context: SheetContext,
  earlier: SheetAssignment,
): StyleBundle | undefined {
  const sheets = frozenSheets(group, context);
  if (!sheets.every((sheet) => sheet !== undefined)) return undefined;
  const { bundle, pageCount } = createRunSharer(group, context, earlier)(sheets);
  return pageCount > 0 ? bundle : undefined;
}

/** `forced` are the bundles that pages link whatever they import. */
export function findStaleSheets(
  { graph, options, targets }: SheetContext,
  forced: StyleBundle[],
): StaleSheet[] {
  const linked = linkedSheets(graph);
  return [...(options.frozen ?? [])].flatMap(([group, keys]) => {
    const bundle = bundleName(group);
    const isLinkedWhole = forced.some((each) => each.group === group);
    const belonging = new Set(
      linked.filter((s) => targets.unfrozenGroupOf(s) === group).map(({ key }) => key),
    );
    const gone = keys.filter((key) => {
      if (belonging.has(key)) return false;
      // Manual mode, too, keeps a library's sheet that no page imports any more.
      const isKept = group === STYLES && !key.startsWith('.');
      return linked.some((sheet) => sheet.key === key) || (isLinkedWhole && !isKept);
    });
    // In a page's file, a theme's new sheet would apply under every theme.
    const mustHoldAll =
      isLinkedWhole && linked.some((s) => belonging.has(s.key) && targets.isExclusive(s));
    const added = mustHoldAll ? [...belonging].filter((key) => !keys.includes(key)) : [];
    return [
      ...gone.map((key) => ({ bundle, key, isNew: false })),
      ...added.map((key) => ({ bundle, key, isNew: true })),
    ];
  });
}
