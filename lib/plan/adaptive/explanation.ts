/**
 * What a plan should cost, and why each module group is where it is. Plain data, for the report.
 */
import { bundleName, isNamedGroup } from '../../shared/names/groups';
import { LEAST_GAIN, type Assignment, type Destination } from './assignment';
import { chanceOf } from './file-costs';
import { forecastVisits } from './forecast';
import type { ModuleGroup } from './module-groups';
import { bestOtherDestination } from './search';
import { positionsIn } from './traffic-model';
import type { PlacementReason, PlanExplanation } from './types';

/** `before` is the cost of the previous plan, if the search started from it. */
export function explainPlan(plan: Assignment, best: Assignment, before = 0): PlanExplanation {
  const { traffic, fileCosts } = plan.costModel;
  const [now, fresh] = [plan.total(), best.total()];
  const explained = plan.moduleGroups.filter(
    (each) => each.bundleGroup ?? each.forcedBundle ?? each.pullsIn ?? isExcluded(each),
  );
  const bundles = plan.bundlesOf();
  return {
    visits: fileCosts.visits,
    hasLoggedViews: traffic.isCounted,
    pageCount: traffic.pageCount,
    ...forecastVisits(plan),
    gained: before > now + LEAST_GAIN ? 1 - now / before : 0,
    possibleGain: now > fresh ? 1 - fresh / now : 0,
    reasons: explained.map((moduleGroup) => ({
      modules: moduleGroup.modules,
      bundle: nameOf(plan.destinationOf(moduleGroup)),
      bytes: moduleGroup.bytes,
      pages: positionsIn(moduleGroup.pageUsage.initialPages).length,
      share: traffic.shareOf(moduleGroup.pageUsage.initialPages),
      change: chanceOf(moduleGroup.rate),
      why: whyOf(moduleGroup),
    })),
  };

  function whyOf(moduleGroup: ModuleGroup): PlacementReason['why'] {
    const { pullsIn, forcedBundle, modules, pageUsage, bytes, rate } = moduleGroup;
    if (isExcluded(moduleGroup)) return { kind: 'excluded' };
    if (pullsIn) return { kind: 'pulls-in', module: pullsIn };
    if (forcedBundle && modules.some(({ mark }) => mark.group)) return { kind: 'rule' };
    if (forcedBundle) return { kind: isNamedGroup(forcedBundle) ? 'imported' : 'unchanged' };
    const leaving = plan.costOfLeaving(moduleGroup, false);
    const [destination, joining] = bestOtherDestination(plan, moduleGroup, bundles, false);
    const alone = fileCosts.ofFile(plan.costModel.neededOn(pageUsage.pages), bytes, rate);
    const isAlone = plan.destinationOf(moduleGroup)?.moduleGroups.size === 1;
    return alone < joining && !isAlone
      ? { kind: 'weighed', alternative: true, cost: leaving + alone }
      : { kind: 'weighed', alternative: nameOf(destination) ?? false, cost: leaving + joining };
  }
}

const isExcluded = ({ modules }: ModuleGroup): boolean => modules[0]?.mark.group === false;

const nameOf = (destination: Destination): string | undefined =>
  destination?.name && bundleName(destination.name);
