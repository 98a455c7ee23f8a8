/**
 * Shares stylesheets without changing any page's cascade.
 *
 * A *run* is a list of sheets that follow each other on a page. An entry that has the run, with
 * nothing in between, can link a file of just those sheets in its place: the browser reads the same
 * rules in the same order. Every other entry keeps its own copies, so it gets no new rules. The
 * bundle is the run that saves most: its size times the pages that link it.
 *
 * Say ten pages import `grid`, `dates` and then their own sheet, and one has no `dates`. If `dates`
 * is small, the run is `grid` alone, for eleven pages. If it is large, the run is both, for ten.
 *
 * Two things can still go wrong, and `shared-run.ts` checks both. A file that the user's cache
 * groups share between entries can lose its sheets only if all those entries link the bundle. And
 * two entries of one page may both link it, which removes the second copy, the one that used to
 * win. So each such page is compared sheet by sheet.
 *
 * Swapping sheets that set different properties would share more. But it takes a CSS parser, and a
 * model of shorthands and of every later addition to the language.
 */
import { compareText } from '../../shared/compare';
import type { SheetAssignment } from './assignment';
import { restoreSheets, type SheetContext } from './draft';
import { createRunSharer, type SharedRun } from './shared-run';
import {
  bytesOf,
  mayLinkBundles,
  sheetsOf,
  type Sheet,
  type StyleBundle,
  type StyleChunkGroup,
} from './types';

const MAX_RUNS_TRIED = 200;

/** `earlier` has the bundles that are already decided. */
export function draftSafely(
  group: string,
  context: SheetContext,
  earlier: SheetAssignment,
): StyleBundle | undefined {
  const { graph, targets, options } = context;
  const wanted = new Set(
    graph.sheets.filter((sheet) => targets.groupOf(sheet) === group && targets.isWanted(sheet)),
  );
  const share = createRunSharer(group, context, earlier);
  const fresh = bestRun(wanted, context, share);

  // The best run changes as pages come and go. Keep the previous one while it serves at least half
  // as many pages.
  const { sheets, passedOver, isIntact } = restoreSheets(group, context);
  const known = new Set([...sheets.map(({ key }) => key), ...passedOver]);
  if (options.keepUnused && isIntact && [...wanted].every(({ key }) => known.has(key))) {
    const { bundle, pageCount } = share(sheets);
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
  { graph, targets }: SheetContext,
  share: (run: Sheet[]) => SharedRun,
): SharedRun | undefined {
  const candidates = runsOf(wanted, graph.chunkGroups).map((run) => ({
    run,
    name: run.map(({ key }) => key).join('\n'),
    mostSaved: bytesOf(run) * Math.min(...run.map((sheet) => targets.pageCount(sheet))),
  }));
  candidates.sort(
    (a, b) =>
      b.mostSaved - a.mostSaved || b.run.length - a.run.length || compareText(a.name, b.name),
  );

  let best: SharedRun | undefined;
  let bestSaved = 0;
  for (const { run, mostSaved } of candidates.slice(0, MAX_RUNS_TRIED)) {
    if (mostSaved <= bestSaved) break;
    const outcome = share(run);
    const saved = bytesOf(run) * outcome.pageCount;
    const needed = Math.min(...run.map((sheet) => targets.pagesNeeded(sheet)));
    if (outcome.pageCount >= needed && saved > bestSaved) [best, bestSaved] = [outcome, saved];
  }
  return best;
}

type Trie = Map<Sheet, Trie>;

/** The runs worth trying: each prefix of each sequence of wanted sheets in some entry, once. */
function runsOf(wanted: Set<Sheet>, chunkGroups: StyleChunkGroup[]): Sheet[][] {
  const runs: Sheet[][] = [];
  const root: Trie = new Map();
  for (const chunkGroup of chunkGroups.filter(mayLinkBundles)) {
    let [node, run]: [Trie, Sheet[]] = [root, []];
    for (const sheet of sheetsOf(chunkGroup)) {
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
