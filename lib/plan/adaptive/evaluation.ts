/** What any plan costs under the adaptive profile's model, whichever profile made it. */
import { groupBy } from '../../shared/maps';
import type { SiteGraph, SiteModule } from '../graph';
import { forecastVisits } from './forecast';
import { Assignment } from './assignment';
import { CostModel } from './cost-model';
import type { BundleCandidate } from './file';
import { firstModuleOf, ModuleGroups, type ModuleGroup, type AdaptOptions } from './module-groups';
import type { FileCosts } from './file-costs';
import type { PlanExplanation } from './types';

export class PlanEvaluation {
  private readonly plan: Assignment;
  private readonly partsByUnit: Map<unknown, ModuleGroup[]>;
  private readonly bundlesByName: Map<string | undefined, BundleCandidate>;

  /** `terms.placed` has every bundled module. `unitOf` tells which others may be adopted together. */
  constructor(
    site: SiteGraph,
    terms: AdaptOptions,
    unitOf: (module: SiteModule) => unknown = () => undefined,
  ) {
    const market = new CostModel(site, terms.request);
    const all = new ModuleGroups(site, market.audience, { ...terms, settled: new Map() });
    const groupOf = (module: SiteModule): string | undefined => terms.placed.get(module)?.group;
    const parts = all.all.flatMap((part) => all.divide(part, (m) => groupOf(m) ?? unitOf(m)));
    this.plan = new Assignment(site, parts, market, (part) => groupOf(firstModuleOf(part)));
    this.partsByUnit = groupBy(parts.map((part) => [unitOf(firstModuleOf(part)), part]));
    this.bundlesByName = new Map(this.plan.bundlesOf().map((bundle) => [bundle.name, bundle]));
  }

  get prices(): FileCosts {
    return this.plan.market.prices;
  }

  get outlook(): Pick<PlanExplanation, 'first' | 'returning'> & { cost: number } {
    const { plan } = this;
    return { ...forecastVisits(plan), cost: plan.total() };
  }

  /** What the average visit would save if a group's plain bundle took the unit. Negative for a cost. */
  gainOfAdopting(unit: unknown, group: string): number | undefined {
    const { plan, bundlesByName } = this;
    const parts = this.partsByUnit.get(unit)?.filter((part) => !plan.placeOf(part));
    if (!parts?.[0]) return undefined;
    const bundle = bundlesByName.get(group) ?? plan.createChunk(parts[0]);
    bundlesByName.set(group, bundle);
    const before = plan.cost;
    for (const part of parts) plan.move(part, bundle);
    const gain = before - plan.cost;
    for (const part of parts) plan.move(part, undefined);
    return gain;
  }
}
