/**
 * Every page gets the same code from a bundle. If `utils.js` imports a chart library for one page,
 * sharing `utils.js` would send the library to all its pages. So `utils.js` stays in the pages, and
 * so do its importers, which would keep that export in use.
 */
import { indexImporters, loadsCodeSync, type SiteGraph, type SiteModule } from '../graph';

/** A module that pulls in no more than this many bytes per page view may always be shared. */
const NEGLIGIBLE_BYTES = 500;

interface PullInContext {
  /** The share of page views that load these entries. */
  shareOf: (entries: bigint) => number;
  mayMove: (module: SiteModule) => boolean;
}

/** The modules that must stay in the pages, each with the largest import that it would pull in. */
export function findPulledIn(
  site: SiteGraph,
  modules: SiteModule[],
  { shareOf, mayMove }: PullInContext,
): Map<SiteModule, SiteModule> {
  const pulledInByModule = new Map<SiteModule, SiteModule>();
  const bytesOf = (module: SiteModule): number => site.sizes.get(module)?.compressed ?? 0;
  let importersByModule: Map<SiteModule, SiteModule[]> | undefined;

  for (const module of modules) {
    const { startedBy } = module;
    if (!mayMove(module) || pulledInByModule.has(module)) continue;
    const pulledIn = new Set([module]);
    let [waste, heaviest] = [0, module];
    for (const { imports } of pulledIn) {
      for (const edge of imports) {
        const { target } = edge;
        const both = target.startedBy | startedBy;
        if (both === target.startedBy || !loadsCodeSync(edge) || pulledIn.has(target)) continue;
        pulledIn.add(target);
        waste += bytesOf(target) * (shareOf(both) - shareOf(target.startedBy));
        if (heaviest === module || bytesOf(target) > bytesOf(heaviest)) heaviest = target;
      }
    }
    if (waste <= NEGLIGIBLE_BYTES) continue;

    // Leaving a module in the pages costs about one more download of it. Compare that with the
    // waste.
    importersByModule ??= indexImporters(modules);
    const staying = new Set([module]);
    for (const each of staying) {
      if (!pulledInByModule.has(each)) waste -= bytesOf(each) * shareOf(each.startedBy);
      if (waste <= 0) break;
      for (const importer of importersByModule.get(each) ?? []) {
        if (mayMove(importer)) staying.add(importer);
      }
    }
    if (waste > 0)
      for (const each of staying)
        pulledInByModule.set(each, pulledInByModule.get(each) ?? heaviest);
  }
  return pulledInByModule;
}
