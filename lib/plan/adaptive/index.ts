/**
 * The adaptive profile: the bundles that cost the average visit least.
 *
 * A visit's *cost* is its gzipped bytes, and `requestCost` more for each request. A first visit
 * downloads each file that its pages need. A returning one downloads those that it did not need
 * last time, and those that have changed since. So the cost of a file follows from three numbers:
 * its bytes, the *share* of page views that need it, and its *rate* of change. A plan costs the
 * sum of its files.
 *
 * Modules that the same entries load, and that change alike, are a *part*. A part's *place* is a
 * bundle, or the pages' own files, where it takes no request and is downloaded once for each
 * entry. Joining two parts saves a request, and has two prices: the pages of each get the bytes of
 * the other, and a change of either sends both again.
 *
 * Take a framework of 40 kB on all ten pages, a date picker of 3 kB on five, and a map of 60 kB on
 * one. A visit of three pages would get the framework three times, so it has a bundle. Three visits
 * in four meet the picker, and for the fourth 3 kB are less than a request, so it joins. The map
 * would tax three visits in four, and alone in a bundle it would add a request and save nothing. It
 * stays in its page, until that page is edited so often that the map is better kept apart.
 *
 * Moving one part at a time never founds a bundle, since no single part pays for the request.
 * Merging the best pair of files again and again does found them, but takes quadratic time, and
 * cannot take a part back out. So the search also makes whole moves on trial: it gives a *seed* a
 * new bundle and lets other parts follow, it merges two bundles, or it dissolves one. A trial that
 * does not lower the cost is taken back. The search ends when a round gains nothing.
 *
 * The best plan for today would move something after most edits, and each move is a download for
 * all who hold the file. So the search starts from the remembered plan, and a change of a bundle
 * pays a *toll*: that download, spread over the next few returns. A bundle that changes anyway has
 * none. Nor has a page's own file, since an edit of it is what usually calls for the move.
 *
 * The next build will search from this one's result, and must find nothing. So this build does
 * that search too, until it finds nothing.
 */
import { groupWeight, parseGroup } from '../../shared/names/groups';
import type { PlacementsByModule } from '../profile';
import { loadsAtOnce, type SiteGraph, type SiteModule } from '../graph';
import { explainPlan } from './explanation';
import { Assignment, LEAST_GAIN } from './assignment';
import { costModelOf, type BundleCandidate, type CostModel } from './file';
import { nameBundles } from './names';
import { ModuleGroups, type ModuleGroup, type AdaptOptions } from './module-groups';
import { restorePlan } from './previous-plan';
import { Search } from './search';
import type { Adaptation } from './types';
import { type NamesByModule } from './types';

export function adapt(site: SiteGraph, terms: AdaptOptions): Adaptation {
  const { settings, replans } = terms.request;
  const precedent = restorePlan(site, terms);
  if (replans === 'never' && precedent.binds) {
    return { placements: toPlacements(precedent.names), leftToPages: new Set() };
  }

  const market = costModelOf(site, terms.request);
  const parts = new ModuleGroups(site, market.audience, { ...terms, settled: precedent.settled });
  const planner = new Planner(site, parts, market, settings.firstParty === 'libraries');

  let names = precedent.binds ? precedent.names : nameBundles(planner.best, precedent.names);
  let changing = precedent.binds ? precedent.changing : new Set<string>();
  let before: number | undefined;
  for (;;) {
    const plan = planner.arrange(names);
    if (precedent.binds) before ??= plan.total();
    if (!planner.improve(plan, names, changing) && changing.size === 0) {
      const explanation = explainPlan(plan, planner.best, before);
      const left = plan.parts.filter((part) => !plan.placeOf(part));
      return {
        placements: toPlacements(nameBundles(plan, names)),
        leftToPages: new Set(left.flatMap(({ modules }) => modules)),
        explanation,
      };
    }
    [names, changing] = [nameBundles(plan, names), new Set()];
  }
}

const toPlacements = (names: NamesByModule): PlacementsByModule =>
  new Map(
    [...names].map(([module, group]) => [
      module,
      { group, weight: groupWeight(group) + (module.mark.weight ?? 0) },
    ]),
  );

class Planner {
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
    const nameOf = (
      part: ModuleGroup,
      module = part.modules[0] as SiteModule,
    ): string | undefined => {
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
        const name = wanted.get(part.modules[0] as SiteModule);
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
      const part = edge.active && loadsAtOnce(edge) ? partsByModule.get(edge.target) : undefined;
      if (!part || plan.placeOf(part) || part.demand.key !== importer.demand.key) continue;
      if (plan.attempt(() => plan.move(part, bundle))) grown.add(bundle);
    }
  }
  return grown;
}
