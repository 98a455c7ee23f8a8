/**
 * Joins states. Each part is joined by a union, or by taking the greater in some total order, so
 * neither the order of the inputs, nor their grouping, nor a repeat can change the result.
 */
import { groupBy, joinMaps } from '../shared/maps';
import { simplify } from '../shared/names/export-paths';
import { bundleName } from '../shared/names/groups';
import { formatBuild } from './build-format';
import type { Choices } from './choices';
import { formatChoice } from './choices-format';
import type {
  BuildRecord,
  BundleRecord,
  ChangeCounts,
  ExportsByKey,
  PackageRecord,
  PageViews,
  SharingRecord,
  State,
  Traffic,
  TrafficSource,
  UnbundledRecord,
  VisitTotals,
} from './types';
import { formatHistory, formatSource } from './usage-format';

/** With the `base` that the states began as, whatever one of them changed or removed wins. */
export function mergeStates(states: State[], base?: State): State {
  const names = new Set(states.flatMap(({ builds }) => [...builds.keys()]));
  const builds = new Map<string, BuildRecord>();
  for (const name of names) {
    const old = base?.builds.get(name);
    const records = changedFrom(
      old,
      states.map((state) => state.builds.get(name)),
      formatBuild,
    );
    if (records.length > 0) builds.set(name, records.reduce(old ? joinRecords : laterOrJoined));
  }
  const histories = changedFrom(
    base?.history,
    states.map(({ history }) => history),
    formatHistory,
  );
  return {
    builds,
    traffic: joinTraffic(
      states.map(({ traffic }) => traffic),
      base?.traffic,
    ),
    history: histories.length > 0 ? histories.reduce(longerHistory) : undefined,
    choices: joinChoices(
      states.map(({ choices }) => choices),
      base?.choices,
    ),
  };
}

function joinChoices(all: Choices[], base: Choices | undefined): Choices {
  const joined: Choices = new Map();
  for (const key of new Set(all.flatMap((choices) => [...choices.keys()]))) {
    const copies = changedFrom(
      base?.get(key),
      all.map((choices) => choices.get(key)),
      formatChoice,
    );
    if (copies.length === 0) continue;
    joined.set(
      key,
      copies.reduce((a, b) =>
        greater(a, b, (choice) => [padded(choice.revision), formatChoice(choice)]),
      ),
    );
  }
  return joined;
}

function changedFrom<T>(
  old: T | undefined,
  all: (T | undefined)[],
  format: (part: T) => object,
): T[] {
  const textOf = (part: T | undefined): string | undefined => part && JSON.stringify(format(part));
  const changed = all.filter((part) => textOf(part) !== textOf(old));
  return (changed.length > 0 ? changed : all).filter((part) => part !== undefined);
}

export const revisionOf = ({ sharing }: BuildRecord): number => sharing?.revision ?? 0;

/** Each CI job's state has outdated copies of the other jobs' records, with lower revisions. */
function laterOrJoined(a: BuildRecord, b: BuildRecord): BuildRecord {
  if (revisionOf(a) === revisionOf(b)) return joinRecords(a, b);
  return revisionOf(a) > revisionOf(b) ? a : b;
}

function joinRecords(a: BuildRecord, b: BuildRecord): BuildRecord {
  return {
    settings: greater(a.settings, b.settings),
    packages: joinMaps([a.packages, b.packages], newerPackage),
    bundles: joinBundles([...a.bundles.values(), ...b.bundles.values()]),
    // The order of sheets decides the cascade, so two lists cannot be mixed.
    styles: joinMaps([a.styles, b.styles], (first, second) =>
      greater(first, second, ({ css, sheets, passedOver }) => [
        padded(sheets.length),
        sheets,
        css,
        passedOver.toSorted(),
      ]),
    ),
    sharing: a.sharing && b.sharing ? joinSharing(a.sharing, b.sharing) : (a.sharing ?? b.sharing),
  };
}

/** A module that two records put in different bundles goes to one of them. */
function joinBundles(all: BundleRecord[]): Map<string, BundleRecord> {
  const groupsByKey = joinMaps(
    all.map(({ group, modules }) => [...modules].map((key) => [key, group] as const)),
    (a, b) => (a < b ? a : b),
  );
  const pathsByKey = joinExports(all.map((bundle) => bundle.exports));
  const bundles = new Map<string, BundleRecord>();
  for (const [key, group] of groupsByKey) {
    const bundle = bundles.get(bundleName(group)) ?? {
      group,
      modules: new Set(),
      exports: new Map(),
    };
    bundles.set(bundleName(group), bundle);
    bundle.modules.add(key);
    const paths = pathsByKey.get(key);
    if (paths) bundle.exports.set(key, paths);
  }
  return bundles;
}

export const joinPaths = (a: Iterable<string>, b: Iterable<string>): Set<string> =>
  simplify(new Set([...a, ...b]));

export const joinExports = (all: Iterable<[string, Set<string>]>[]): ExportsByKey =>
  joinMaps(all, joinPaths);

function joinSharing(a: SharingRecord, b: SharingRecord): SharingRecord {
  return {
    revision: Math.max(a.revision, b.revision),
    recipe: new Set([...a.recipe, ...b.recipe]),
    packages: joinMaps([a.packages, b.packages], newerPackage),
    unbundled: joinMaps([a.unbundled, b.unbundled], (first, second) =>
      joinUnbundled(
        first,
        second,
        greater(first.pages, second.pages, (pages) => [padded(pages.length), pages]),
      ),
    ),
  };
}

export function joinUnbundled(
  a: UnbundledRecord,
  b: UnbundledRecord,
  pages: string[],
): UnbundledRecord {
  return {
    pages,
    exports: (a.exports ?? b.exports) && joinPaths(a.exports ?? [], b.exports ?? []),
    imports: joinExports([a.imports, b.imports]),
  };
}

const newerPackage = (a: PackageRecord, b: PackageRecord): PackageRecord =>
  greater(a, b, ({ version, route }) => [version.replace(/\d+/g, padded), version, route]);

const longerHistory = (a: ChangeCounts, b: ChangeCounts): ChangeCounts =>
  greater(a, b, (history) => [padded(history.commits), formatHistory(history)]);

function joinTraffic(all: Traffic[], base: Traffic | undefined): Traffic {
  const wasRemoved = (part: keyof Traffic, digest: string): boolean =>
    Boolean(base?.[part].has(digest)) && all.some((traffic) => !traffic[part].has(digest));
  const replaced = new Set(
    all
      .flatMap((traffic) => [...traffic.replaced])
      .filter((digest) => !wasRemoved('replaced', digest)),
  );
  const counts = (digest: string): boolean =>
    !replaced.has(digest) && !wasRemoved('sources', digest);
  const digests = new Set(all.flatMap(({ sources }) => [...sources.keys()]).filter(counts));
  const sourceOf = (digest: string): TrafficSource =>
    changedFrom(
      base?.sources.get(digest),
      all.map(({ sources }) => sources.get(digest)),
      formatSource,
    ).reduce(joinSources);
  return { sources: new Map([...digests].map((digest) => [digest, sourceOf(digest)])), replaced };
}

/** Each job may have learned the same log for its own build. */
function joinSources(a: TrafficSource, b: TrafficSource): TrafficSource {
  const viewsByBuild = joinMaps(
    [a, b].map(({ views }) =>
      groupBy(views.map((page): [string, PageViews] => [page.build, page])),
    ),
    (first, second) =>
      greater(first, second, (views) => [
        padded(views.reduce((sum, page) => sum + page.views, 0)),
        formatSource({ lines: 0, views }),
      ]),
  );
  return {
    lines: Math.max(a.lines, b.lines),
    views: [...viewsByBuild.values()].flat(),
    visits: fullerVisits(a.visits, b.visits),
  };
}

/** Visits to parts of a site do not add up, so the totals with the most visits are kept. */
export const fullerVisits = (a?: VisitTotals, b?: VisitTotals): VisitTotals | undefined =>
  a && b
    ? greater(a, b, ({ count, pages, returning }) => [padded(count), pages, returning])
    : (a ?? b);

const padded = (number: number | string): string => String(number).padStart(20, '0');

/** `rank` must tell apart any two that would be written differently. */
function greater<T>(a: T, b: T, rank: (each: T) => unknown = (each) => each): T {
  return JSON.stringify(rank(a)) >= JSON.stringify(rank(b)) ? a : b;
}
