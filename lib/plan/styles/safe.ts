/**
 * Shares stylesheets where no page can tell.
 *
 * A *run* is a list of sheets that follow each other on a page. An entry that has the run, with
 * nothing in between, can link a file of just those sheets in its place: the browser reads the same
 * rules in the same order. Such an entry *takes* the run. Every other entry keeps its own copies,
 * so it gains nothing. The bundle is the run that saves most: its size times its pages.
 *
 * Say ten pages import `grid`, `dates` and then their own sheet, and one has no `dates`. If `dates`
 * is small, the run is `grid` alone, for eleven pages. If it is large, the run is both, for ten.
 *
 * Two things can still go wrong. A file that the user's cache groups share between entries can give
 * up its sheets only if they all take the run. And two entries of one page may both take it, which
 * removes the second copy, the one that used to win. So each such page is compared sheet by sheet.
 *
 * Swapping sheets that set different properties would share more, but takes a CSS parser, and a
 * model of shorthands and of every later addition to the language.
 */
import type { SheetAssignment } from './arrangement';
import { recallSheets, type Drafting } from './draft';
import { runTrier, type SharedRun } from './shared-run';
import {
  bytesOf,
  mayTake,
  sheetsOf,
  type StyleChunkGroup,
  type Sheet,
  type StyleBundle,
} from './types';

const MAX_RUNS_TRIED = 200;

/** `earlier` has the bundles that are settled already. */
export function draftSafely(
  group: string,
  drafting: Drafting,
  earlier: SheetAssignment,
): StyleBundle | undefined {
  const { styling, wishes, request } = drafting;
  const wanted = new Set(
    styling.sheets.filter((sheet) => wishes.groupOf(sheet) === group && wishes.isWanted(sheet)),
  );
  const attempt = runTrier(group, drafting, earlier);
  const fresh = bestRun(wanted, drafting, attempt);

  // The best run changes as pages come and go. The remembered one stays while it serves well.
  const { sheets, passedOver, isIntact } = recallSheets(group, drafting);
  const known = new Set([...sheets.map(({ key }) => key), ...passedOver]);
  if (request.keepUnused && isIntact && [...wanted].every(({ key }) => known.has(key))) {
    const { bundle, pageCount } = attempt(sheets);
    if (pageCount > 0 && 2 * pageCount >= (fresh?.pageCount ?? 0)) {
      return { ...bundle, learned: { sheets, passedOver } };
    }
  }
  if (!fresh) return undefined;
  const { bundle } = fresh;
  const others = [...wanted].filter((sheet) => !bundle.sheets.includes(sheet));
  return {
    ...bundle,
    learned: { sheets: bundle.sheets, passedOver: others.map(({ key }) => key) },
  };
}

function bestRun(
  wanted: Set<Sheet>,
  { styling, wishes }: Drafting,
  attempt: (run: Sheet[]) => SharedRun,
): SharedRun | undefined {
  const candidates = runsOf(wanted, styling.chunkGroups).map((run) => ({
    run,
    name: run.map(({ key }) => key).join('\n'),
    mostSaved: bytesOf(run) * Math.min(...run.map((sheet) => wishes.pageCount(sheet))),
  }));
  candidates.sort(
    (a, b) =>
      b.mostSaved - a.mostSaved || b.run.length - a.run.length || (a.name < b.name ? -1 : 1),
  );

  let best: SharedRun | undefined;
  let bestSaved = 0;
  for (const { run, mostSaved } of candidates.slice(0, MAX_RUNS_TRIED)) {
    if (mostSaved <= bestSaved) break;
    const outcome = attempt(run);
    const saved = bytesOf(run) * outcome.pageCount;
    const needed = Math.min(...run.map((sheet) => wishes.pagesNeeded(sheet)));
    if (outcome.pageCount >= needed && saved > bestSaved) [best, bestSaved] = [outcome, saved];
  }
  return best;
}

type Trie = Map<Sheet, Trie>;

/** Each beginning of each stretch of wanted sheets that some entry has, once. */
function runsOf(wanted: Set<Sheet>, chunkGroups: StyleChunkGroup[]): Sheet[][] {
  const runs: Sheet[][] = [];
  const root: Trie = new Map();
  for (const linker of chunkGroups.filter(mayTake)) {
    let [node, run]: [Trie, Sheet[]] = [root, []];
    for (const sheet of sheetsOf(linker)) {
      // In a bundle, a later `@import url()` would move to the top.
      const wouldMove = sheet.isHoisted && run.at(-1)?.isHoisted === false;
      if (!wanted.has(sheet) || wouldMove) [node, run] = [root, []];
      if (!wanted.has(sheet)) continue;
      run.push(sheet);
      if (!node.has(sheet)) runs.push([...run]);
      const next = node.get(sheet) ?? new Map<Sheet, Trie>();
      node.set(sheet, next);
      node = next;
    }
  }
  return runs;
}
