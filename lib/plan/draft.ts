import { groupBy } from '../shared/maps';
import { bundleName, byWeight, groupWeight, LIBRARIES, localeOf } from '../shared/names/groups';
import { findBoundary, joinBoundaries, type Boundary } from './boundary';
import { indexByKey, isSync, reachableFrom, type SiteGraph, type SiteModule } from './graph';
import {
  changedSettings,
  holdsOnlyItsOwn,
  restoreBundle,
  satisfies,
  versionsMatch,
  type RestoredBundle,
} from './previous-bundles';
import type { Selection } from './selection';
import type { PlannedBundle, PlanOptions } from './types';

/** The bundles that follow from the profile and the state, before any check of their safety. */
export function draftBundles(
  site: SiteGraph,
  options: PlanOptions,
  { placements, eligible }: Selection,
): PlannedBundle[] {
  const { mode, previous, keepUnused, allowedNames, locales, isHot } = options;
  const modulesByKey = indexByKey(site.modules);
  const placedByGroup = groupBy([...placements].map((each) => [each[1].group, each]));
  const groups = new Set([
    ...placedByGroup.keys(),
    ...[...(previous?.bundles.values() ?? [])]
      .map(({ group }) => group)
      .filter((group) => !localeOf(group) || (locales && !isHot)),
  ]);

  const bundles = [...groups].map((group): PlannedBundle => {
    const name = bundleName(group);
    const placed = placedByGroup.get(group) ?? [];
    const wanted = new Set(placed.map(([module]) => module));
    const record = previous?.bundles.get(name);
    const restored = record && restoreBundle(record, { modulesByKey, eligible, placements });

    const kept =
      restored &&
      (mode === 'manual' || (options.hasSharedVendor && group === LIBRARIES)
        ? extend(site, restored, wanted, keepUnused)
        : keepIfSufficient(site, options, { group, wanted }, restored));
    const content = kept ?? fromScratch(site, wanted);

    const lightest = placed.reduce((least, [, { weight }]) => Math.min(least, weight), Infinity);
    const weight = placed.length > 0 ? lightest : groupWeight(group);
    return { name, group, weight, ...content };
  });

  return bundles
    .filter(({ name, members }) => members.size > 0 && (allowedNames?.has(name) ?? true))
    .sort(byWeight);
}

type BundleContent = Pick<PlannedBundle, 'members' | 'boundary' | 'hasUnused'>;

function fromScratch(site: SiteGraph, members: Set<SiteModule>): BundleContent {
  return { members, boundary: findBoundary(site, members), hasUnused: false };
}

function keep(members: Set<SiteModule>, pinned: Boundary, needed: Boundary): BundleContent {
  const boundary = joinBoundaries(pinned, needed);
  return { members, boundary, hasUnused: !satisfies(needed, pinned) };
}

/** Manual mode adds only the modules that rules name, and exposes whatever the pages now need. */
function extend(
  site: SiteGraph,
  { members: restored, pinned }: RestoredBundle,
  placedByRules: Set<SiteModule>,
  keepUnused: boolean,
): BundleContent {
  const all = new Set([...restored, ...placedByRules]);
  const used = [...all].filter((module) => module.used);
  if (!keepUnused) return fromScratch(site, new Set(used));
  const members = reachableFrom(
    [...used, ...pinned.keys()],
    (edge) => isSync(edge) && all.has(edge.target),
  );
  return keep(members, pinned, findBoundary(site, members));
}

/** Learn mode keeps a previous bundle whole, or not at all. */
function keepIfSufficient(
  site: SiteGraph,
  { settings, previous, keepUnused }: PlanOptions,
  { group, wanted }: { group: string; wanted: Set<SiteModule> },
  { members, pinned, isComplete }: RestoredBundle,
): BundleContent | undefined {
  const holdsAllThatIsWanted =
    keepUnused &&
    previous &&
    isComplete &&
    holdsOnlyItsOwn(members, group) &&
    changedSettings(previous.settings, settings).length === 0 &&
    versionsMatch(members, site, previous) &&
    [...wanted].every((module) => members.has(module));
  if (!holdsAllThatIsWanted) return undefined;
  const needed = findBoundary(site, members);
  return satisfies(pinned, needed) ? keep(members, pinned, needed) : undefined;
}
