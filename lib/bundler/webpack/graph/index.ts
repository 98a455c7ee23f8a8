import type { Compilation, Dependency, Module } from 'webpack';
import {
  reachableFrom,
  type Runtime,
  type SelfContainedReason,
  type SiteEntry,
  type SiteGraph,
  type SiteModule,
} from '../../../plan/graph';
import { countPages, findPages, loadedAtStart, spreadSelfContained } from '../../../plan/pages';
import type { Config } from '../../../shared/options/types';
import type { BuildRecord, ExportsByKey } from '../../../state/types';
import { withConstantsInlined } from '../internals/usage';
import { entryDependencies, includedDependencies } from './entries';
import { noteDroppedImports, type ConditionalImports } from './imports';
import { Keys } from './keys';
import { findUnmatchedRules, readModules } from './modules';
import type { InstalledPackage, Packages } from './packages';
import { NOTHING_REVIVED, reviveRemembered, type Revived } from './remembered';
import { baseName, isolationOf } from './self-contained';
import { estimateSizes, loadedByEntries } from './sizes';
import { findWorkerUse } from './worker-signs';

/** What had to be read or built while the module graph was still open. */
export interface PreparedGraph {
  packagesByFolder: Map<string, InstalledPackage>;
  revived: Revived;
}

export interface Graph {
  site: SiteGraph;
  /** The planner's view of each webpack module. */
  siteModules: Map<Module, SiteModule>;
  keys: Keys;
}

interface PrepareOptions {
  keepUnused: boolean;
  packages: Packages;
  roots: Module[];
  candidates?: ExportsByKey;
}

export async function prepareGraph(
  compilation: Compilation,
  remembered: BuildRecord | undefined,
  { keepUnused, packages, roots, candidates }: PrepareOptions,
): Promise<PreparedGraph> {
  const foldersByLabel = await packages.findRemembered(remembered?.packages ?? new Map());
  const revived =
    remembered && keepUnused
      ? await reviveRemembered(compilation, remembered, { foldersByLabel, candidates })
      : NOTHING_REVIVED;
  const packagesByFolder = await packages.list();
  return {
    packagesByFolder,
    revived: { ...revived, roots: new Set([...revived.roots, ...roots]) },
  };
}

interface ReadOptions {
  hasSizes: boolean;
  /** What an earlier compilation has found out about an entry. */
  selfContainedReasonOf: (entry: string) => SelfContainedReason | undefined;
}

/** Reads the module graph once webpack has worked out what is used, and leaves it as it was. */
export const readModuleGraph: typeof describeGraph = (compilation, ...rest) =>
  withConstantsInlined(compilation, () => describeGraph(compilation, ...rest));

function describeGraph(
  compilation: Compilation,
  config: Config,
  { packagesByFolder, revived }: PreparedGraph,
  { hasSizes, selfContainedReasonOf }: ReadOptions,
): Graph {
  const modulesOf = (dependencies: Dependency[]): Module[] =>
    dependencies.flatMap((dependency) => compilation.moduleGraph.getModule(dependency) ?? []);
  const included = modulesOf(includedDependencies(compilation));
  const roots = [...modulesOf(entryDependencies(compilation)), ...included];
  const keys = new Keys(compilation.compiler.context, packagesByFolder);
  const conditional: ConditionalImports = new Map();
  const siteModules = readModules(roots, { compilation, keys, config, revived, conditional });
  const describe = (modules: Module[]): SiteModule[] =>
    modules.flatMap((module) => siteModules.get(module) ?? []);
  const used = reachableFrom(describe(roots), (edge) => edge.active);
  for (const module of used) module.used = true;
  const counted = new Set(used);
  for (const module of counted) {
    module.counted = true;
    for (const edge of module.imports) if (edge.active || edge.inlined) counted.add(edge.target);
  }

  const { workerCode, startedByUrl } = findWorkerSigns(compilation, siteModules);
  const { getEntryRuntime, getRuntimeKey } = compilation.compiler.webpack.util.runtime;
  const runtimesByKey = new Map<string, Runtime>();
  const startsByEntry = new Map<SiteEntry, Set<SiteModule>>();
  for (const [name, { dependencies, options }] of compilation.entries) {
    const spec = getEntryRuntime(compilation, name, options);
    const runtime = runtimesByKey.get(getRuntimeKey(spec)) ?? runtimesByKey.size;
    runtimesByKey.set(getRuntimeKey(spec), runtime);
    const entry: SiteEntry = {
      name,
      runtime,
      spansRuntimes: typeof spec === 'object',
      dependOn: options.dependOn ?? [],
      modules: describe(modulesOf([...compilation.globalEntry.dependencies, ...dependencies])),
    };
    noteDroppedImports(entry.modules, [runtime, spec], conditional);
    const start = loadedAtStart(entry);
    const hasWorkerCode = (): boolean => workerCode.some((module) => start.has(module));
    const signs = { hasWorkerCode, startedByUrl };
    entry.selfContained = isolationOf(name, options, signs, {
      config,
      compilation,
      found: selfContainedReasonOf(name),
    });
    const bit = 1n << BigInt(startsByEntry.size);
    for (const module of start) module.startedBy |= bit;
    startsByEntry.set(entry, start);
  }

  const entries = [...startsByEntry.keys()];
  spreadSelfContained(entries);
  const pages = findPages(entries, config);
  countPages(pages, (entry) => startsByEntry.get(entry) ?? new Set());

  // An entry's own code stays in its file. A polyfill listed before it is a library like any other.
  const fixed = [
    ...describe(included),
    ...entries.flatMap(({ modules, selfContained }) =>
      modules.filter((module) => selfContained || !module.packageLabel),
    ),
    ...[...used].flatMap(({ imports }) =>
      imports.filter(({ kind }) => kind === 'worker').map(({ target }) => target),
    ),
  ];
  for (const module of fixed) module.bailoutReason ??= 'entry';

  const packages = new Map(
    [...packagesByFolder.values()].map(({ label, version, route }) => [label, { version, route }]),
  );
  const unmatchedRules = findUnmatchedRules([...compilation.modules], config.rules, keys);
  const weighed = hasSizes ? loadedByEntries(siteModules) : [];

  const site: SiteGraph = {
    modules: [...siteModules.values()],
    entries,
    pages,
    packages,
    unmatchedRules,
    sizes: estimateSizes(compilation, weighed),
    splitChunksMinSize: leastSplit(compilation),
  };
  return { site, siteModules, keys };
}

function leastSplit({ options }: Compilation): number | undefined {
  const { chunks, minSize } = options.optimization.splitChunks || {};
  if (chunks !== 'all' && chunks !== 'initial') return undefined;
  return (typeof minSize === 'object' ? minSize.javascript : minSize) ?? 0;
}

/** Libraries are not searched: many hold code for both pages and workers. */
function findWorkerSigns(
  compilation: Compilation,
  siteModules: Map<Module, SiteModule>,
): {
  workerCode: SiteModule[];
  startedByUrl: Set<string>;
} {
  const workerCode: SiteModule[] = [];
  const startedByUrl = new Set<string>();
  for (const [module, description] of siteModules) {
    if (description.packageLabel || !description.used) continue;
    if (!module.type.startsWith('javascript')) continue;
    const source = module.originalSource()?.source().toString() ?? '';
    const { isWorkerCode, urls } = findWorkerUse(compilation, source);
    if (isWorkerCode) workerCode.push(description);
    for (const url of urls) startedByUrl.add(baseName(url));
  }
  return { workerCode, startedByUrl };
}
