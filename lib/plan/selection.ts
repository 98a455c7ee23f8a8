/** Selects a group for each module: by the rules first, then by language, then by the profile. */
import { bundleName, holdsLibraries, LIBRARIES, localeOf } from '../shared/names/groups';
import { planAdaptively } from './adaptive';
import { startsFromPrevious } from './adaptive/previous-plan';
import type { AdaptivePlan } from './adaptive/types';
import type { SiteGraph, SiteModule } from './graph';
import { placeLanguages } from './locales';
import { previousKeys } from './previous-bundles';
import { addByProfile, placeByRules, type Eligible, type PlacementsByModule } from './profile';
import type { PlanOptions } from './types';

export interface Selection {
  placements: PlacementsByModule;
  /** Whether a previous bundle may still hold a module. */
  eligible: Eligible;
  adaptivePlan?: AdaptivePlan;
}

export const isAdaptive = ({ mode, settings }: PlanOptions): boolean =>
  mode === 'learn' && settings.profile === 'adaptive';

/** Whether the planner will read the graph's `sizes`. */
export const needsSizes = (options: PlanOptions): boolean =>
  isAdaptive(options) && !(options.replans === 'never' && startsFromPrevious(options));

export function selectModules(
  site: SiteGraph,
  options: PlanOptions,
  eligible: Eligible,
): Selection {
  const selection = selectByProfile(site, options, eligible);
  // A used module that no longer belongs to a language must leave that language's bundle. Otherwise
  // a page that imports it would download all the translations too.
  const inLanguages = previousKeys(options.previous, localeOf);
  const hasLeft = (module: SiteModule): boolean =>
    module.used && inLanguages.has(module.key) && !selection.placements.has(module);
  return { ...selection, eligible: (module) => selection.eligible(module) && !hasLeft(module) };
}

function selectByProfile(site: SiteGraph, options: PlanOptions, eligible: Eligible): Selection {
  if (!isAdaptive(options)) return { placements: placeByCount(site, options, eligible), eligible };

  const placements = placeByConfig(site, options, eligible);
  const adaptivePlan =
    options.adaptivePlan ?? planAdaptively(site, { options, eligible, placed: placements });
  const sharedVendor = options.hasSharedVendor
    ? options.previous?.bundles.get(bundleName(LIBRARIES))
    : undefined;
  for (const [module, placement] of adaptivePlan.placements) {
    const isUnplaced =
      eligible(module) && !placements.has(module) && !sharedVendor?.modules.has(module.key);
    if (isUnplaced) placements.set(module, placement);
  }
  return {
    placements,
    eligible: (module) =>
      eligible(module) &&
      (!adaptivePlan.leftToPages.has(module) || Boolean(sharedVendor?.modules.has(module.key))),
    adaptivePlan,
  };
}

/** Places modules by how many pages load them, as the profiles `shared` and `all` do. */
export function placeByCount(
  site: SiteGraph,
  options: PlanOptions,
  eligible: Eligible,
): PlacementsByModule {
  const placements = placeByConfig(site, options, eligible);
  if (options.mode !== 'learn') return placements;
  addByProfile(placements, site, {
    ...options,
    eligible,
    previousLibraryKeys: previousLibraryKeys(options),
  });
  return placements;
}

function placeByConfig(
  site: SiteGraph,
  options: PlanOptions,
  eligible: Eligible,
): PlacementsByModule {
  return new Map([
    ...placeByRules(site, eligible),
    ...placeLanguages(site, options, eligible, previousLibraryKeys(options)),
  ]);
}

const previousLibraryKeys = ({ previous }: PlanOptions): Set<string> =>
  previousKeys(previous, holdsLibraries);
