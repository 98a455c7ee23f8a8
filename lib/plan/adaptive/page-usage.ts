/**
 * Which entries would need each module, once the modules that import it are in bundles.
 *
 * That is more than need it now. A bundle has one text for all pages, so each page that loads a
 * member loads all that the member imports for any page. Mostly that is a helper or two. But a
 * shared `utils.js` may import a chart library for the sake of one page. Then `utils.js` must stay
 * where it is, and so must its importers, which would keep that export in use.
 */
import {
  addEntries,
  byName,
  spreadEntries,
  withDependencies,
  type EntriesByModule,
} from '../pages';
import { loadsCodeSync, loadsOnPage, type SiteGraph, type SiteModule } from '../graph';
import { findDragging } from './pulled-in';
import type { TrafficModel, PageSet } from './traffic-model';

export interface PageUsage {
  /** The same for all the modules with this demand. */
  key: number;
  /** The entries whose files hold the module if no bundle does, by position. */
  holders: number[];
  /** The pages that load it at start. */
  starting: PageSet;
  /** Those, and the pages whose lazy code would fetch its bundle. */
  pages: PageSet;
}

export interface Demands {
  of: (module: SiteModule) => PageUsage;
  /** The modules that must stay, each with the import that it would drag to other pages. */
  dragging: Map<SiteModule, SiteModule>;
}

/** `modules` are in the order of their keys. `mayMove` is true of those that a bundle may get. */
export function findDemands(
  site: SiteGraph,
  modules: SiteModule[],
  { audience, mayMove }: { audience: TrafficModel; mayMove: (module: SiteModule) => boolean },
): Demands {
  const describe = describer(site, audience);
  const shareOf = (entries: bigint): number =>
    audience.shareOf(describe(entries, entries).starting);
  const dragging = findDragging(site, modules, { shareOf, mayMove });

  const starters = new Map(modules.map((module) => [module, module.startedBy]));
  spreadEntries(starters, loadsCodeSync, (module, entries) =>
    mayMove(module) && !dragging.has(module) ? entries : entries & ~module.startedBy,
  );
  const users = new Map(starters);
  if (site.modules.some(({ imports }) => imports.some(({ kind }) => kind === 'lazy'))) {
    spreadLazily(users);
  }
  return {
    of: (module) => describe(starters.get(module) ?? 0n, users.get(module) ?? 0n),
    dragging,
  };
}

function spreadLazily(users: EntriesByModule): void {
  const later: EntriesByModule = new Map();
  for (const [{ imports }, entries] of users) {
    for (const { kind, active, target } of imports) {
      if (kind === 'lazy' && active) addEntries(later, target, entries);
    }
  }
  spreadEntries(later, (edge) => loadsOnPage(edge) && !edge.stylesOnly);
  for (const [module, entries] of later) addEntries(users, module, entries);
}

/** Returns a function from the entries that start with a module, and all that use it, to its demand. */
function describer(
  { entries }: SiteGraph,
  audience: TrafficModel,
): (starters: bigint, users: bigint) => PageUsage {
  const positions = new Map(entries.map((entry, position) => [entry, position]));
  const entriesByName = byName(entries);
  const ancestors = entries.map(({ dependOn }) =>
    withDependencies(dependOn, entriesByName).map((entry) => positions.get(entry) ?? 0),
  );
  // The order of the config must not reach the sums.
  const inNameOrder = entries
    .filter(({ selfContained }) => !selfContained)
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .map((entry) => positions.get(entry) ?? 0);
  const ranks = new Map(inNameOrder.map((position, rank) => [position, rank]));
  const holdersOf = (bits: bigint): number[] => {
    const digits = bits.toString(2);
    const has = (position: number): boolean => digits[digits.length - 1 - position] === '1';
    const holders: number[] = [];
    for (let at = digits.indexOf('1'); at >= 0; at = digits.indexOf('1', at + 1)) {
      const position = digits.length - 1 - at;
      if (ranks.has(position) && !ancestors[position]?.some(has)) holders.push(position);
    }
    return holders.sort((a, b) => (ranks.get(a) ?? 0) - (ranks.get(b) ?? 0));
  };

  // A Map tells big integers apart by their last digits first, which is slow for these.
  const demandsByBits = new Map<string, PageUsage>();
  const demandsByText = new Map<string, PageUsage>();
  return (starters, users) => {
    const bits = starters.toString(32) + (users === starters ? '' : ` ${users.toString(32)}`);
    let demand = demandsByBits.get(bits);
    if (demand) return demand;
    const holders = holdersOf(starters);
    const starting = audience.pagesOf(holders);
    const pages = users === starters ? starting : audience.pagesOf(holdersOf(users));
    const text = `${holders.join()} ${pages.join()}`;
    demand = demandsByText.get(text) ?? { key: demandsByText.size, holders, starting, pages };
    demandsByText.set(text, demand);
    demandsByBits.set(bits, demand);
    return demand;
  };
}
