import type { Arrangement } from './arrangement';
import type { Drafting } from './draft';
import {
  mayTake,
  type Linker,
  type Reason,
  type Sheet,
  type StyleBundle,
  type StyleFile,
} from './types';

/** Why each sheet that pages link at start is still in some page's own file. */
export function explainLeftOut(
  { styling, wishes, request }: Drafting,
  arrangement: Arrangement,
  layerDeclarations: ReadonlySet<Sheet>,
): Map<Sheet, Reason> {
  const sharing = (linkers: Linker[]): Linker[] => linkers.filter(({ isIsolated }) => !isIsolated);
  const keptBySheet = new Map<Sheet, { pages: Set<string>; files: Set<StyleFile> }>();
  const pagesByBundle = new Map<StyleBundle, string[]>(arrangement.bundles.map((b) => [b, []]));
  for (const { name, linkers } of styling.pages) {
    for (const file of sharing(linkers).flatMap(({ files }) => files)) {
      for (const sheet of file.sheets) {
        const taker = arrangement.takerOf(sheet, file);
        if (taker) pagesByBundle.get(taker)?.push(name);
        if (taker || sheet.bytes === 0) continue;
        const kept = keptBySheet.get(sheet) ?? { pages: new Set(), files: new Set() };
        keptBySheet.set(sheet, { pages: kept.pages.add(name), files: kept.files.add(file) });
      }
    }
  }

  const reasons = new Map<Sheet, Reason>();
  for (const [sheet, kept] of keptBySheet) {
    const group = wishes.groupOf(sheet);
    if (!group) continue;
    const bundle = arrangement.bundles.find((each) => each.group === group);
    const [pages, files] = [[...kept.pages], [...kept.files]];
    const explain = (): Reason['cause'] | Reason => {
      if (bundle?.sheets.includes(sheet)) return 'copies';
      if (!wishes.isWanted(sheet)) return 'few-pages';
      if (request.frozen?.get(group)?.includes(sheet.key) === false) return 'frozen';
      if (sheet.obstacle) return sheet.obstacle;
      if (layerDeclarations.has(sheet)) return 'layer-order';
      if (files.some(({ sheets }) => sheets.some(({ obstacle }) => obstacle)))
        return 'beside-fixed';
      if (files.some(({ linkers }) => !linkers.every(mayTake))) return 'shared-file';
      const linking = new Set(bundle && pagesByBundle.get(bundle));
      const lacking = [...linking].filter((page) => !kept.pages.has(page));
      return lacking.length > 0 ? { cause: 'gain', pages: lacking } : 'order';
    };
    const reason = explain();
    reasons.set(sheet, typeof reason === 'string' ? { cause: reason, pages } : reason);
  }
  return reasons;
}
