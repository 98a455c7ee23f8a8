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
import type { SiteGraph } from '../graph';
import { placementIn, type PlacementsByModule } from '../profile';
import { CostModel } from './cost-model';
import { explainPlan } from './explanation';
import { ModuleGroups, type AdaptOptions } from './module-groups';
import { nameBundles } from './names';
import { Planner } from './planner';
import { restorePlan } from './previous-plan';
import type { Adaptation, NamesByModule } from './types';

export function adapt(site: SiteGraph, terms: AdaptOptions): Adaptation {
  const { settings, replans } = terms.request;
  const precedent = restorePlan(site, terms);
  if (replans === 'never' && precedent.binds) {
    return { placements: toPlacements(precedent.names), leftToPages: new Set() };
  }

  const market = new CostModel(site, terms.request);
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
  new Map([...names].map(([module, group]) => [module, placementIn(group, module.mark.weight)]));
