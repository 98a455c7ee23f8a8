/** The parts of the state file that `core-library learn` writes. */
import * as v from 'valibot';
import { sortedObject } from '../shared/maps';
import {
  count,
  listOf,
  mapOf,
  numberUpTo,
  strictObject,
  string,
  strings,
  stringSet,
} from '../shared/validate';
import type { ChangeCounts, PageViews, Traffic, TrafficSource } from './types';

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

const source = strictObject({
  lines: count,
  visits: v.optional(strictObject({ count, pages: numberUpTo(), returning: numberUpTo(1) })),
  views: listOf(strictObject({ build: string, entries: strings, views: count })),
});

export const trafficSchema = strictObject({
  sources: v.optional(mapOf(source), {}),
  replaced: v.optional(stringSet, []),
});

/**
 * Among a history's packages, this counts the commits at which no lockfile could be read. Those say
 * nothing of upgrades. No package can have this name.
 */
export const UNKNOWN_PACKAGES = '*';

export function formatHistory({ commits, days, files, packages }: ChangeCounts): object {
  return { commits, days, files: sortedObject(files), packages: sortedObject(packages) };
}

export const historySchema = strictObject({
  commits: count,
  days: count,
  files: mapOf(count),
  packages: mapOf(count),
});
