import type { SheetAssignment } from './arrangement';
import type { Drafting } from './draft';
import {
  mayTake,
  withoutSelfContained,
  type SheetReason,
  type Sheet,
  type StyleBundle,
  type StyleFile,
} from './types';

/** Why each sheet that pages link at start is still in some page's own file. */
export function explainLeftOut(
  { styling, wishes, request }: Drafting,
  arrangement: SheetAssignment,
  layerDeclarations: ReadonlySet<Sheet>,
): Map<Sheet, SheetReason> {
  const keptBySheet = new Map<Sheet, { pages: Set<string>; files: Set<StyleFile> }>();
  const pagesByBundle = new Map<StyleBundle, string[]>(arrangement.bundles.map((b) => [b, []]));
  for (const { name, chunkGroups } of styling.pages) {
    for (const file of withoutSelfContained(chunkGroups).flatMap(({ files }) => files)) {
      for (const sheet of file.sheets) {
        const taker = arrangement.takerOf(sheet, file);
        if (taker) pagesByBundle.get(taker)?.push(name);
        if (taker || sheet.bytes === 0) continue;
        const kept = keptBySheet.get(sheet) ?? { pages: new Set(), files: new Set() };
        keptBySheet.set(sheet, { pages: kept.pages.add(name), files: kept.files.add(file) });
      }
    }
  }

  const reasons = new Map<Sheet, SheetReason>();
  for (const [sheet, kept] of keptBySheet) {
    const group = wishes.groupOf(sheet);
    if (!group) continue;
    const bundle = arrangement.bundles.find((each) => each.group === group);
    const [pages, files] = [[...kept.pages], [...kept.files]];
    const explain = (): SheetReason['cause'] | SheetReason => {
      if (bundle?.sheets.includes(sheet)) return 'copies';
      if (!wishes.isWanted(sheet)) return 'few-pages';
      if (request.frozen?.get(group)?.includes(sheet.key) === false) return 'frozen';
      if (sheet.bailoutReason) return sheet.bailoutReason;
      if (layerDeclarations.has(sheet)) return 'layer-order';
      if (files.some(({ sheets }) => sheets.some(({ bailoutReason }) => bailoutReason)))
        return 'beside-fixed';
      if (files.some(({ chunkGroups }) => !chunkGroups.every(mayTake))) return 'shared-file';
      const linking = new Set(bundle && pagesByBundle.get(bundle));
      const lacking = [...linking].filter((page) => !kept.pages.has(page));
      return lacking.length > 0 ? { cause: 'gain', pages: lacking } : 'order';
    };
    const reason = explain();
    reasons.set(sheet, typeof reason === 'string' ? { cause: reason, pages } : reason);
  }
  return reasons;
}
