/**
 * Decides which translations of one language can share a bundle without making a page load more.
 *
 * A page that needs one member of a bundle downloads them all. A *load* is what starts a download:
 * an entry's start, or an `import()`. Translations may share a bundle if no load gets more than
 * `SPARE_BYTES` that it did not have, and no entry starts with code that was lazy.
 */
import { byKey } from '../shared/compare';
import { groupBy } from '../shared/maps';
import { covers } from '../shared/names/export-paths';
import {
  indexImporters,
  loadsCodeSync,
  loadsOnPage,
  pathsUsedBy,
  reachableFrom,
  withImporters,
  type Language,
  type SiteEntry,
  type SiteGraph,
  type SiteModule,
} from './graph';
import {
  addEntries,
  byName,
  entriesAt,
  entryBitsOf,
  spreadEntries,
  withDependencies,
  type EntriesByModule,
} from './pages';

/** What a load may fetch beyond its needs, in bytes of source: about the cost of a request. */
const SPARE_BYTES = 2000;

export interface Translation extends Language {
  /** The size of its source. */
  bytes?: number;
  /** Whether the code puts it in one lazy chunk with many other languages. */
  isAmongMany?: boolean;
}

export const translationOf = ({ language }: SiteModule): Translation | undefined => language;

/** A module of unknown size counts as too large to download unused. */
const bytesOf = (module: SiteModule): number => translationOf(module)?.bytes ?? Infinity;

interface LanguageLoad {
  /** Whether this load would download the module's bundle. */
  needs(module: SiteModule): boolean;
  /** The bytes that the module would add to this load. `Infinity` if it must not be added. */
  wastedBytes(module: SiteModule): number;
}

export class LanguageLoads {
  private readonly starts: LanguageLoad[];
  private readonly lazyByModule: Map<SiteModule, LanguageLoad[]>;
  private readonly importers: Map<SiteModule, SiteModule[]>;
  /** The entries that would load a module at start, if its importers were in bundles. */
  private readonly initialEntries: EntriesByModule = new Map();
  /** Those entries, and the ones that may load it lazily. */
  private readonly allEntries: EntriesByModule;

  /** `reached` is all that pages may load. */
  constructor(
    private readonly site: SiteGraph,
    reached: Set<SiteModule>,
  ) {
    const entries = site.entries.filter(({ selfContained }) => !selfContained);
    for (const entry of entries) {
      const bit = entryBitsOf([entry], site);
      for (const each of entry.modules) addEntries(this.initialEntries, each, bit);
    }
    this.allEntries = new Map(this.initialEntries);
    spreadEntries(this.initialEntries, loadsCodeSync);
    spreadEntries(this.allEntries, loadsOnPage);
    this.importers = indexImporters([...reached]);

    const translations = [...reached].filter(({ language }) => language);
    const leadToLanguages = withImporters(translations, this.importers);
    const importingEntries: EntriesByModule = new Map();
    for (const importer of leadToLanguages) {
      for (const { kind, active, target } of importer.imports) {
        if (kind !== 'lazy' || !active || !leadToLanguages.has(target)) continue;
        addEntries(importingEntries, target, entriesAt(this.allEntries, importer));
      }
    }
    const entriesByName = byName(site.entries);
    this.starts = entries.map((entry) =>
      this.startOf(entry, withDependencies([entry.name], entriesByName)),
    );
    this.lazyByModule = groupBy(
      [...importingEntries].flatMap(([target, importing]): [SiteModule, LanguageLoad][] => {
        const imported = reachableFrom([target], loadsCodeSync);
        const load = lazyLoad(imported, importing);
        return [...imported].flatMap((module) => (module.language ? [[module, load]] : []));
      }),
    );
  }

  /**
   * The `candidates` that can join `forced`, which the config has put in the bundle. If not all
   * can, previous members come first, and then those that most pages load at start.
   */
  select(
    candidates: SiteModule[],
    forced: SiteModule[],
    wasMember: (module: SiteModule) => boolean,
  ): SiteModule[] {
    const movable = candidates.filter(movesAlone).sort(byKey);
    const affected = this.needing(movable);
    const pattern = (module: SiteModule): string =>
      `${module.startedBy} ${affected.map((load) => Number(load.needs(module))).join('')}`;
    const sets = [...groupBy(movable.map((module) => [pattern(module), module])).values()];

    // If a package loads `fr/cart.json` and `fr/help.json` by separate `import()` calls, neither is
    // the whole language, so neither joins.
    const lazy = sets.flat().filter(({ pageCount }) => pageCount === 0);
    const hasSeparateSibling = (module: SiteModule): boolean => {
      const own = affected.filter((load) => load.needs(module));
      return lazy.some(
        (other) =>
          other.packageLabel === module.packageLabel && !own.some((load) => load.needs(other)),
      );
    };
    const rank = (set: SiteModule[]): number =>
      (set.some(wasMember) ? this.site.pages.length + 1 : 0) + (set[0]?.pageCount ?? 0);

    const chosen: SiteModule[] = [];
    for (const set of sets.sort((a, b) => rank(b) - rank(a))) {
      const joining = set.filter((module) => module.pageCount > 0 || !hasSeparateSibling(module));
      if (joining.length > 0 && this.allows([...chosen, ...joining], forced))
        chosen.push(...joining);
    }
    return chosen;
  }

  /** Whether a bundle may hold `members` besides `forced`. */
  allows(members: SiteModule[], forced: SiteModule[]): boolean {
    return this.needing([...members, ...forced]).every((load) => {
      // A load that needs one forced module accepts them all. For any other load they are waste.
      const fetched = forced.some((each) => load.needs(each)) ? members : [...members, ...forced];
      return fetched.reduce((sum, module) => sum + load.wastedBytes(module), 0) <= SPARE_BYTES;
    });
  }

  private needing(modules: SiteModule[]): LanguageLoad[] {
    const lazy = new Set(modules.flatMap((module) => this.lazyByModule.get(module) ?? []));
    return [...this.starts, ...lazy].filter((load) => modules.some((each) => load.needs(each)));
  }

  /** `chain` has the entry and those that it depends on. */
  private startOf(entry: SiteEntry, chain: SiteEntry[]): LanguageLoad {
    const { site } = this;
    const [own, before] = [entryBitsOf([entry], site), entryBitsOf(chain, site, true)];
    const onSamePages = site.pages
      .filter(({ entries }) => entries.includes(entry))
      .reduce((bits, { entries }) => bits | entryBitsOf(entries, site), before);
    return {
      needs: (module) => (entriesAt(this.initialEntries, module) & own) !== 0n,
      wastedBytes: (module) => {
        if (module.startedBy & before)
          return this.usesAll(module, onSamePages) ? 0 : bytesOf(module);
        const later = entriesAt(this.allEntries, module) & ~module.startedBy & onSamePages;
        return module.pageCount === 0 || later ? Infinity : bytesOf(module);
      },
    };
  }

  /** Whether `entries` use every export that others do. A bundle has the exports of all pages. */
  private usesAll(module: SiteModule, entries: bigint): boolean {
    const importers = this.importers.get(module) ?? [];
    const others = importers.filter((each) => !(entriesAt(this.allEntries, each) & entries));
    if (others.length === 0 || !module.language) return true;
    const own = importers.filter((each) => entriesAt(this.allEntries, each) & entries);
    const used = new Set(pathsUsedBy(own, module));
    // The default export of a JSON file is all of it.
    if (module.key.endsWith('.json') && used.has('default')) return true;
    return pathsUsedBy(others, module).every((path) => covers(used, path));
  }
}

/** `entries` are those whose code may run the `import()`. */
function lazyLoad(imported: Set<SiteModule>, entries: bigint): LanguageLoad {
  const isLoadedAlready = ({ startedBy }: SiteModule): boolean => (startedBy & entries) === entries;
  return {
    needs: (module) => imported.has(module) && !isLoadedAlready(module),
    wastedBytes: (module) =>
      imported.has(module) || isLoadedAlready(module) ? 0 : bytesOf(module),
  };
}

/** False if, in a bundle, it would make some page load what it imports only for other pages. */
function movesAlone(module: SiteModule): boolean {
  const { startedBy } = module;
  if (startedBy === 0n) return true;
  return [...reachableFrom([module], loadsCodeSync)].every(
    (each) => (each.startedBy & startedBy) === startedBy,
  );
}
