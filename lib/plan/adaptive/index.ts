/**
 * The adaptive profile: finds the bundles that cost the average visit least.
 *
 * A visit's *cost* is its gzipped bytes, plus `requestCost` for each request. A first visit
 * downloads each file that its pages need. A returning visit downloads the files that it did not
 * need last time, and those that have changed since. So a file's cost follows from three numbers:
 * its bytes, the *share* of page views that need it, and its *rate* of change. A plan's cost is the
 * sum over its files (`cost-model.ts`).
 *
 * Modules that the same entries load, and that change at a similar rate, form a *module group*
 * (`module-groups.ts`). The search assigns each module group to a bundle, or leaves it in the
 * pages' own files, where it takes no request but is downloaded once for each entry. Putting two
 * module groups in one bundle saves a request, and costs in two ways: the pages of each download
 * the other's bytes, and a change of either invalidates both.
 *
 * Take a framework of 40 kB on all ten pages, a date picker of 3 kB on five, and a map of 60 kB on
 * one. A visit of three pages would download the framework three times, so it gets a bundle. Three
 * visits in four need the picker, and for the fourth 3 kB cost less than a request, so the picker
 * joins that bundle. The map would be wasted on three visits in four, and alone in a bundle it
 * would add a request and save nothing. It stays in its page, until that page is edited so often
 * that the map is better cached apart.
 *
 * Moving one module group at a time never creates a bundle, since no single one pays for the
 * request. Merging the best pair of files again and again does create bundles, but takes quadratic
 * time, and cannot take a module group back out. So the search (`search.ts`) also tries compound
 * moves: it gives one module group a new bundle and lets others follow, it merges two bundles, or
 * it removes one. A move that does not lower the cost is undone. The search ends when a round gains
 * nothing.
 *
 * The best plan for today would move something after most edits, and each move makes everyone who
 * has cached the bundle download it again. So the search starts from the previous plan, and
 * changing a bundle is charged an *invalidation cost*: that download, spread over the next few
 * visits (`assignment.ts`). A bundle that changes anyway is not charged. Nor is a page's own file,
 * since the move is usually caused by an edit of that page.
 *
 * The next build will search from this build's result, and must find nothing to move. So this build
 * repeats that search itself, until it finds nothing.
 */
import type { SiteGraph } from '../graph';
import { placementIn, type PlacementsByModule } from '../profile';
import { CostModel } from './cost-model';
import { explainPlan } from './explanation';
import { ModuleGroups, type AdaptiveContext } from './module-groups';
import { nameBundles } from './names';
import { Planner } from './planner';
import { restorePlan } from './previous-plan';
import type { AdaptivePlan, NamesByModule } from './types';

export function planAdaptively(site: SiteGraph, context: AdaptiveContext): AdaptivePlan {
  const { settings, replans } = context.options;
  const previousPlan = restorePlan(site, context);
  if (replans === 'never' && previousPlan.isStartingPoint) {
    return { placements: toPlacements(previousPlan.names), leftToPages: new Set() };
  }

  const costModel = new CostModel(site, context.options);
  const moduleGroups = new ModuleGroups(site, costModel.traffic, {
    ...context,
    unchanged: previousPlan.unchanged,
  });
  const planner = new Planner(site, moduleGroups, costModel, settings.firstParty === 'libraries');

  let names = previousPlan.isStartingPoint
    ? previousPlan.names
    : nameBundles(planner.best, previousPlan.names);
  let changing = previousPlan.isStartingPoint ? previousPlan.changing : new Set<string>();
  let before: number | undefined;
  for (;;) {
    const plan = planner.assign(names);
    if (previousPlan.isStartingPoint) before ??= plan.total();
    if (!planner.improve(plan, names, changing) && changing.size === 0) {
      const explanation = explainPlan(plan, planner.best, before);
      const left = plan.moduleGroups.filter((moduleGroup) => !plan.destinationOf(moduleGroup));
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
  new Map([...names].map(([module, group]) => [module, placementIn(group, module.mark.weight)]));
