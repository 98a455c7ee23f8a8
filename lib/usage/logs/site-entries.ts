/** What `learn` must know of a site without building it: entries, pages, files and routes. */
import type { SiteEntry } from '../../plan/graph';
import { byName, findPages, withDependencies } from '../../plan/pages';
import { pluginErrors } from '../../shared/errors';
import { HASH } from '../../shared/names/hashes';
import { matchesName } from '../../shared/options/rules';
import type { Config } from '../../shared/options/types';
import { escapeRegExp } from '../../shared/regexp';
import { isScriptOrSheetPath, pathOf } from './urls';

export interface BuildEntries {
  name: string;
  /** The path in `output.publicPath`, if it starts at the root. */
  publicPath?: string;
  /** `files` are those that are the entry's alone, with `[hash]` where releases differ. */
  entries: { name: string; dependOn: string[]; files: string[] }[];
  options: Pick<Config, 'pages' | 'everyPage' | 'excludeEntries' | 'themes' | 'routes'>;
}

export interface KnownEntry {
  build: string;
  name: string;
}

interface KnownPage {
  /** With its build's name before it, if another build has a page of that name. */
  label: string;
  name: string;
  entries: KnownEntry[];
}

export class SiteEntries {
  readonly builds: ReadonlySet<string>;
  private readonly pages: KnownPage[] = [];
  /** For each entry, all that a page loads with it: itself, its `dependOn` and `everyPage`. */
  private readonly loadedWithByEntry = new Map<KnownEntry, KnownEntry[]>();
  private readonly files: { pattern: RegExp; literal: string; rank: number; entry: KnownEntry }[] =
    [];
  private readonly routes: { pattern: RegExp; entries: KnownEntry[] }[];

  constructor(builds: BuildEntries[]) {
    this.builds = new Set(builds.map(({ name }) => name));
    for (const build of builds) this.add(build);
    for (const page of this.pages) {
      const isAmbiguous = this.pages.some((other) => other !== page && other.name === page.name);
      if (isAmbiguous) page.label = `${page.entries[0]?.build}/${page.name}`;
    }
    this.files.sort((a, b) => b.rank - a.rank);
    this.routes = builds.flatMap(({ name, options }) =>
      Object.entries(options.routes).map(([route, names]) => ({
        pattern: routePattern(route),
        entries: [names].flat().flatMap((each) => this.lookUp(each, name, route)),
      })),
    );
  }

  find(build: string, name: string): KnownEntry | undefined {
    return [...this.loadedWithByEntry.keys()].find(
      (each) => each.build === build && each.name === name,
    );
  }

  entryOfFile(path: string): KnownEntry | undefined {
    return this.files.find(({ literal, pattern }) => path.includes(literal) && pattern.test(path))
      ?.entry;
  }

  /** The first route that matches. It gives the same list each time. */
  route(path: string): KnownEntry[] | undefined {
    return this.routes.find(({ pattern }) => pattern.test(path))?.entries;
  }

  /** All that a page loads if it loads these, and the names of the build's pages that it is. */
  complete(seen: KnownEntry[]): { entries: KnownEntry[]; pages: string[] } {
    const entries = new Set(seen.flatMap((entry) => this.loadedWithByEntry.get(entry) ?? []));
    const within = (): KnownPage[] =>
      this.pages.filter((page) => page.entries.every((each) => entries.has(each)));
    // The rest of a page may have come from the visitor's cache.
    const covered = new Set(within().flatMap((page) => page.entries));
    const loose = seen.filter((entry) => !covered.has(entry));
    const candidatePages = this.pages.filter((page) =>
      loose.every((each) => page.entries.includes(each)),
    );
    if (loose.length > 0 && candidatePages.length === 1)
      candidatePages[0]?.entries.forEach((each) => entries.add(each));

    const pages = within();
    const isPartOf = (page: KnownPage, other: KnownPage): boolean =>
      page.entries.length < other.entries.length &&
      page.entries.every((each) => other.entries.includes(each));
    const whole = pages.filter((page) => !pages.some((other) => isPartOf(page, other)));
    return { entries: [...entries], pages: whole.map(({ label }) => label) };
  }

  private add({ name: build, publicPath, entries, options }: BuildEntries): void {
    const own = new Map(entries.map(({ name }) => [name, { build, name }]));
    const toOwn = (list: SiteEntry[]): KnownEntry[] =>
      list.flatMap(({ name }) => own.get(name) ?? []);
    const siteEntries = entries.map(({ name, dependOn }): SiteEntry => {
      const isExcluded = options.excludeEntries.some((pattern) => matchesName(pattern, name));
      return {
        name,
        dependOn,
        runtime: 0,
        modules: [],
        selfContained: isExcluded ? 'excluded' : undefined,
      };
    });
    for (const page of findPages(siteEntries, options)) {
      this.pages.push({ label: page.name, name: page.name, entries: toOwn(page.entries) });
    }
    const entriesByName = byName(siteEntries);
    for (const { name, files } of entries) {
      const entry = own.get(name) as KnownEntry;
      this.loadedWithByEntry.set(
        entry,
        toOwn(withDependencies([...options.everyPage, name], entriesByName)),
      );
      for (const file of new Set(files.filter(isScriptOrSheetPath))) {
        const literal = file.includes(name) ? name : '';
        const rank = file.replaceAll(HASH, '').length;
        const prefixes = [
          // Under any path only a hashed name is surely ours: `/plugins/cart.js` may not be the entry.
          ...(publicPath === undefined || file.includes(HASH) || !literal
            ? [['/', 0] as const]
            : []),
          ...(publicPath === undefined ? [] : [[`^${escapeRegExp(publicPath)}`, 1000] as const]),
        ];
        for (const [prefix, bonus] of prefixes) {
          this.files.push({
            pattern: filePattern(prefix, file),
            literal,
            rank: rank + bonus,
            entry,
          });
        }
      }
    }
  }

  /** A page before an entry, and the route's own build before the others. */
  private lookUp(name: string, build: string, route: string): KnownEntry[] {
    const found = [
      ...this.pages
        .filter((page) => page.name === name || page.label === name)
        .map(({ entries }) => entries),
      ...[...this.loadedWithByEntry.keys()]
        .filter((entry) => entry.name === name)
        .map((entry) => [entry]),
    ];
    const entries = found.find(([first]) => first?.build === build) ?? found[0];
    if (entries) return entries;
    const known = [...this.pages, ...this.loadedWithByEntry.keys()].map((each) => each.name);
    throw pluginErrors.unknownEntry(name, `routes[${JSON.stringify(route)}]`, [...new Set(known)]);
  }
}

function routePattern(route: string): RegExp {
  const parts = (pathOf(route) ?? route).split(/(\*+|(?<=\/):\w+)/);
  const source = parts.map((part, index) =>
    index % 2 === 0 ? escapeRegExp(part) : part.startsWith('*') ? '.*' : '[^/]+',
  );
  // `/docs/*` takes `/docs/` too, whose last slash is gone by now.
  return new RegExp(`^${source.join('').replace(/(?<=.)\\?\/\.\*$/, '(?:/.*)?')}$`, 's');
}

/** Django and Rails may add a fingerprint of their own before the extension. */
function filePattern(prefix: string, file: string): RegExp {
  const dot = file.lastIndexOf('.');
  const stem = (hash: string): string =>
    file.slice(0, dot).split(HASH).map(escapeRegExp).join(hash);
  const choices = `${stem('[0-9a-f]{4,}')}(?:[.-][0-9a-f]{8,})?|${stem('\\w{4,}')}`;
  return new RegExp(`${prefix}(?:${choices})${escapeRegExp(file.slice(dot))}$`);
}
