/** What a plan is expected to cost, and why each part is where it is. Plain data, for the report. */
import { bundleName, isNamedGroup } from '../../shared/names/groups';
import { LEAST_GAIN, type Assignment, type Destination } from './assignment';
import { positionsIn } from './traffic-model';
import type { ModuleGroup } from './module-groups';
import { chanceOf } from './file-costs';
import { forecastVisits } from './forecast';
import { bestOtherPlace } from './search';
import type { PlanExplanation, PlacementReason } from './types';

/** `before` is the cost of the remembered plan, if it was binding. */
export function explainPlan(plan: Assignment, best: Assignment, before = 0): PlanExplanation {
  const { audience, prices } = plan.market;
  const [now, fresh] = [plan.total(), best.total()];
  const explained = plan.parts.filter(
    (part) => part.group ?? part.ruled ?? part.drags ?? isBarred(part),
  );
  const bundles = plan.bundlesOf();
  return {
    visits: prices.visits,
    isCounted: audience.isCounted,
    pageCount: audience.pageCount,
    ...forecastVisits(plan),
    gained: before > now + LEAST_GAIN ? 1 - now / before : 0,
    forgone: now > fresh ? 1 - fresh / now : 0,
    reasons: explained.map((part) => ({
      modules: part.modules,
      bundle: nameOf(plan.placeOf(part)),
      bytes: part.bytes,
      pages: positionsIn(part.demand.starting).length,
      share: audience.shareOf(part.demand.starting),
      change: chanceOf(part.rate),
      why: whyOf(part),
    })),
  };

  function whyOf(part: ModuleGroup): PlacementReason['why'] {
    const { drags, ruled, modules, demand, bytes, rate } = part;
    if (isBarred(part)) return { kind: 'barred' };
    if (drags) return { kind: 'drags', module: drags };
    if (ruled && modules.some(({ mark }) => mark.group)) return { kind: 'rule' };
    if (ruled) return { kind: isNamedGroup(ruled) ? 'imported' : 'settled' };
    const leaving = plan.costOfLeaving(part, false);
    const [place, joining] = bestOtherPlace(plan, part, bundles, false);
    const alone = prices.ofFile(plan.market.neededOn(demand.pages), bytes, rate);
    const isAlone = plan.placeOf(part)?.parts.size === 1;
    return alone < joining && !isAlone
      ? { kind: 'weighed', rival: true, cost: leaving + alone }
      : { kind: 'weighed', rival: nameOf(place) ?? false, cost: leaving + joining };
  }
}

const isBarred = ({ modules }: ModuleGroup): boolean => modules[0]?.mark.group === false;

const nameOf = (place: Destination): string | undefined => place?.name && bundleName(place.name);
