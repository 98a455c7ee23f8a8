/**
 * Finds the entries and pages that would need each module, once its importers are in bundles.
 *
 * That is more than need it now. Every page gets the same code from a bundle, so a page that loads
 * a member loads all that the member imports for any page. Mostly that is a helper or two;
 * `pulled-in.ts` deals with the cases where it is a large library.
 */
import { compareText } from '../../shared/compare';
import { loadsCodeSync, loadsOnPage, type SiteGraph, type SiteModule } from '../graph';
import {
  addEntries,
  byName,
  spreadEntries,
  withDependencies,
  type EntriesByModule,
} from '../pages';
import { findPulledIn } from './pulled-in';
import type { PageSet, TrafficModel } from './traffic-model';

export interface PageUsage {
  /** Identifies this usage. Modules with the same entries and pages have the same key. */
  key: number;
  /** The entries whose files hold the module if no bundle does, by position. */
  entryPositions: number[];
  /** The pages that load it at start. */
  initialPages: PageSet;
  /** Those pages, and the ones whose lazy code would download its bundle. */
  pages: PageSet;
}

export interface PageUsages {
  of: (module: SiteModule) => PageUsage;
  /**
   * The modules that must stay in the pages, each with the import that it would pull into others.
   */
  pulledInByModule: Map<SiteModule, SiteModule>;
}

/** `modules` are in the order of their keys. `mayMove` is true of those that a bundle may get. */
export function findPageUsages(
  site: SiteGraph,
  modules: SiteModule[],
  { traffic, mayMove }: { traffic: TrafficModel; mayMove: (module: SiteModule) => boolean },
): PageUsages {
  const usageOf = createUsageOf(site, traffic);
  const shareOf = (entries: bigint): number =>
    traffic.shareOf(usageOf(entries, entries).initialPages);
  const pulledInByModule = findPulledIn(site, modules, { shareOf, mayMove });

  const initialEntries = new Map(modules.map((module) => [module, module.startedBy]));
  spreadEntries(initialEntries, loadsCodeSync, (module, entries) =>
    mayMove(module) && !pulledInByModule.has(module) ? entries : entries & ~module.startedBy,
  );
  const allEntries = new Map(initialEntries);
  if (site.modules.some(({ imports }) => imports.some(({ kind }) => kind === 'lazy'))) {
    spreadLazily(allEntries);
  }
  return {
    of: (module) => usageOf(initialEntries.get(module) ?? 0n, allEntries.get(module) ?? 0n),
    pulledInByModule,
  };
}

function spreadLazily(allEntries: EntriesByModule): void {
  const later: EntriesByModule = new Map();
  for (const [{ imports }, entries] of allEntries) {
    for (const { kind, active, target } of imports) {
      if (kind === 'lazy' && active) addEntries(later, target, entries);
    }
  }
  spreadEntries(later, (edge) => loadsOnPage(edge) && !edge.stylesOnly);
  for (const [module, entries] of later) addEntries(allEntries, module, entries);
}

/** Returns a memoized function from a module's entries, at start and in all, to its page usage. */
function createUsageOf(
  { entries }: SiteGraph,
  traffic: TrafficModel,
): (initialEntries: bigint, allEntries: bigint) => PageUsage {
  const positions = new Map(entries.map((entry, position) => [entry, position]));
  const entriesByName = byName(entries);
  const ancestors = entries.map(({ dependOn }) =>
    withDependencies(dependOn, entriesByName).map((entry) => positions.get(entry) ?? 0),
  );
  // Sorted by name, so that the config's order of entries cannot change a floating-point sum.
  const inNameOrder = entries
    .filter(({ selfContained }) => !selfContained)
    .sort((a, b) => compareText(a.name, b.name))
    .map((entry) => positions.get(entry) ?? 0);
  const ranks = new Map(inNameOrder.map((position, rank) => [position, rank]));
  const entryPositionsOf = (bits: bigint): number[] => {
    const digits = bits.toString(2);
    const has = (position: number): boolean => digits[digits.length - 1 - position] === '1';
    const entryPositions: number[] = [];
    for (let at = digits.indexOf('1'); at >= 0; at = digits.indexOf('1', at + 1)) {
      const position = digits.length - 1 - at;
      if (ranks.has(position) && !ancestors[position]?.some(has)) entryPositions.push(position);
    }
    return entryPositions.sort((a, b) => (ranks.get(a) ?? 0) - (ranks.get(b) ?? 0));
  };

  // Keyed by strings: a Map hashes a bigint by its lowest bits, and many of these share them.
  const usagesByBits = new Map<string, PageUsage>();
  const usagesByDescription = new Map<string, PageUsage>();
  return (initialEntries, allEntries) => {
    const bits =
      initialEntries.toString(32) +
      (allEntries === initialEntries ? '' : ` ${allEntries.toString(32)}`);
    let pageUsage = usagesByBits.get(bits);
    if (pageUsage) return pageUsage;
    const entryPositions = entryPositionsOf(initialEntries);
    const initialPages = traffic.pagesOf(entryPositions);
    const pages =
      allEntries === initialEntries ? initialPages : traffic.pagesOf(entryPositionsOf(allEntries));
    const description = `${entryPositions.join()} ${pages.join()}`;
    pageUsage = usagesByDescription.get(description) ?? {
      key: usagesByDescription.size,
      entryPositions,
      initialPages,
      pages,
    };
    usagesByDescription.set(description, pageUsage);
    usagesByBits.set(bits, pageUsage);
    return pageUsage;
  };
}
