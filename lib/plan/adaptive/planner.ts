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
  /** The cheapest plan found, if no visitor held anything. */
  readonly best: Assignment;

  constructor(
    private readonly site: SiteGraph,
    private readonly parts: ModuleGroups,
    private readonly market: CostModel,
    private readonly isOneFile: boolean,
  ) {
    this.best = this.arrange(new Map());
    new Search(this.best, isOneFile).run();
  }

  /** A part whose modules are in several places is several parts. */
  arrange(names: NamesByModule): Assignment {
    const nameOf = (part: ModuleGroup, module = firstModuleOf(part)): string | undefined => {
      const name = names.get(module);
      return part.ruled ?? (name && parseGroup(name).group === part.group ? name : undefined);
    };
    const parts = this.parts.all.flatMap((part) =>
      this.parts.divide(part, (module) => nameOf(part, module)),
    );
    return new Assignment(this.site, parts, this.market, nameOf);
  }

  /** Makes the moves that repay their tolls. Returns whether there were any. */
  improve(plan: Assignment, names: NamesByModule, changing: ReadonlySet<string>): boolean {
    const before = plan.cost;
    const grown = adoptNewImports(plan);
    plan.settle((bundle) => grown.has(bundle) || changing.has(bundle.name ?? ''));
    new Search(plan, this.isOneFile).run();

    const wanted = nameBundles(this.best, names);
    const bundlesByName = new Map(plan.bundlesOf().map((bundle) => [bundle.name, bundle]));
    plan.attempt(() => {
      for (const part of plan.movable) {
        const name = wanted.get(firstModuleOf(part));
        if (name && !bundlesByName.has(name)) bundlesByName.set(name, plan.createChunk(part));
        plan.move(part, name ? bundlesByName.get(name) : undefined);
      }
    });
    return plan.cost < before - LEAST_GAIN;
  }
}

/**
 * The state does not say which modules are new. But one that a member imports, and that would be
 * cheaper beside it, must be: so the member was edited, and its bundle changes anyway.
 */
function adoptNewImports(plan: Assignment): Set<BundleCandidate> {
  const grown = new Set<BundleCandidate>();
  const own = plan.movable.filter(({ cause }) => !cause);
  const partsByModule = new Map(
    own.flatMap((part) => part.modules.map((module) => [module, part])),
  );
  for (const importer of own) {
    const bundle = plan.placeOf(importer);
    if (!bundle) continue;
    for (const edge of importer.modules.flatMap(({ imports }) => imports)) {
      const part = isActiveSync(edge) ? partsByModule.get(edge.target) : undefined;
      if (!part || plan.placeOf(part) || part.demand.key !== importer.demand.key) continue;
      if (plan.attempt(() => plan.move(part, bundle))) grown.add(bundle);
    }
  }
  return grown;
}
