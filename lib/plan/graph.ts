import type { Mark } from '../shared/options/types';
import type { PackageRecord } from '../state/types';

/**
 * One build as the bundler would make it without the plugin: all that the planner knows. It is
 * plain data, with no functions and no objects of the bundler's. `freezeGraph` makes it read-only.
 */
export interface SiteGraph {
  modules: SiteModule[];
  entries: SiteEntry[];
  pages: Page[];
  /** The installed packages, by label. */
  packages: Map<string, PackageRecord>;
  /** The positions of the rules that match no module. */
  unmatchedRules: number[];
  /**
   * For the modules that entries load at start. Empty unless `needsSizes`, since estimating is
   * slow.
   */
  sizes: ReadonlyMap<SiteModule, EstimatedSize>;
  /** `splitChunks.minSize`, if the config's `splitChunks` applies to initial chunks. */
  splitChunksMinSize?: number;
}

/** In bytes. `compressed` is an estimate of what the module adds to a gzipped file. */
export interface EstimatedSize {
  source: number;
  compressed: number;
}

export interface SiteModule {
  /** The same on every machine and under every package manager. */
  key: string;
  /** Absent for the site's own code. */
  packageLabel?: string;
  mark: Mark;
  /** Why no bundle may hold this module. */
  bailoutReason?: BailoutReason;
  language?: Language;
  /** Set for a context module, as in `require('./locale/' + name)`. `sync` is for `require()`. */
  context?: 'sync' | 'other';
  /** A context that `locales.keep` has dropped languages from. */
  isTrimmed: boolean;
  /** In the order of evaluation. */
  imports: Import[];
  /** False if webpack may skip the module when none of its exports is used. */
  hasSideEffects: boolean;
  /** False if tree shaking drops the module, or if it was built only because the state lists it. */
  used: boolean;
  /** Whether webpack counts its imports as uses. It does even for a module that it inlines away. */
  counted: boolean;
  /** How many pages load it at start. */
  pageCount: number;
  /** A bit for each of the site's entries, in their order, set if it loads the module at start. */
  startedBy: bigint;
  /** Set if the store of frozen bundles has it. A barrel file is there without a `bundle`. */
  frozen?: { bundle?: string; isCompiledNormally: boolean };
  /** The export paths that frozen code uses, if the module is compiled normally. */
  usedByFrozen?: string[];
}

export interface Language {
  tag: string;
  /** True if the config or a loader mark selected the module, and not its path alone. */
  isNamed: boolean;
}

export type BailoutReason =
  | 'not-script'
  | 'stylesheet'
  | 'entry'
  | 'language-list'
  | 'starts-worker'
  | 'loads-chunks'
  | 'weakly-referenced'
  | 'ambiguous'
  | 'broken'
  | 'hidden-effects';

/** A runtime's number. Entries that share a runtime, and so its tree shaking, have the same. */
export type Runtime = number;

export interface Import {
  target: SiteModule;
  /**
   * `static` is evaluated before the importer's body, `required` when the body asks for it, and
   * `lazy` after a download. `worker` starts a runtime of its own.
   */
  kind: 'static' | 'required' | 'lazy' | 'worker';
  /** The position of a static import's statement. */
  order: number;
  /** Whether the importer's frozen code has the import, whatever tree shaking says now. */
  isFrozen: boolean;
  /** Whether tree shaking leaves the import in any runtime. */
  active: boolean;
  /** The importer needs only the target's stylesheets, not the target. */
  stylesOnly: boolean;
  /** Inactive only because webpack copies the imported constants into the importer. */
  inlined: boolean;
  /** A bit for each runtime in which tree shaking drops an import that is active in another. */
  droppedIn: bigint;
  /** The export paths that the importer uses. */
  paths: readonly string[];
}

export interface SiteEntry {
  name: string;
  runtime: Runtime;
  /** Set if it depends on entries of several runtimes. Then `runtime` stands for all of those. */
  spansRuntimes?: boolean;
  dependOn: string[];
  modules: SiteModule[];
  /** Why this entry loads no bundle. */
  selfContained?: SelfContainedReason;
}

export type SelfContainedReason =
  | 'excluded'
  | 'target'
  | 'library'
  | 'one-chunk'
  | 'renamed-properties'
  | 'old-es-module'
  | 'edited'
  | 'other-folder'
  | 'listed-as-one-file'
  | 'no-iife'
  | 'worker'
  | 'fixed-name'
  | 'needed-by-self-contained';

export interface Page {
  name: string;
  /** Each after the entries that it depends on. */
  entries: SiteEntry[];
}

export const isSync = ({ kind }: Import): boolean => kind === 'static' || kind === 'required';

/** Whether the import survives tree shaking, and its target is in the importer's download. */
export const isActiveSync = (edge: Import): boolean => edge.active && isSync(edge);

/** The same, and the importer needs the target's code, not only its stylesheets. */
export const loadsCodeSync = (edge: Import): boolean => isActiveSync(edge) && !edge.stylesOnly;

/** Whether the import survives tree shaking, and its target runs on the page, at once or lazily. */
export const loadsOnPage = ({ active, kind }: Import): boolean => active && kind !== 'worker';

export const isActiveIn = ({ active, droppedIn }: Import, runtime: Runtime): boolean =>
  active && (droppedIn === 0n || ((droppedIn >> BigInt(runtime)) & 1n) === 0n);

/** Makes the graph read-only, so that code which changes it throws. */
export function freezeGraph(site: SiteGraph): void {
  const { modules, entries, pages } = site;
  for (const module of modules) {
    module.imports.forEach(Object.freeze);
    [module.imports, module.mark, module.language, module].forEach(Object.freeze);
  }
  [...entries, ...pages, modules, entries, pages, site].forEach(Object.freeze);
}

/** A module that nothing uses, unless `fields` say so. */
export const plainModule = (fields: Pick<SiteModule, 'key'> & Partial<SiteModule>): SiteModule => ({
  mark: {},
  isTrimmed: false,
  imports: [],
  hasSideEffects: false,
  used: false,
  counted: false,
  pageCount: 0,
  startedBy: 0n,
  ...fields,
});

const NO_PATHS: readonly string[] = [];

/** An active import with no known export paths. */
export const plainImport = (target: SiteModule, kind: Import['kind']): Import => ({
  target,
  kind,
  order: 0,
  isFrozen: false,
  active: true,
  stylesOnly: false,
  inlined: false,
  droppedIn: 0n,
  paths: NO_PATHS,
});

/** The modules that `roots` load, directly or not, along the imports that `follows` accepts. */
export function reachableFrom(
  roots: Iterable<SiteModule>,
  follows: (edge: Import) => boolean,
): Set<SiteModule> {
  const loaded = new Set(roots);
  const visited = new Set(loaded);
  for (const module of visited) {
    for (const edge of module.imports) {
      if (loaded.has(edge.target) || !follows(edge)) continue;
      visited.add(edge.target);
      if (!edge.stylesOnly) loaded.add(edge.target);
    }
  }
  return loaded;
}

/** For each module, those of `modules` that import it after tree shaking. */
export function indexImporters(
  modules: SiteModule[],
  follows = (edge: Import): boolean => edge.active,
): Map<SiteModule, SiteModule[]> {
  const importersByModule = new Map<SiteModule, SiteModule[]>();
  for (const importer of modules) {
    for (const { target } of importer.imports.filter(follows)) {
      if (!importersByModule.get(target)?.push(importer)) importersByModule.set(target, [importer]);
    }
  }
  return importersByModule;
}

/** `modules`, and all that import them, directly or not. */
export function withImporters(
  modules: Iterable<SiteModule>,
  importersByModule: ReadonlyMap<SiteModule, SiteModule[]>,
): Set<SiteModule> {
  const all = new Set(modules);
  for (const module of all) {
    for (const importer of importersByModule.get(module) ?? []) all.add(importer);
  }
  return all;
}

/** The export paths of `target` that `importers` use after tree shaking. */
export const pathsUsedBy = (importers: SiteModule[], target: SiteModule): string[] =>
  importers.flatMap(({ imports }) =>
    imports.flatMap((edge) => (edge.active && edge.target === target ? edge.paths : [])),
  );

export const indexByKey = <T extends { key: string }>(items: T[]): Map<string, T> =>
  new Map(items.map((item) => [item.key, item]));
