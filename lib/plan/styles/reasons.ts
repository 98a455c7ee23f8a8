import type { SheetAssignment } from './assignment';
import type { SheetContext } from './draft';
import {
  mayLinkBundles,
  withoutSelfContained,
  type Sheet,
  type SheetReason,
  type StyleBundle,
  type StyleFile,
} from './types';

/** Why each sheet that pages link at start is still in some page's own file. */
export function explainLeftOut(
  { graph, targets, options }: SheetContext,
  assignment: SheetAssignment,
  layerDeclarations: ReadonlySet<Sheet>,
): Map<Sheet, SheetReason> {
  const keptBySheet = new Map<Sheet, { pages: Set<string>; files: Set<StyleFile> }>();
  const pagesByBundle = new Map<StyleBundle, string[]>(assignment.bundles.map((b) => [b, []]));
  for (const { name, chunkGroups } of graph.pages) {
    for (const file of withoutSelfContained(chunkGroups).flatMap(({ files }) => files)) {
      for (const sheet of file.sheets) {
        const replacement = assignment.bundleReplacing(sheet, file);
        if (replacement) pagesByBundle.get(replacement)?.push(name);
        if (replacement || sheet.bytes === 0) continue;
        const kept = keptBySheet.get(sheet) ?? { pages: new Set(), files: new Set() };
        keptBySheet.set(sheet, { pages: kept.pages.add(name), files: kept.files.add(file) });
      }
    }
  }

  const reasons = new Map<Sheet, SheetReason>();
  for (const [sheet, kept] of keptBySheet) {
    const group = targets.groupOf(sheet);
    if (!group) continue;
    const bundle = assignment.bundles.find((each) => each.group === group);
    const [pages, files] = [[...kept.pages], [...kept.files]];
    const explain = (): SheetReason['cause'] | SheetReason => {
      if (bundle?.sheets.includes(sheet)) return 'copies';
      if (!targets.isWanted(sheet)) return 'few-pages';
      if (options.frozen?.get(group)?.includes(sheet.key) === false) return 'frozen';
      if (sheet.bailoutReason) return sheet.bailoutReason;
      if (layerDeclarations.has(sheet)) return 'layer-order';
      if (files.some(({ sheets }) => sheets.some(({ bailoutReason }) => bailoutReason)))
        return 'beside-fixed';
      if (files.some(({ chunkGroups }) => !chunkGroups.every(mayLinkBundles))) return 'shared-file';
      const linking = new Set(bundle && pagesByBundle.get(bundle));
      const lacking = [...linking].filter((page) => !kept.pages.has(page));
      return lacking.length > 0 ? { cause: 'gain', pages: lacking } : 'order';
    };
    const reason = explain();
    reasons.set(sheet, typeof reason === 'string' ? { cause: reason, pages } : reason);
  }
  return reasons;
}
