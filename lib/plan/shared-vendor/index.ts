/**
 * Builds that share a state file all emit the same library bundle: the *shared vendor chunk*.
 *
 * Each build's record holds its *needs*, which do not depend on any other build. The chunk is a
 * function of all the needs. So each build has to learn only once, in any order or in parallel.
 *
 * A build needs more than its own members. Say the shop uses lodash's `debounce` on one page, too
 * few to bundle it, while the blog bundles `throttle`, which imports `debounce`. The shop's page
 * will take `debounce` from the chunk, so the chunk must expose it, and the blog's build must know
 * that. So a record also lists its *unbundled* modules, with their imports. The same list lets a
 * library reach `minPages` with one page in each of two builds.
 */
import { joinMaps } from '../../shared/maps';
import { bundleName, LIBRARIES } from '../../shared/names/groups';
import { packageOf } from '../../shared/names/package-names';
import { joinExports } from '../../state/merge';
import type {
  BuildRecord,
  BundleRecord,
  ExportsByKey,
  PackageRecord,
  UnbundledRecord,
} from '../../state/types';

export const LIBRARY_BUNDLE = bundleName(LIBRARIES);

/** Third-party modules only. */
export interface Needs {
  members: Set<string>;
  exports: ExportsByKey;
  unbundled: Map<string, UnbundledRecord>;
  minPages: number;
}

export function needsIn(record: BuildRecord): Needs {
  const libraries = record.bundles.get(LIBRARY_BUNDLE);
  return {
    members: new Set([...(libraries?.modules ?? [])].filter((key) => packageOf(key, record))),
    exports: libraries?.exports ?? new Map<string, never>(),
    unbundled: record.sharing?.unbundled ?? new Map<string, never>(),
    minPages: record.settings.minPages,
  };
}

export function sharedVendorOf(all: Needs[]): BundleRecord {
  const modules = new Set([...all.flatMap(({ members }) => [...members]), ...onEnoughPages(all)]);
  for (const key of modules) {
    for (const { unbundled } of all) {
      for (const target of unbundled.get(key)?.imports.keys() ?? []) modules.add(target);
    }
  }

  const needed = all.flatMap(({ exports, unbundled }) => [
    ...exports,
    ...[...unbundled].flatMap(([key, module]): [string, Set<string>][] => {
      if (!modules.has(key)) return [...module.imports];
      return module.exports ? [[key, module.exports]] : [];
    }),
  ]);
  const exports = joinExports([needed.filter(([key]) => modules.has(key))]);
  return { group: LIBRARIES, modules, exports };
}

function onEnoughPages(all: Needs[]): string[] {
  const countsByKey = joinMaps(
    all.map(({ unbundled, minPages }) =>
      [...unbundled]
        .filter(([, { pages }]) => pages.length > 0)
        .map(([key, { pages }]) => [key, { pages: new Set(pages), minPages }] as const),
    ),
    (a, b) => ({
      pages: new Set([...a.pages, ...b.pages]),
      minPages: Math.max(a.minPages, b.minPages),
    }),
  );
  return [...countsByKey].flatMap(([key, { pages, minPages }]) =>
    pages.size >= minPages ? key : [],
  );
}

export const packagesIn = ({ packages, sharing }: BuildRecord): Map<string, PackageRecord> =>
  new Map([...(sharing?.packages ?? []), ...packages]);

/**
 * The packages of the shared vendor chunk. A build prefers its own route to a package, which is
 * sure to resolve from its folder. If one label stands for two versions, all builds give the label
 * to the copy with the shortest route.
 */
export function sharedVendorPackages(
  own: BuildRecord | undefined,
  all: BuildRecord[],
): Map<string, PackageRecord> {
  const nearest = joinMaps(all.map(packagesIn), (a, b) =>
    b.route.length < a.route.length ? b : a,
  );
  return joinMaps([nearest, own ? packagesIn(own) : []], (theirs, mine) =>
    theirs.version === mine.version || theirs.route.length === mine.route.length ? mine : theirs,
  );
}
