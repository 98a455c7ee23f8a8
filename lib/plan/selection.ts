/** Where this build wants each module: the rules first, then the languages, then the profile. */
import { bundleName, holdsLibraries, LIBRARIES, localeOf } from '../shared/names/groups';
import { adapt } from './adaptive';
import { startsFromPrevious } from './adaptive/previous-plan';
import type { Adaptation } from './adaptive/types';
import { placeLanguages } from './locales';
import { previousKeys } from './previous-bundles';
import { addByProfile, placeByRules, type Eligible, type PlacementsByModule } from './profile';
import type { SiteGraph, SiteModule } from './graph';
import type { PlanOptions } from './types';

export interface Selection {
  placements: PlacementsByModule;
  /** Whether a remembered bundle may still hold a module. */
  eligible: Eligible;
  adaptation?: Adaptation;
}

export const isAdaptive = ({ mode, settings }: PlanOptions): boolean =>
  mode === 'learn' && settings.profile === 'adaptive';

/** Whether the planner will read the graph's `sizes`. */
export const needsSizes = (options: PlanOptions): boolean =>
  isAdaptive(options) && !(options.replans === 'never' && startsFromPrevious(options));

export function choose(site: SiteGraph, request: PlanOptions, eligible: Eligible): Selection {
  const choice = chooseByProfile(site, request, eligible);
  // A language's bundle keeps nothing in use by habit: whoever uses it would fetch all the rest.
  const inLanguages = previousKeys(request.remembered, localeOf);
  const hasLeft = (module: SiteModule): boolean =>
    module.used && inLanguages.has(module.key) && !choice.placements.has(module);
  return { ...choice, eligible: (module) => choice.eligible(module) && !hasLeft(module) };
}

function chooseByProfile(site: SiteGraph, request: PlanOptions, eligible: Eligible): Selection {
  if (!isAdaptive(request)) return { placements: placeByCount(site, request, eligible), eligible };

  const placements = placeAsTold(site, request, eligible);
  const adaptation = request.adaptation ?? adapt(site, { request, eligible, placed: placements });
  const pool = request.hasSharedVendor
    ? request.remembered?.bundles.get(bundleName(LIBRARIES))
    : undefined;
  for (const [module, placement] of adaptation.placements) {
    const isFree = eligible(module) && !placements.has(module) && !pool?.modules.has(module.key);
    if (isFree) placements.set(module, placement);
  }
  return {
    placements,
    eligible: (module) =>
      eligible(module) &&
      (!adaptation.leftToPages.has(module) || Boolean(pool?.modules.has(module.key))),
    adaptation,
  };
}

/** As the profiles `shared` and `all` do. */
export function placeByCount(
  site: SiteGraph,
  request: PlanOptions,
  eligible: Eligible,
): PlacementsByModule {
  const placements = placeAsTold(site, request, eligible);
  if (request.mode !== 'learn') return placements;
  addByProfile(placements, site, { ...request, eligible, settled: previousLibraryKeys(request) });
  return placements;
}

function placeAsTold(
  site: SiteGraph,
  request: PlanOptions,
  eligible: Eligible,
): PlacementsByModule {
  return new Map([
    ...placeByRules(site, eligible),
    ...placeLanguages(site, request, eligible, previousLibraryKeys(request)),
  ]);
}

const previousLibraryKeys = ({ remembered }: PlanOptions): Set<string> =>
  previousKeys(remembered, holdsLibraries);
