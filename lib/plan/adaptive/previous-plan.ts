/** The plan that visitors hold, as far as the state tells. */
import { groupBy } from '../../shared/maps';
import { isNamedGroup, localeOf } from '../../shared/names/groups';
import type { Settings } from '../../state/types';
import { findBoundary } from '../boundary';
import { changedSettings, restoreBundle, satisfies, versionsMatch } from '../previous-bundles';
import { indexByKey, type SiteGraph } from '../graph';
import type { PlanOptions } from '../types';
import type { AdaptOptions } from './module-groups';
import type { NamesByModule } from './types';

/** To change one of these is to ask for a new plan. */
const ASKING = new Set<keyof Settings>(['profile', 'firstParty', 'visits', 'patches']);

export interface PreviousPlan {
  /** False if there is none, or if a new plan was asked for. Then only its names count. */
  binds: boolean;
  names: NamesByModule;
  /** The bundles that change anyway. */
  changing: Set<string>;
  /** The members of the others. */
  settled: NamesByModule;
}

/** False if there is no previous plan, or if a new one was asked for. */
export function startsFromPrevious(options: PlanOptions): boolean {
  const { remembered = options.lastRebuild, settings, replans } = options;
  if (!remembered || replans === 'now') return false;
  return !changedSettings(remembered.settings, settings).some((key) => ASKING.has(key));
}

export function restorePlan(
  site: SiteGraph,
  { request, eligible, placed }: AdaptOptions,
): PreviousPlan {
  const { remembered = request.lastRebuild, replans } = request;
  const precedent: PreviousPlan = {
    binds: false,
    names: new Map(),
    changing: new Set(),
    settled: new Map(),
  };
  if (!remembered) return precedent;
  precedent.binds = startsFromPrevious(request);

  const modulesByKey = indexByKey(site.modules);
  const ruledByGroup = groupBy([...placed].map(([module, { group }]) => [group, module]));
  for (const record of remembered.bundles.values()) {
    const { group } = record;
    if (localeOf(group) || (isNamedGroup(group) && !ruledByGroup.has(group))) continue;
    const { members, pinned, whole } = restoreBundle(record, {
      modulesByKey,
      eligible,
      placements: placed,
    });
    const stays =
      precedent.binds &&
      replans !== 'never' &&
      whole &&
      (ruledByGroup.get(group) ?? []).every((module) => members.has(module)) &&
      versionsMatch(members, site, remembered) &&
      satisfies(pinned, findBoundary(site, members));
    if (!stays) precedent.changing.add(group);
    for (const member of members) {
      if (member.pageCount === 0) continue;
      precedent.names.set(member, group);
      if (stays && !isNamedGroup(group)) precedent.settled.set(member, group);
    }
  }
  return precedent;
}
