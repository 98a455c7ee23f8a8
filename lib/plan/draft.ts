import { groupBy } from '../shared/maps';
import { bundleName, byWeight, groupWeight, LIBRARIES, localeOf } from '../shared/names/groups';
import { findBoundary, joinBoundaries, type Boundary } from './boundary';
import type { Selection } from './selection';
import {
  changedSettings,
  isStillCalledFor,
  restoreBundle,
  satisfies,
  versionsMatch,
  type RestoredBundle,
} from './previous-bundles';
import { indexByKey, loadsAtOnce, reach, type SiteGraph, type SiteModule } from './graph';
import type { PlannedBundle, PlanOptions } from './types';

/** The bundles that follow from the profile and the state, before any check of their safety. */
export function draft(
  site: SiteGraph,
  request: PlanOptions,
  { placements, eligible }: Selection,
): PlannedBundle[] {
  const { mode, remembered, keepUnused, allowedNames, locales, isHot } = request;
  const modulesByKey = indexByKey(site.modules);
  const placedByGroup = groupBy([...placements].map((each) => [each[1].group, each]));
  const groups = new Set([
    ...placedByGroup.keys(),
    ...[...(remembered?.bundles.values() ?? [])]
      .map(({ group }) => group)
      .filter((group) => !localeOf(group) || (locales && !isHot)),
  ]);

  const bundles = [...groups].map((group): PlannedBundle => {
    const name = bundleName(group);
    const placed = placedByGroup.get(group) ?? [];
    const wanted = new Set(placed.map(([module]) => module));
    const record = remembered?.bundles.get(name);
    const recalled = record && restoreBundle(record, { modulesByKey, eligible, placements });

    const kept =
      recalled &&
      (mode === 'manual' || (request.hasSharedVendor && group === LIBRARIES)
        ? extend(site, recalled, wanted, keepUnused)
        : keepIfItServes(site, request, { group, wanted }, recalled));
    const content = kept ?? afresh(site, wanted);

    const lightest = placed.reduce((least, [, { weight }]) => Math.min(least, weight), Infinity);
    const weight = placed.length > 0 ? lightest : groupWeight(group);
    return { name, group, weight, ...content };
  });

  return bundles
    .filter(({ name, members }) => members.size > 0 && (allowedNames?.has(name) ?? true))
    .sort(byWeight);
}

type BundleContent = Pick<PlannedBundle, 'members' | 'boundary' | 'hasUnused'>;

function afresh(site: SiteGraph, members: Set<SiteModule>): BundleContent {
  return { members, boundary: findBoundary(site, members), hasUnused: false };
}

function keep(members: Set<SiteModule>, pinned: Boundary, needed: Boundary): BundleContent {
  const boundary = joinBoundaries(pinned, needed);
  return { members, boundary, hasUnused: !satisfies(needed, pinned) };
}

/** Manual mode adds only what rules say, and exposes whatever the pages now need. */
function extend(
  site: SiteGraph,
  { members: recalled, pinned }: RestoredBundle,
  ruled: Set<SiteModule>,
  keepUnused: boolean,
): BundleContent {
  const all = new Set([...recalled, ...ruled]);
  const used = [...all].filter((module) => module.used);
  if (!keepUnused) return afresh(site, new Set(used));
  const members = reach(
    [...used, ...pinned.keys()],
    (edge) => loadsAtOnce(edge) && all.has(edge.target),
  );
  return keep(members, pinned, findBoundary(site, members));
}

/** Learn mode keeps a remembered bundle whole, or not at all. */
function keepIfItServes(
  site: SiteGraph,
  { settings, remembered, keepUnused }: PlanOptions,
  { group, wanted }: { group: string; wanted: Set<SiteModule> },
  { members, pinned, whole }: RestoredBundle,
): BundleContent | undefined {
  const holdsAllThatIsWanted =
    keepUnused &&
    remembered &&
    whole &&
    isStillCalledFor(members, group) &&
    changedSettings(remembered.settings, settings).length === 0 &&
    versionsMatch(members, site, remembered) &&
    [...wanted].every((module) => members.has(module));
  if (!holdsAllThatIsWanted) return undefined;
  const needed = findBoundary(site, members);
  return satisfies(pinned, needed) ? keep(members, pinned, needed) : undefined;
}
