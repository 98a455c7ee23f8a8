/** What any plan costs under the adaptive profile's model, whichever profile made it. */
import { groupBy } from '../../shared/maps';
import type { SiteGraph, SiteModule } from '../graph';
import { Assignment } from './assignment';
import { CostModel } from './cost-model';
import type { BundleCandidate } from './file';
import type { FileCosts } from './file-costs';
import { forecastVisits } from './forecast';
import {
  firstModuleOf,
  ModuleGroups,
  type AdaptiveContext,
  type ModuleGroup,
} from './module-groups';
import type { PlanExplanation } from './types';

export class PlanEvaluation {
  private readonly plan: Assignment;
  private readonly moduleGroupsByUnit: Map<unknown, ModuleGroup[]>;
  private readonly bundlesByName: Map<string | undefined, BundleCandidate>;

  /** `context.placed` has every bundled module. `unitOf` tells which others are added together. */
  constructor(
    site: SiteGraph,
    context: AdaptiveContext,
    unitOf: (module: SiteModule) => unknown = () => undefined,
  ) {
    const costModel = new CostModel(site, context.options);
    const all = new ModuleGroups(site, costModel.traffic, { ...context, unchanged: new Map() });
    const groupOf = (module: SiteModule): string | undefined => context.placed.get(module)?.group;
    const moduleGroups = all.all.flatMap((moduleGroup) =>
      all.divide(moduleGroup, (m) => groupOf(m) ?? unitOf(m)),
    );
    this.plan = new Assignment(site, moduleGroups, costModel, (moduleGroup) =>
      groupOf(firstModuleOf(moduleGroup)),
    );
    this.moduleGroupsByUnit = groupBy(
      moduleGroups.map((moduleGroup) => [unitOf(firstModuleOf(moduleGroup)), moduleGroup]),
    );
    this.bundlesByName = new Map(this.plan.bundlesOf().map((bundle) => [bundle.name, bundle]));
  }

  get fileCosts(): FileCosts {
    return this.plan.costModel.fileCosts;
  }

  get forecast(): Pick<PlanExplanation, 'first' | 'returning'> & { cost: number } {
    const { plan } = this;
    return { ...forecastVisits(plan), cost: plan.total() };
  }

  /**
   * What the average visit would save if the bundle of `group` took the unit. Negative for a cost.
   */
  gainOfAdding(unit: unknown, group: string): number | undefined {
    const { plan, bundlesByName } = this;
    const moduleGroups = this.moduleGroupsByUnit
      .get(unit)
      ?.filter((moduleGroup) => !plan.destinationOf(moduleGroup));
    if (!moduleGroups?.[0]) return undefined;
    const bundle = bundlesByName.get(group) ?? plan.createChunk(moduleGroups[0]);
    bundlesByName.set(group, bundle);
    const before = plan.cost;
    for (const moduleGroup of moduleGroups) plan.move(moduleGroup, bundle);
    const gain = before - plan.cost;
    for (const moduleGroup of moduleGroups) plan.move(moduleGroup, undefined);
    return gain;
  }
}
