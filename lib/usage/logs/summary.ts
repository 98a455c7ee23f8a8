/** What `learn` found in logs, as plain data. It is what `--json` prints. */
import { compareText } from '../../shared/compare';
import { addTo, joinMaps, sortedObject } from '../../shared/maps';
import type { VisitTotals } from '../../state/types';
import type { ReadLogResult, TrafficImport } from '.';
import type { Unplaced } from './match-entries';
import type { SkipReason } from './read-log';
import type { LeftOut } from './request-counter';
import type { NoVisits } from './visitors';

const EXAMPLES = 3;

export interface TrafficSummary {
  /** All but headers, comments and blank lines. */
  lines: number;
  /** The lines that could not be read. */
  skipped: number;
  /** Views, by the name of the page. */
  hits: Record<string, number>;
  views: number;
  /** The views of URLs whose entries are not known. */
  unplaced: number;
  entryFiles: number;
  entryFilesWithoutReferrer: number;
  leftOut: Partial<Record<LeftOut, number>>;
  whySkipped: { reason: SkipReason; log: string; lines: number; firstLine: number }[];
  whyUnplaced: { reason: Unplaced; views: number; examples: string[] }[];
  /** The sets of entries that one URL loads, most viewed first. */
  together: { entries: string[]; pages: string[]; views: number }[];
  visits: VisitTotals | null;
  /** The logs whose views count, and whose visits do not. */
  whyNoVisits: { reason: NoVisits; log: string }[];
  /** The views whose line has no status, so that errors may be among them. */
  withoutStatus: { log: string; views: number }[];
  hosts: Record<string, number>;
  logs: Pick<ReadLogResult, 'name' | 'format' | 'lines' | 'status'>[];
}

const sum = (amounts: Iterable<number>): number => [...amounts].reduce((a, b) => a + b, 0);

export const largestFirst = <K extends string>(amounts: Iterable<[K, number]>): [K, number][] =>
  [...amounts].sort(([a, first], [b, second]) => second - first || compareText(a, b));

export function summarise({
  logs,
  viewsByMatch,
  unplaced,
  visits,
  whyNoVisits,
  viewsByHost,
}: TrafficImport): TrafficSummary {
  const counted = logs.filter(({ status }) => status !== 'repeat');
  const hits = new Map<string, number>();
  for (const [{ pages }, views] of viewsByMatch) for (const page of pages) addTo(hits, page, views);
  const together = joinMaps(
    [
      [...viewsByMatch].map(([{ entries, pages }, views]) => {
        const names = entries.map(({ name }) => name).sort();
        return [JSON.stringify([names, pages]), { entries: names, pages, views }] as const;
      }),
    ],
    (a, b) => ({ ...a, views: a.views + b.views }),
  );
  const whySkipped = counted.flatMap(({ name, skipped }) =>
    [...skipped].map(([reason, { count, firstLine }]) => ({
      reason,
      log: name,
      lines: count,
      firstLine,
    })),
  );
  const whyUnplaced = [...unplaced].map(([reason, viewsByPath]) => ({
    reason,
    views: sum(viewsByPath.values()),
    examples: largestFirst(viewsByPath)
      .slice(0, EXAMPLES)
      .flatMap(([path]) => path || []),
  }));
  return {
    lines: sum(counted.map(({ lines }) => lines)),
    skipped: sum(whySkipped.map(({ lines }) => lines)),
    hits: Object.fromEntries(largestFirst(hits)),
    views: sum(viewsByMatch.values()),
    unplaced: sum(whyUnplaced.map(({ views }) => views)),
    entryFiles: sum(counted.map(({ entryFiles }) => entryFiles)),
    entryFilesWithoutReferrer: sum(counted.map(({ withoutReferrer }) => withoutReferrer)),
    leftOut: sortedObject(
      joinMaps(
        counted.map(({ leftOut }) => leftOut),
        (a, b) => a + b,
      ),
    ),
    whySkipped,
    whyUnplaced,
    together: [...together.values()].sort((a, b) => b.views - a.views),
    visits: visits
      ? {
          count: visits.count,
          pages: Number(visits.pages.toFixed(2)),
          returning: Number(visits.returning.toFixed(2)),
        }
      : null,
    whyNoVisits: [...whyNoVisits].map(([index, reason]) => ({
      reason,
      log: logs[index]?.name ?? '',
    })),
    withoutStatus: counted.flatMap(({ name, withoutStatus }) =>
      withoutStatus > 0 ? { log: name, views: withoutStatus } : [],
    ),
    hosts: Object.fromEntries(largestFirst(viewsByHost)),
    logs: logs.map(({ name, format, lines, status }) => ({ name, format, lines, status })),
  };
}
