import { compareText } from '../shared/compare';
import { groupWeight, isNamedGroup, LIBRARIES, localeOf } from '../shared/names/groups';
import type { Settings } from '../state/types';
import { loadsCodeSync, type SiteGraph, type SiteModule } from './graph';

export interface Placement {
  group: string;
  weight: number;
}

export type PlacementsByModule = Map<SiteModule, Placement>;
export type Eligible = (module: SiteModule) => boolean;

export const placementIn = (group: string, weight = 0): Placement => ({
  group,
  weight: groupWeight(group) + weight,
});

/** The group that a profile may put the module in, if no rule says otherwise. */
export const defaultGroupOf = (
  { packageLabel }: SiteModule,
  { firstParty }: Settings,
): string | undefined => (packageLabel ? LIBRARIES : firstParty) || undefined;

/** The modules that rules and loader marks put in a group. Lazy code stays lazy, even if marked. */
export function placeByRules(site: SiteGraph, eligible: Eligible): PlacementsByModule {
  const placements: PlacementsByModule = new Map();
  for (const module of site.modules) {
    const { group, weight } = module.mark;
    if (group && module.pageCount > 0 && eligible(module)) {
      placements.set(module, placementIn(group, weight));
    }
  }
  return placements;
}

interface ProfileOptions {
  settings: Settings;
  eligible: Eligible;
  /** Moving one of these modules to a named group would invalidate both bundles. */
  previousLibraryKeys: ReadonlySet<string>;
}

/** Places the modules that enough pages load, and then what the placed modules import. */
export function addByProfile(
  placements: PlacementsByModule,
  site: SiteGraph,
  { settings, eligible, previousLibraryKeys }: ProfileOptions,
): void {
  const threshold = pageThreshold(settings.minPages, site.pages.length);

  for (const module of site.modules) {
    const group = defaultGroupOf(module, settings);
    const needed = module.packageLabel && settings.profile === 'all' ? 1 : threshold;
    if (group && module.pageCount >= needed && eligible(module) && !placements.has(module)) {
      placements.set(module, placementIn(group, module.mark.weight));
    }
  }

  // Every page gets the same code for a member, and so loads all that the member imports.
  const queue = [...placements].sort(
    ([a, first], [b, second]) => first.weight - second.weight || compareText(a.key, b.key),
  );
  for (const [importer, placement] of queue) {
    // A language may be lazy, and must not make its imports load at start.
    if (localeOf(placement.group)) continue;
    for (const edge of importer.imports) {
      const { target } = edge;
      if (!loadsCodeSync(edge) || placements.has(target) || !eligible(target)) continue;
      const group = target.mark.group ?? defaultGroupOf(target, settings);
      if (!group) continue;
      const followsImporter =
        isNamedGroup(placement.group) &&
        target.mark.group === undefined &&
        !previousLibraryKeys.has(target.key);
      const added = followsImporter ? placement : placementIn(group, target.mark.weight);
      placements.set(target, added);
      queue.push([target, added]);
    }
  }
}

export function pageThreshold(minPages: number, pageCount: number): number {
  if (minPages >= 1) return minPages;
  // 0.07 * 100 is 7.000000000000001.
  return Math.max(1, Math.ceil(minPages * pageCount - 1e-9));
}
