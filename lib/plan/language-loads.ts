/**
 * Which translations of one language can share a file unnoticed.
 *
 * Whoever needs one member fetches them all. A *load* is what fetches: an entry's start, or an
 * `import()`. Translations may share a file if that gives no load more than a little that it did
 * not have, and gives no start anything that was lazy.
 */
import { groupBy } from '../shared/maps';
import { covers } from '../shared/names/export-paths';
import {
  addEntries,
  byName,
  entriesAt,
  entriesOf,
  spreadEntries,
  withDependencies,
  type EntriesByModule,
} from './pages';
import {
  indexImporters,
  loadsCodeSync,
  loadsOnPage,
  pathsUsedBy,
  reach,
  withImporters,
} from './graph';
import type { Language, SiteGraph, SiteEntry, SiteModule } from './graph';

/** What a load may fetch beyond its needs, in bytes of source: about the cost of a request. */
const SPARE_BYTES = 2000;

export interface Translation extends Language {
  /** Of its source. */
  bytes?: number;
  /** Whether the code asks for one lazy chunk with it and many other languages. */
  isAmongMany?: boolean;
}

export const translationOf = ({ language }: SiteModule): Translation | undefined => language;

/** What has not been measured is never fetched in vain. */
const bytesOf = (module: SiteModule): number => translationOf(module)?.bytes ?? Infinity;

interface LanguageLoad {
  /** Whether it would fetch the module's bundle. */
  needs(module: SiteModule): boolean;
  /** What the module would add to it. */
  waste(module: SiteModule): number;
}

export class LanguageLoads {
  private readonly starts: LanguageLoad[];
  private readonly lazyByModule: Map<SiteModule, LanguageLoad[]>;
  private readonly importers: Map<SiteModule, SiteModule[]>;
  /** The entries that would start with a module if its importers had one text for all pages. */
  private readonly starters: EntriesByModule = new Map();
  /** Those, and the entries that may load it later. */
  private readonly users: EntriesByModule;

  /** `reached` is all that pages may load. */
  constructor(
    private readonly site: SiteGraph,
    reached: Set<SiteModule>,
  ) {
    const entries = site.entries.filter(({ selfContained }) => !selfContained);
    for (const entry of entries) {
      const bit = entriesOf([entry], site);
      for (const each of entry.modules) addEntries(this.starters, each, bit);
    }
    this.users = new Map(this.starters);
    spreadEntries(this.starters, loadsCodeSync);
    spreadEntries(this.users, loadsOnPage);
    this.importers = indexImporters([...reached]);

    const translations = [...reached].filter(({ language }) => language);
    const leadToLanguages = withImporters(translations, this.importers);
    const askers: EntriesByModule = new Map();
    for (const importer of leadToLanguages) {
      for (const { kind, active, target } of importer.imports) {
        if (kind !== 'lazy' || !active || !leadToLanguages.has(target)) continue;
        addEntries(askers, target, entriesAt(this.users, importer));
      }
    }
    const entriesByName = byName(site.entries);
    this.starts = entries.map((entry) =>
      this.startOf(entry, withDependencies([entry.name], entriesByName)),
    );
    this.lazyByModule = groupBy(
      [...askers].flatMap(([target, asking]): [SiteModule, LanguageLoad][] => {
        const imported = reach([target], loadsCodeSync);
        const load = lazyLoad(imported, asking);
        return [...imported].flatMap((module) => (module.language ? [[module, load]] : []));
      }),
    );
  }

  /**
   * Those of `candidates` that can join `asked`, which the config has put in the bundle. Where not
   * all can, those that it held before come first, and then those that most pages start with.
   */
  select(
    candidates: SiteModule[],
    asked: SiteModule[],
    wasMember: (module: SiteModule) => boolean,
  ): SiteModule[] {
    const movable = candidates.filter(movesAlone).sort((a, b) => (a.key < b.key ? -1 : 1));
    const concerned = this.needing(movable);
    const pattern = (module: SiteModule): string =>
      `${module.startedBy} ${concerned.map((load) => Number(load.needs(module))).join('')}`;
    const sets = [...groupBy(movable.map((module) => [pattern(module), module])).values()];

    // No one of a package's lazy namespaces is the language.
    const lazy = sets.flat().filter(({ pageCount }) => pageCount === 0);
    const hasRival = (module: SiteModule): boolean => {
      const own = concerned.filter((load) => load.needs(module));
      return lazy.some(
        (other) =>
          other.packageLabel === module.packageLabel && !own.some((load) => load.needs(other)),
      );
    };
    const rank = (set: SiteModule[]): number =>
      (set.some(wasMember) ? this.site.pages.length + 1 : 0) + (set[0]?.pageCount ?? 0);

    const chosen: SiteModule[] = [];
    for (const set of sets.sort((a, b) => rank(b) - rank(a))) {
      const joining = set.filter((module) => module.pageCount > 0 || !hasRival(module));
      if (joining.length > 0 && this.allow([...chosen, ...joining], asked)) chosen.push(...joining);
    }
    return chosen;
  }

  /** Whether a bundle may hold `members` besides `asked`. */
  allow(members: SiteModule[], asked: SiteModule[]): boolean {
    return this.needing([...members, ...asked]).every((load) => {
      // What the config asks for may cost those who use it, and nobody else.
      const fetched = asked.some((each) => load.needs(each)) ? members : [...members, ...asked];
      return fetched.reduce((sum, module) => sum + load.waste(module), 0) <= SPARE_BYTES;
    });
  }

  private needing(modules: SiteModule[]): LanguageLoad[] {
    const lazy = new Set(modules.flatMap((module) => this.lazyByModule.get(module) ?? []));
    return [...this.starts, ...lazy].filter((load) => modules.some((each) => load.needs(each)));
  }

  /** `chain` has the entry and those that it depends on. */
  private startOf(entry: SiteEntry, chain: SiteEntry[]): LanguageLoad {
    const { site } = this;
    const [own, before] = [entriesOf([entry], site), entriesOf(chain, site, true)];
    const beside = site.pages
      .filter(({ entries }) => entries.includes(entry))
      .reduce((bits, { entries }) => bits | entriesOf(entries, site), before);
    return {
      needs: (module) => (entriesAt(this.starters, module) & own) !== 0n,
      waste: (module) => {
        if (module.startedBy & before) return this.usesAll(module, beside) ? 0 : bytesOf(module);
        const later = entriesAt(this.users, module) & ~module.startedBy & beside;
        return module.pageCount === 0 || later ? Infinity : bytesOf(module);
      },
    };
  }

  /** Tree shaking leaves a page only its own exports, and a bundle has those of all pages. */
  private usesAll(module: SiteModule, entries: bigint): boolean {
    const importers = this.importers.get(module) ?? [];
    const others = importers.filter((each) => !(entriesAt(this.users, each) & entries));
    if (others.length === 0 || !module.language) return true;
    const own = importers.filter((each) => entriesAt(this.users, each) & entries);
    const used = new Set(pathsUsedBy(own, module));
    // The default export of a JSON file is all of it.
    if (module.key.endsWith('.json') && used.has('default')) return true;
    return pathsUsedBy(others, module).every((path) => covers(used, path));
  }
}

/** `asking` has the entries whose code may make the import. */
function lazyLoad(imported: Set<SiteModule>, asking: bigint): LanguageLoad {
  const isThere = ({ startedBy }: SiteModule): boolean => (startedBy & asking) === asking;
  return {
    needs: (module) => imported.has(module) && !isThere(module),
    waste: (module) => (imported.has(module) || isThere(module) ? 0 : bytesOf(module)),
  };
}

/** False if its one text in a bundle would bring a page what it imports only for other pages. */
function movesAlone(module: SiteModule): boolean {
  const { startedBy } = module;
  if (startedBy === 0n) return true;
  return [...reach([module], loadsCodeSync)].every(
    (each) => (each.startedBy & startedBy) === startedBy,
  );
}
