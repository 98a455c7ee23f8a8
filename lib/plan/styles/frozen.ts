/** In bypass mode a frozen bundle's sheets are given. What is left to decide is who links it. */
import { bundleName, STYLES } from '../../shared/names/groups';
import { indexByKey } from '../graph';
import type { SheetAssignment } from './arrangement';
import { bundleAsAsked } from './forced';
import type { Drafting } from './draft';
import { runTrier } from './shared-run';
import { linkedSheets, type StaleSheet, type Sheet, type StyleBundle } from './types';

function frozenSheets(group: string, { styling, request }: Drafting): (Sheet | undefined)[] {
  const sheetsByKey = indexByKey(styling.sheets);
  return (request.frozen?.get(group) ?? []).map((key) => sheetsByKey.get(key));
}

export function frozenAsAsked(group: string, drafting: Drafting): StyleBundle | undefined {
  const sheets = frozenSheets(group, drafting).filter((sheet) => sheet !== undefined);
  return bundleAsAsked(group, { sheets, order: sheets }, drafting.styling);
}

/** A page that no longer has exactly this run goes back to copies of its own. */
export function frozenSafely(
  group: string,
  drafting: Drafting,
  earlier: SheetAssignment,
): StyleBundle | undefined {
  const sheets = frozenSheets(group, drafting);
  if (!sheets.every((sheet) => sheet !== undefined)) return undefined;
  const { bundle, pageCount } = runTrier(group, drafting, earlier)(sheets);
  return pageCount > 0 ? bundle : undefined;
}

/** `asked` are the bundles that pages link whatever they import. */
export function findMisfits(
  { styling, request, wishes }: Drafting,
  asked: StyleBundle[],
): StaleSheet[] {
  const linked = linkedSheets(styling);
  return [...(request.frozen ?? [])].flatMap(([group, keys]) => {
    const bundle = bundleName(group);
    const isLinkedWhole = asked.some((each) => each.group === group);
    const belonging = new Set(
      linked.filter((s) => wishes.wishedGroupOf(s) === group).map(({ key }) => key),
    );
    const gone = keys.filter((key) => {
      if (belonging.has(key)) return false;
      // Manual mode, too, keeps a library's sheet that no page imports any more.
      const isKept = group === STYLES && !key.startsWith('.');
      return linked.some((sheet) => sheet.key === key) || (isLinkedWhole && !isKept);
    });
    // In a page's file, a theme's new sheet would apply under every theme.
    const mustHoldAll =
      isLinkedWhole && linked.some((s) => belonging.has(s.key) && wishes.isExclusive(s));
    const added = mustHoldAll ? [...belonging].filter((key) => !keys.includes(key)) : [];
    return [
      ...gone.map((key) => ({ bundle, key, isNew: false })),
      ...added.map((key) => ({ bundle, key, isNew: true })),
    ];
  });
}
