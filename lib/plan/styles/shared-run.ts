/** Which entries can link a given run of sheets as a bundle. The essay in `safe.ts` has the terms. */
import { isNamedGroup } from '../../shared/names/groups';
import type { SheetAssignment } from './arrangement';
import { compareCascades } from './cascade';
import { bundleOf, type Drafting } from './draft';
import { bytesOf, mayTake } from './types';
import type { Sheet, StyleBundle, StyleChunkGroup, StyledPage, StyleFile } from './types';

/** A run in the middle of a file cuts it in two. One more request is worth about this much. */
const BYTES_WORTH_A_CUT = 10_000;

export interface SharedRun {
  bundle: StyleBundle;
  pageCount: number;
}

/** A file that must stay exactly as it is: a page that links it twice would notice a copy. */
const isFixed = ({ sheets, chunkGroups }: StyleFile): boolean =>
  sheets.some(({ bailoutReason }) => bailoutReason) || !chunkGroups.every(mayTake);

export function runTrier(
  group: string,
  { styling }: Drafting,
  earlier: SheetAssignment,
): (run: Sheet[]) => SharedRun {
  const entries = styling.chunkGroups.filter(mayTake);
  const slotsByEntry = new Map(
    entries.map((linker) => [
      linker,
      linker.files.flatMap((file) => file.sheets.map((sheet) => ({ sheet, file }))),
    ]),
  );

  /** The files that hold the entry's copy of the run, if it could take it. */
  const filesOfRun = (linker: StyleChunkGroup, run: Sheet[], members: Set<Sheet>): StyleFile[] => {
    const slots = slotsByEntry.get(linker) ?? [];
    const start = slots.findIndex(({ sheet }) => members.has(sheet));
    const end = slots.findLastIndex(({ sheet }) => members.has(sheet)) + 1;
    if (end - start !== run.length || run.some((sheet, i) => slots[start + i]?.sheet !== sheet)) {
      return [];
    }
    const files = [...new Set(slots.slice(start, end).map(({ file }) => file))];
    const before = slots[start - 1];
    const cuts = before && before.file === files[0] && !earlier.takerOf(before.sheet, before.file);
    const mayCut = isNamedGroup(group) || bytesOf(run) >= BYTES_WORTH_A_CUT;
    return files.some(isFixed) || (cuts && !mayCut) ? [] : files;
  };

  return (run) => {
    const members = new Set(run);
    const filesByTaker = new Map(
      entries
        .map((linker) => [linker, filesOfRun(linker, run, members)] as const)
        .filter(([, files]) => files.length > 0),
    );
    for (;;) {
      const bundle = bundleOf(group, run, new Set([...filesByTaker.values()].flat()));
      const blocked = [...filesByTaker].filter(([, files]) =>
        files.some(({ chunkGroups }) => chunkGroups.some((l) => !filesByTaker.has(l))),
      );
      const dropped =
        blocked.length > 0
          ? blocked.map(([linker]) => linker)
          : takersThatShow(bundle, styling.pages, earlier);
      for (const linker of dropped) filesByTaker.delete(linker);
      if (dropped.length > 0) continue;
      const pages = styling.pages.filter(({ chunkGroups }) =>
        chunkGroups.some((l) => filesByTaker.has(l)),
      );
      return { bundle, pageCount: pages.length };
    }
  };
}

/** The first taker of each page whose cascade the bundle would change. */
function takersThatShow(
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
