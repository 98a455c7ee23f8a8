/** Learns page views from logs: reads them in one pass, matches their URLs to entries, and sums up. */
import { addTo, joinMaps } from '../../shared/maps';
import { fullerVisits } from '../../state/merge';
import {
  BROWSING,
  type PageViews,
  type Traffic,
  type TrafficSource,
  type VisitTotals,
} from '../../state/types';
import { pageKey } from '../../state/usage-format';
import { entryMatcher, type MatchedEntries, type Unplaced } from './match-entries';
import { readLog, type LogInput, type LogRead } from './read-log';
import { RequestCounter, type LogCounts } from './request-counter';
import type { KnownEntry, SiteEntries } from './site-entries';
import { trustedVisits } from './trusted-visits';
import type { UrlGroup } from './url-groups';
import { pathOf } from './urls';
import type { NoVisits } from './visitors';
import { totalsOf, type VisitCounts } from './visits';

export interface TrafficSources {
  logs: LogInput[];
  /** What `collect()` has counted. */
  browsed?: { path: string; entries: KnownEntry[]; views: number }[];
  hosts?: ReadonlySet<string>;
}

export interface ReadLogResult extends LogRead, LogCounts {
  /** `known` is in the state already, and `older` is the start of a log that is. `repeat` was given twice. */
  status: 'new' | 'known' | 'grown' | 'older' | 'repeat';
}

export interface TrafficImport {
  logs: ReadLogResult[];
  /** By digest, ready for the state. */
  sources: Map<string, TrafficSource>;
  /** From the digest of each shorter copy to that of its log. */
  supersededBy: Map<string, string>;
  /** The builds whose pages were looked for. */
  builds: ReadonlySet<string>;
  viewsByMatch: Map<MatchedEntries, number>;
  unplaced: Map<Unplaced, Map<string, number>>;
  visits?: VisitTotals;
  /** By the index of a log. */
  whyNoVisits: Map<number, NoVisits>;
  viewsByHost: Map<string, number>;
}

export async function learnTraffic(
  { logs: inputs, browsed, hosts }: TrafficSources,
  siteEntries: SiteEntries,
  known: Traffic,
): Promise<TrafficImport> {
  const counter = new RequestCounter(siteEntries, hosts);
  const { logs, supersededBy } = await readLogs(inputs, counter, known);
  const counted = logs.filter(({ status }) => status !== 'repeat');
  const viewsBySource = new Map(counted.map(({ digest, views }) => [digest, views]));
  if (browsed) viewsBySource.set(BROWSING, takeBrowsed(browsed, counter));

  const { all: urlGroups } = counter.urlGroups;
  const viewsById = joinMaps([...viewsBySource.values()], (a, b) => a + b);
  const match = entryMatcher(urlGroups, siteEntries, ({ id }) => viewsById.get(id) ?? 0);
  const outcomes = urlGroups.map((each) => (viewsById.has(each.id) ? match(each) : 'noReferrer'));
  const sumByMatch = (views: Map<number, number>): Map<MatchedEntries, number> => {
    const sums = new Map<MatchedEntries, number>();
    for (const [id, amount] of views) {
      const outcome = outcomes[id];
      if (typeof outcome === 'object') addTo(sums, outcome, amount);
    }
    return sums;
  };
  const { visitsByLog, whyNone } = trustedVisits(
    counter.visits,
    logs,
    (id, log) => typeof outcomes[id] === 'object' && logs[log]?.status !== 'repeat',
  );

  const sources = new Map<string, TrafficSource>();
  for (const [digest, views] of viewsBySource) {
    const index = logs.findIndex((log) => log.digest === digest && log.status !== 'repeat');
    const [log, visits] = [logs[index], visitsByLog.get(index)];
    const pages = roundedViews(sumByMatch(views));
    if (pages.length === 0 || log?.status === 'older') continue;
    sources.set(digest, {
      lines: log?.digestedLines ?? 0,
      views: pages,
      visits: visits && roundedVisits(visits),
    });
  }
  return {
    logs,
    sources,
    supersededBy,
    builds: siteEntries.builds,
    viewsByMatch: sumByMatch(viewsById),
    unplaced: findUnplaced(viewsById, urlGroups, outcomes, counted),
    visits:
      visitsByLog.size > 0 ? totalsOf([...visitsByLog.values()].reduce(addVisits)) : undefined,
    whyNoVisits: whyNone,
    viewsByHost: counter.viewsByHost,
  };
}

/** Several configs may each learn the same log, so the views of other builds stay. */
export function applyTraffic(
  { sources, supersededBy, builds }: TrafficImport,
  traffic: Traffic,
): void {
  for (const [digest, source] of sources) {
    const shorter = [...supersededBy].flatMap(([start, whole]) => (whole === digest ? start : []));
    const [earlier] = [digest, ...shorter].flatMap((each) => traffic.sources.get(each) ?? []);
    const others = earlier?.views.filter(({ build }) => !builds.has(build)) ?? [];
    const visits = fullerVisits(source.visits, others.length > 0 ? earlier?.visits : undefined);
    traffic.sources.set(digest, { ...source, views: [...source.views, ...others], visits });
    traffic.replaced.delete(digest);
    for (const start of shorter) {
      traffic.sources.delete(start);
      traffic.replaced.add(start);
    }
  }
}

export function forgetViews(traffic: Traffic, isGone: (page: PageViews) => boolean): void {
  for (const [digest, source] of traffic.sources) {
    source.views = source.views.filter((page) => !isGone(page));
    if (source.views.length === 0) traffic.sources.delete(digest);
  }
  if (traffic.sources.size === 0) traffic.replaced.clear();
}

async function readLogs(
  inputs: LogInput[],
  counter: RequestCounter,
  known: Traffic,
): Promise<{ logs: ReadLogResult[]; supersededBy: Map<string, string> }> {
  const checkpoints = new Set([...known.sources.values()].map(({ lines }) => lines));
  const supersededBy = new Map<string, string>();
  const logs: ReadLogResult[] = [];
  for (const input of inputs) {
    const [counts, take, end] = counter.begin(logs.length);
    const read = await readLog(input, checkpoints, take);
    end();
    const { digest, earlierDigests } = read;
    checkpoints.add(read.digestedLines);
    const shorter = [...earlierDigests].filter(
      (each) =>
        each !== digest && (known.sources.has(each) || logs.some((log) => log.digest === each)),
    );
    for (const each of shorter) supersededBy.set(each, digest);
    for (const log of logs) if (shorter.includes(log.digest)) log.status = 'repeat';

    let status: ReadLogResult['status'] = shorter.length > 0 ? 'grown' : 'new';
    if (known.sources.has(digest)) status = 'known';
    if (known.replaced.has(digest)) status = 'older';
    if (logs.some((log) => log.digest === digest)) status = 'repeat';
    logs.push({ ...read, ...counts, status });
  }
  return { logs, supersededBy };
}

/** `collect()` knows exactly which entries each path loads, which helps to match the logs' URLs too. */
function takeBrowsed(
  browsed: NonNullable<TrafficSources['browsed']>,
  { urlGroups }: RequestCounter,
): Map<number, number> {
  const views = new Map<number, number>();
  for (const page of browsed) {
    addTo(views, urlGroups.ofRoute(page.entries).id, page.views);
    for (const entry of page.entries) urlGroups.refer(pathOf(page.path) ?? '/', entry, page.views);
  }
  return views;
}

function findUnplaced(
  viewsById: Map<number, number>,
  urlGroups: UrlGroup[],
  outcomes: (MatchedEntries | Unplaced)[],
  logs: ReadLogResult[],
): TrafficImport['unplaced'] {
  const unplaced: TrafficImport['unplaced'] = new Map();
  const add = (reason: Unplaced, path: string, views: number): void => {
    if (views === 0) return;
    if (!unplaced.has(reason)) unplaced.set(reason, new Map());
    addTo(unplaced.get(reason) as Map<string, number>, path, views);
  };
  for (const [id, views] of viewsById) {
    const outcome = outcomes[id];
    if (typeof outcome === 'string') add(outcome, urlGroups[id]?.path ?? '', views);
  }
  for (const { overflow } of logs) add('tooManyUrls', '', overflow);
  return unplaced;
}

const addVisits = (a: VisitCounts, b: VisitCounts): VisitCounts => ({
  visits: a.visits + b.visits,
  views: a.views + b.views,
  returning: a.returning + b.returning,
});

/** Two digits are enough to plan by, and tell nothing of one visitor. */
const rounded = (amount: number): number => Number(amount.toPrecision(2));

function roundedVisits(counts: VisitCounts): VisitTotals {
  const { count, pages, returning } = totalsOf(counts);
  return { count: rounded(count), pages: rounded(pages), returning: Number(returning.toFixed(2)) };
}

/** A page that has entries of two builds counts in each. */
function roundedViews(viewsByMatch: Map<MatchedEntries, number>): PageViews[] {
  const pages = [...viewsByMatch].flatMap(([{ entries }, views]) =>
    [...new Set(entries.map(({ build }) => build))].map((build): PageViews => {
      const names = entries.flatMap((entry) => (entry.build === build ? entry.name : []));
      return { build, entries: names, views };
    }),
  );
  const pagesByKey = joinMaps([pages.map((page) => [pageKey(page), page] as const)], (a, b) => ({
    ...a,
    views: a.views + b.views,
  }));
  return [...pagesByKey.values()].flatMap((page) =>
    page.views > 0 ? { ...page, views: rounded(page.views) } : [],
  );
}
