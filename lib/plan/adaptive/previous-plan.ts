/** Restores the previous plan, which visitors have cached, from the state. */
import { groupBy } from '../../shared/maps';
import { isNamedGroup, localeOf } from '../../shared/names/groups';
import type { Settings } from '../../state/types';
import { findBoundary } from '../boundary';
import { indexByKey, type SiteGraph } from '../graph';
import { changedSettings, restoreBundle, satisfies, versionsMatch } from '../previous-bundles';
import type { PlanOptions } from '../types';
import type { AdaptiveContext } from './module-groups';
import type { NamesByModule } from './types';

/** Changing one of these settings asks for a new plan. */
const REPLANNING_SETTINGS = new Set<keyof Settings>(['profile', 'firstParty', 'visits', 'patches']);

export interface PreviousPlan {
  /** False if there is none, or if a new plan was asked for. Then only its names are reused. */
  isStartingPoint: boolean;
  names: NamesByModule;
  /** The bundles that change anyway. */
  changing: Set<string>;
  /** The members of the bundles that do not change. */
  unchanged: NamesByModule;
}

/** False if there is no previous plan, or if a new one was asked for. */
export function startsFromPrevious(options: PlanOptions): boolean {
  const { previous = options.lastRebuild, settings, replans } = options;
  if (!previous || replans === 'now') return false;
  return !changedSettings(previous.settings, settings).some((key) => REPLANNING_SETTINGS.has(key));
}

export function restorePlan(
  site: SiteGraph,
  { options, eligible, placed }: AdaptiveContext,
): PreviousPlan {
  const { previous = options.lastRebuild, replans } = options;
  const previousPlan: PreviousPlan = {
    isStartingPoint: false,
    names: new Map(),
    changing: new Set(),
    unchanged: new Map(),
  };
  if (!previous) return previousPlan;
  previousPlan.isStartingPoint = startsFromPrevious(options);

  const modulesByKey = indexByKey(site.modules);
  const placedByGroup = groupBy([...placed].map(([module, { group }]) => [group, module]));
  for (const record of previous.bundles.values()) {
    const { group } = record;
    if (localeOf(group) || (isNamedGroup(group) && !placedByGroup.has(group))) continue;
    const { members, pinned, isComplete } = restoreBundle(record, {
      modulesByKey,
      eligible,
      placements: placed,
    });
    const stays =
      previousPlan.isStartingPoint &&
      replans !== 'never' &&
      isComplete &&
      (placedByGroup.get(group) ?? []).every((module) => members.has(module)) &&
      versionsMatch(members, site, previous) &&
      satisfies(pinned, findBoundary(site, members));
    if (!stays) previousPlan.changing.add(group);
    for (const member of members) {
      if (member.pageCount === 0) continue;
      previousPlan.names.set(member, group);
      if (stays && !isNamedGroup(group)) previousPlan.unchanged.set(member, group);
    }
  }
  return previousPlan;
}
