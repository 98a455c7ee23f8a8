import { pluginErrors } from '../shared/errors';
import type { Config } from '../shared/options/types';
import {
  isActiveIn,
  isSync,
  reachableFrom,
  type Import,
  type Page,
  type SiteEntry,
  type SiteGraph,
  type SiteModule,
} from './graph';

type PageOptions = Pick<Config, 'pages' | 'everyPage' | 'excludeEntries' | 'themes'>;

/** Throws if the options name an entry that the build does not have. */
export function checkEntryNames(known: string[], options: PageOptions): void {
  const check = (where: string, names: readonly unknown[]): void => {
    for (const name of names) {
      if (typeof name === 'string' && !known.includes(name)) {
        throw pluginErrors.unknownEntry(name, where, known);
      }
    }
  };
  check('everyPage', options.everyPage);
  check('excludeEntries', options.excludeEntries);
  for (const [page, names] of Object.entries(options.pages)) {
    check(`pages[${JSON.stringify(page)}]`, names);
  }
  for (const [theme, { entries = [] }] of Object.entries(options.themes)) {
    check(`themes[${JSON.stringify(theme)}]`, entries);
  }
}

/** Marks as self-contained the entries that a self-contained entry depends on. */
export function spreadSelfContained(entries: SiteEntry[]): void {
  const selfContainedNames = entries
    .filter(({ selfContained }) => selfContained)
    .map(({ name }) => name);
  for (const entry of withDependencies(selfContainedNames, byName(entries))) {
    entry.selfContained ??= 'needed-by-self-contained';
  }
}

export function findPages(entries: SiteEntry[], { pages, everyPage }: PageOptions): Page[] {
  const entriesByName = byName(entries);
  const notPages = new Set([
    ...everyPage,
    ...Object.values(pages).flat(),
    ...entries.flatMap(({ dependOn }) => dependOn),
  ]);
  const namesByPage = [
    ...Object.entries(pages),
    ...entries
      .filter(({ name, selfContained }) => !selfContained && !notPages.has(name))
      .map(({ name }): [string, string[]] => [name, [name]]),
  ];
  return namesByPage.map(([name, names]) => ({
    name,
    entries: withDependencies([...everyPage, ...names], entriesByName),
  }));
}

type StartOf = (entry: SiteEntry) => Set<SiteModule>;

/** Sets each module's `pageCount`. */
export function countPages(pages: Page[], startOf: StartOf): void {
  for (const page of pages) for (const module of loadedBy(page, startOf)) module.pageCount++;
}

/** The modules that a page loads at start, other than those in its self-contained entries. */
export function loadedBy({ entries }: Page, startOf: StartOf): Set<SiteModule> {
  const loaded = new Set<SiteModule>();
  const entriesByName = byName(entries);
  for (const entry of entries.filter(({ selfContained }) => !selfContained)) {
    const provided = withDependencies(entry.dependOn, entriesByName)
      .filter(({ selfContained }) => selfContained)
      .map(startOf);
    for (const module of startOf(entry)) {
      if (!provided.some((modules) => modules.has(module))) loaded.add(module);
    }
  }
  return loaded;
}

export const loadedAtStart = ({ modules, runtime }: SiteEntry): Set<SiteModule> =>
  reachableFrom(modules, (edge) => isSync(edge) && isActiveIn(edge, runtime));

/** The entries as bits, as in `startedBy`. Self-contained ones are left out, unless `countsAll`. */
export const entryBitsOf = (entries: SiteEntry[], site: SiteGraph, countsAll = false): bigint =>
  entries
    .filter(({ selfContained }) => countsAll || !selfContained)
    .reduce((bits, entry) => bits | (1n << BigInt(site.entries.indexOf(entry))), 0n);

/** A set of entries for each module, as bits like those of `startedBy`. */
export type EntriesByModule = Map<SiteModule, bigint>;

export const entriesAt = (entriesByModule: EntriesByModule, module: SiteModule): bigint =>
  entriesByModule.get(module) ?? 0n;

export function addEntries(to: EntriesByModule, module: SiteModule, entries: bigint): void {
  to.set(module, entriesAt(to, module) | entries);
}

/** Adds each module's entries to what it imports, along the imports that `follows` accepts. */
export function spreadEntries(
  entriesByModule: EntriesByModule,
  follows: (edge: Import) => boolean,
  passedOn: (module: SiteModule, entries: bigint) => bigint = (_, entries) => entries,
): void {
  const queue = new Set(entriesByModule.keys());
  for (const module of queue) {
    queue.delete(module);
    const entries = passedOn(module, entriesAt(entriesByModule, module));
    for (const edge of module.imports) {
      const known = entriesAt(entriesByModule, edge.target);
      if ((known | entries) === known || !follows(edge)) continue;
      entriesByModule.set(edge.target, known | entries);
      queue.add(edge.target);
    }
  }
}

export const byName = (entries: SiteEntry[]): Map<string, SiteEntry> =>
  new Map(entries.map((entry) => [entry.name, entry]));

/** The named entries, each after those that it depends on. A cycle is webpack's to report. */
export function withDependencies<T extends { dependOn: readonly string[] }>(
  names: readonly string[],
  entriesByName: ReadonlyMap<string, T>,
): T[] {
  const seen = new Set<string>();
  const visit = (name: string): T[] => {
    const entry = entriesByName.get(name);
    if (!entry || seen.has(name)) return [];
    seen.add(name);
    return [...entry.dependOn.flatMap(visit), entry];
  };
  return names.flatMap(visit);
}
