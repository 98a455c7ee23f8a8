/** Which entries can link a run of sheets as a bundle. The essay in `safe.ts` explains runs. */
import { isNamedGroup } from '../../shared/names/groups';
import type { SheetAssignment } from './assignment';
import { compareCascades } from './cascade';
import { bundleOf, type SheetContext } from './draft';
import {
  bytesOf,
  mayLinkBundles,
  type Sheet,
  type StyleBundle,
  type StyleChunkGroup,
  type StyledPage,
  type StyleFile,
} from './types';

/** A run in the middle of a file splits it in two. One more request is worth about this much. */
const BYTES_WORTH_A_SPLIT = 10_000;

export interface SharedRun {
  bundle: StyleBundle;
  pageCount: number;
}

/** A file that must stay exactly as it is: a page that links it twice would notice a copy. */
const isFixed = ({ sheets, chunkGroups }: StyleFile): boolean =>
  sheets.some(({ bailoutReason }) => bailoutReason) || !chunkGroups.every(mayLinkBundles);

/** Returns a function that makes a run into a bundle, for as many entries as can safely link it. */
export function createRunSharer(
  group: string,
  { graph }: SheetContext,
  earlier: SheetAssignment,
): (run: Sheet[]) => SharedRun {
  const entries = graph.chunkGroups.filter(mayLinkBundles);
  const slotsByEntry = new Map(
    entries.map((chunkGroup) => [
      chunkGroup,
      chunkGroup.files.flatMap((file) => file.sheets.map((sheet) => ({ sheet, file }))),
    ]),
  );

  /**
   * The files that hold the entry's copy of the run. Empty if a bundle cannot replace that copy.
   */
  const filesOfRun = (
    chunkGroup: StyleChunkGroup,
    run: Sheet[],
    members: Set<Sheet>,
  ): StyleFile[] => {
    const slots = slotsByEntry.get(chunkGroup) ?? [];
    const start = slots.findIndex(({ sheet }) => members.has(sheet));
    const end = slots.findLastIndex(({ sheet }) => members.has(sheet)) + 1;
    if (end - start !== run.length || run.some((sheet, i) => slots[start + i]?.sheet !== sheet)) {
      return [];
    }
    const files = [...new Set(slots.slice(start, end).map(({ file }) => file))];
    const before = slots[start - 1];
    const splitsFile =
      before && before.file === files[0] && !earlier.bundleReplacing(before.sheet, before.file);
    const maySplit = isNamedGroup(group) || bytesOf(run) >= BYTES_WORTH_A_SPLIT;
    return files.some(isFixed) || (splitsFile && !maySplit) ? [] : files;
  };

  return (run) => {
    const members = new Set(run);
    const filesByEntry = new Map(
      entries
        .map((chunkGroup) => [chunkGroup, filesOfRun(chunkGroup, run, members)] as const)
        .filter(([, files]) => files.length > 0),
    );
    for (;;) {
      const bundle = bundleOf(group, run, new Set([...filesByEntry.values()].flat()));
      const blocked = [...filesByEntry].filter(([, files]) =>
        files.some(({ chunkGroups }) => chunkGroups.some((l) => !filesByEntry.has(l))),
      );
      const dropped =
        blocked.length > 0
          ? blocked.map(([chunkGroup]) => chunkGroup)
          : entriesThatChangeCascade(bundle, graph.pages, earlier);
      for (const chunkGroup of dropped) filesByEntry.delete(chunkGroup);
      if (dropped.length > 0) continue;
      const pages = graph.pages.filter(({ chunkGroups }) =>
        chunkGroups.some((l) => filesByEntry.has(l)),
      );
      return { bundle, pageCount: pages.length };
    }
  };
}

/** For each page whose cascade the bundle would change, the first entry that links it. */
function entriesThatChangeCascade(
  bundle: StyleBundle,
  pages: StyledPage[],
  earlier: SheetAssignment,
): StyleChunkGroup[] {
  const later = earlier.with(bundle);
  return pages.flatMap((page) => {
    const involved = page.chunkGroups.filter(({ files }) => files.some((f) => bundle.files.has(f)));
    if (involved.length < 2) return [];
    const change = compareCascades(page.name, earlier.cascadeOf(page), later.cascadeOf(page));
    return (change && involved[0]) ?? [];
  });
}
