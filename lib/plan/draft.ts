import { groupBy } from '../shared/maps';
import { bundleName, byWeight, groupWeight, LIBRARIES, localeOf } from '../shared/names/groups';
import { findBoundary, joinBoundaries, type Boundary } from './boundary';
import type { Choice } from './selection';
import {
  changedSettings,
  isStillCalledFor,
  recall,
  satisfies,
  versionsMatch,
  type Recalled,
} from './previous-bundles';
import { loadsAtOnce, reach, type Site, type SiteModule } from './graph';
import type { PlannedBundle, PlanRequest } from './types';

/** The bundles that follow from the profile and the state, before any check of their safety. */
export function draft(
  site: Site,
  request: PlanRequest,
  { placements, eligible }: Choice,
): PlannedBundle[] {
  const { mode, remembered, keepUnused, allowedNames, locales, isHot } = request;
  const modulesByKey = new Map(site.modules.map((module) => [module.key, module]));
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
    const recalled = record && recall(record, { modulesByKey, eligible, placements });

    const kept =
      recalled &&
      (mode === 'manual' || (request.isPooled && group === LIBRARIES)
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

type Content = Pick<PlannedBundle, 'members' | 'boundary' | 'hasUnused'>;

function afresh(site: Site, members: Set<SiteModule>): Content {
  return { members, boundary: findBoundary(site, members), hasUnused: false };
}

function keep(members: Set<SiteModule>, pinned: Boundary, needed: Boundary): Content {
  const boundary = joinBoundaries(pinned, needed);
  return { members, boundary, hasUnused: !satisfies(needed, pinned) };
}

/** Manual mode adds only what rules say, and exposes whatever the pages now need. */
function extend(
  site: Site,
  { members: recalled, pinned }: Recalled,
  ruled: Set<SiteModule>,
  keepUnused: boolean,
): Content {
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
  site: Site,
  { settings, remembered, keepUnused }: PlanRequest,
  { group, wanted }: { group: string; wanted: Set<SiteModule> },
  { members, pinned, whole }: Recalled,
): Content | undefined {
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
