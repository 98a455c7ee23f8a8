/** The parts of the state file that `core-library learn` writes. */
import { sortedObject } from '../shared/maps';
import type { Field } from '../shared/field';
import type { ChangeCounts, PageViews, Traffic, TrafficSource, VisitTotals } from './types';

export const pageKey = ({ build, entries }: Omit<PageViews, 'views'>): string =>
  JSON.stringify([build, ...entries.toSorted()]);

/** Nothing if no log was ever learned. */
export function formatTraffic({ sources, replaced }: Traffic): object | undefined {
  if (sources.size + replaced.size === 0) return undefined;
  return {
    sources: sortedObject(sources, formatSource),
    replaced: replaced.size > 0 ? [...replaced].sort() : undefined,
  };
}

export function formatSource({ lines, visits, views }: TrafficSource): object {
  return {
    lines,
    visits: visits && { count: visits.count, pages: visits.pages, returning: visits.returning },
    views: views
      .toSorted((a, b) => Number(pageKey(a) > pageKey(b)) - Number(pageKey(a) < pageKey(b)))
      .map((page) => ({ build: page.build, entries: page.entries.toSorted(), views: page.views })),
  };
}

export function parseTraffic(traffic: Field): Traffic {
  traffic.only('sources', 'replaced');
  return {
    sources: traffic.get('sources', {}).map((source) => ({
      lines: source.only('lines', 'visits', 'views').get('lines').count(),
      visits: source.optional('visits', parseVisits),
      views: source.get('views').list(parseViews),
    })),
    replaced: new Set(traffic.get('replaced', []).texts()),
  };
}

function parseVisits(visits: Field): VisitTotals {
  visits.only('count', 'pages', 'returning');
  return {
    count: visits.get('count').count(),
    pages: visits.get('pages').amount(),
    returning: visits.get('returning').amount(1),
  };
}

function parseViews(page: Field): PageViews {
  page.only('build', 'entries', 'views');
  return {
    build: page.get('build').text(),
    entries: page.get('entries').texts(),
    views: page.get('views').count(),
  };
}

/**
 * Among a history's packages, this counts the commits at which no lockfile could be read. Those say
 * nothing of upgrades. No package can have this name.
 */
export const UNKNOWN_PACKAGES = '*';

export function formatHistory({ commits, days, files, packages }: ChangeCounts): object {
  return { commits, days, files: sortedObject(files), packages: sortedObject(packages) };
}

export function parseHistory(history: Field): ChangeCounts {
  history.only('commits', 'days', 'files', 'packages');
  return {
    commits: history.get('commits').count(),
    days: history.get('days').count(),
    files: history.get('files').map((changes) => changes.count()),
    packages: history.get('packages').map((changes) => changes.count()),
  };
}
