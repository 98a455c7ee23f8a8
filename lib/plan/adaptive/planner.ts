import { parseGroup } from '../../shared/names/groups';
import { isActiveSync, type SiteGraph } from '../graph';
import { Assignment, LEAST_GAIN } from './assignment';
import type { CostModel } from './cost-model';
import type { BundleCandidate } from './file';
import { firstModuleOf, type ModuleGroup, type ModuleGroups } from './module-groups';
import { nameBundles } from './names';
import { Search } from './search';
import type { NamesByModule } from './types';

/** Runs the search twice: from no bundles, and from the plan that visitors have cached. */
export class Planner {
  /** The cheapest plan found, ignoring what visitors have cached. */
  readonly best: Assignment;

  constructor(
    private readonly site: SiteGraph,
    private readonly moduleGroups: ModuleGroups,
    private readonly costModel: CostModel,
    private readonly isOneFile: boolean,
  ) {
    this.best = this.assign(new Map());
    new Search(this.best, isOneFile).run();
  }

  /** The plan that `names` describes. A module group that spans several bundles is divided. */
  assign(names: NamesByModule): Assignment {
    const nameOf = (
      moduleGroup: ModuleGroup,
      module = firstModuleOf(moduleGroup),
    ): string | undefined => {
      const name = names.get(module);
      return (
        moduleGroup.forcedBundle ??
        (name && parseGroup(name).group === moduleGroup.bundleGroup ? name : undefined)
      );
    };
    const moduleGroups = this.moduleGroups.all.flatMap((moduleGroup) =>
      this.moduleGroups.divide(moduleGroup, (module) => nameOf(moduleGroup, module)),
    );
    return new Assignment(this.site, moduleGroups, this.costModel, nameOf);
  }

  /** Makes the moves that repay their invalidation cost. Returns whether there were any. */
  improve(plan: Assignment, names: NamesByModule, changing: ReadonlySet<string>): boolean {
    const before = plan.cost;
    const grown = addNewImports(plan);
    plan.markAsCached((bundle) => grown.has(bundle) || changing.has(bundle.name ?? ''));
    new Search(plan, this.isOneFile).run();

    // Small moves may never lead to the best plan, so try switching to it in one step.
    const wanted = nameBundles(this.best, names);
    const bundlesByName = new Map(plan.bundlesOf().map((bundle) => [bundle.name, bundle]));
    plan.keepIfCheaper(() => {
      for (const moduleGroup of plan.movable) {
        const name = wanted.get(firstModuleOf(moduleGroup));
        if (name && !bundlesByName.has(name))
          bundlesByName.set(name, plan.createChunk(moduleGroup));
        plan.move(moduleGroup, name ? bundlesByName.get(name) : undefined);
      }
    });
    return plan.cost < before - LEAST_GAIN;
  }
}

/**
 * Adds to each bundle the modules that its members have newly imported. Returns the bundles that
 * grew.
 *
 * The state does not say which modules are new. But if a member imports one that would be cheaper
 * in the same bundle, the last search would have moved it, so it must be new. Then the member was
 * edited, and its bundle changes anyway.
 */
function addNewImports(plan: Assignment): Set<BundleCandidate> {
  const grown = new Set<BundleCandidate>();
  const own = plan.movable.filter(({ cause }) => !cause);
  const moduleGroupsByModule = new Map(
    own.flatMap((moduleGroup) => moduleGroup.modules.map((module) => [module, moduleGroup])),
  );
  for (const importer of own) {
    const bundle = plan.destinationOf(importer);
    if (!bundle) continue;
    for (const edge of importer.modules.flatMap(({ imports }) => imports)) {
      const moduleGroup = isActiveSync(edge) ? moduleGroupsByModule.get(edge.target) : undefined;
      if (
        !moduleGroup ||
        plan.destinationOf(moduleGroup) ||
        moduleGroup.pageUsage.key !== importer.pageUsage.key
      )
        continue;
      if (plan.keepIfCheaper(() => plan.move(moduleGroup, bundle))) grown.add(bundle);
    }
  }
  return grown;
}
