/** Selects a group for each module: by the rules first, then by language, then by the profile. */
import { bundleName, holdsLibraries, LIBRARIES, localeOf } from '../shared/names/groups';
import { planAdaptively } from './adaptive';
import { startsFromPrevious } from './adaptive/previous-plan';
import type { AdaptivePlan } from './adaptive/types';
import { placeLanguages } from './locales';
import { previousKeys } from './previous-bundles';
import { addByProfile, placeByRules, type Eligible, type PlacementsByModule } from './profile';
import type { SiteGraph, SiteModule } from './graph';
import type { PlanOptions } from './types';

export interface Selection {
  placements: PlacementsByModule;
  /** Whether a previous bundle may still hold a module. */
  eligible: Eligible;
  adaptation?: AdaptivePlan;
}

export const isAdaptive = ({ mode, settings }: PlanOptions): boolean =>
  mode === 'learn' && settings.profile === 'adaptive';

/** Whether the planner will read the graph's `sizes`. */
export const needsSizes = (options: PlanOptions): boolean =>
  isAdaptive(options) && !(options.replans === 'never' && startsFromPrevious(options));

export function choose(site: SiteGraph, request: PlanOptions, eligible: Eligible): Selection {
  const selection = selectByProfile(site, request, eligible);
  // A used module that no longer belongs to a language must leave that language's bundle. Otherwise
  // a page that imports it would download all the translations too.
  const inLanguages = previousKeys(request.remembered, localeOf);
  const hasLeft = (module: SiteModule): boolean =>
    module.used && inLanguages.has(module.key) && !selection.placements.has(module);
  return { ...selection, eligible: (module) => selection.eligible(module) && !hasLeft(module) };
}

function selectByProfile(site: SiteGraph, request: PlanOptions, eligible: Eligible): Selection {
  if (!isAdaptive(request)) return { placements: placeByCount(site, request, eligible), eligible };

  const placements = placeByConfig(site, request, eligible);
  const adaptation =
    request.adaptation ?? planAdaptively(site, { request, eligible, placed: placements });
  const sharedVendor = request.hasSharedVendor
    ? request.remembered?.bundles.get(bundleName(LIBRARIES))
    : undefined;
  for (const [module, placement] of adaptation.placements) {
    const isUnplaced =
      eligible(module) && !placements.has(module) && !sharedVendor?.modules.has(module.key);
    if (isUnplaced) placements.set(module, placement);
  }
  return {
    placements,
    eligible: (module) =>
      eligible(module) &&
      (!adaptation.leftToPages.has(module) || Boolean(sharedVendor?.modules.has(module.key))),
    adaptation,
  };
}

/** Places modules by how many pages load them, as the profiles `shared` and `all` do. */
export function placeByCount(
  site: SiteGraph,
  request: PlanOptions,
  eligible: Eligible,
): PlacementsByModule {
  const placements = placeByConfig(site, request, eligible);
  if (request.mode !== 'learn') return placements;
  addByProfile(placements, site, {
    ...request,
    eligible,
    previousLibraryKeys: previousLibraryKeys(request),
  });
  return placements;
}

function placeByConfig(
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
