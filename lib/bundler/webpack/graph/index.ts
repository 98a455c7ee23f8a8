/** This folder turns webpack's module graph into the `SiteGraph` that the planner gets. */
import type { Compilation, Dependency, Module } from 'webpack';
import {
  reachableFrom,
  type SelfContainedReason,
  type SiteEntry,
  type SiteGraph,
  type SiteModule,
} from '../../../plan/graph';
import { countPages, findPages, spreadSelfContained } from '../../../plan/pages';
import type { Config } from '../../../shared/options/types';
import { withConstantsInlined } from '../internals/usage';
import { entryDependencies, includedDependencies } from './entries';
import type { ConditionalImports } from './imports';
import { Keys } from './keys';
import { findUnmatchedRules, readModules } from './modules';
import type { PreparedGraph } from './prepare';
import { readEntries } from './read-entries';
import { estimateSizes, loadedByEntries } from './sizes';

export interface Graph {
  site: SiteGraph;
  /** The planner's view of each webpack module. */
  siteModules: Map<Module, SiteModule>;
  keys: Keys;
}

interface ReadOptions {
  hasSizes: boolean;
  /** Why an earlier compilation found that an entry must be self-contained. */
  selfContainedReasonOf: (entry: string) => SelfContainedReason | undefined;
}

/** Reads the module graph once webpack has flagged the used exports, and leaves it unchanged. */
export const readModuleGraph: typeof readSiteGraph = (compilation, ...rest) =>
  withConstantsInlined(compilation, () => readSiteGraph(compilation, ...rest));

function readSiteGraph(
  compilation: Compilation,
  config: Config,
  { packagesByFolder, rebuilt }: PreparedGraph,
  { hasSizes, selfContainedReasonOf }: ReadOptions,
): Graph {
  const modulesOf = (dependencies: Dependency[]): Module[] =>
    dependencies.flatMap((dependency) => compilation.moduleGraph.getModule(dependency) ?? []);
  const included = includedDependencies(compilation);
  const roots = [...entryDependencies(compilation), ...included];
  const keys = new Keys(compilation.compiler.context, packagesByFolder);
  const conditional: ConditionalImports = new Map();
  const siteModules = readModules(modulesOf(roots), {
    compilation,
    keys,
    config,
    rebuilt,
    conditional,
  });
  const siteModulesOf = (dependencies: Dependency[]): SiteModule[] =>
    modulesOf(dependencies).flatMap((module) => siteModules.get(module) ?? []);
  const used = flagUsedModules(siteModulesOf(roots));

  const startsByEntry = readEntries({
    compilation,
    config,
    siteModules,
    siteModulesOf,
    conditional,
    selfContainedReasonOf,
  });
  const entries = [...startsByEntry.keys()];
  spreadSelfContained(entries);
  const pages = findPages(entries, config);
  countPages(pages, (entry) => startsByEntry.get(entry) ?? new Set());
  flagEntryModules(entries, siteModulesOf(included), used);

  const packages = new Map(
    [...packagesByFolder.values()].map(({ label, version, route }) => [label, { version, route }]),
  );
  const unmatchedRules = findUnmatchedRules([...compilation.modules], config.rules, keys);
  const toEstimate = hasSizes ? loadedByEntries(siteModules) : [];

  const site: SiteGraph = {
    modules: [...siteModules.values()],
    entries,
    pages,
    packages,
    unmatchedRules,
    sizes: estimateSizes(compilation, toEstimate),
    splitChunksMinSize: splitChunksMinSizeOf(compilation),
  };
  return { site, siteModules, keys };
}

/** Sets `used` and `counted` on the modules that `roots` lead to, and returns the used ones. */
function flagUsedModules(roots: SiteModule[]): Set<SiteModule> {
  const used = reachableFrom(roots, (edge) => edge.active);
  for (const module of used) module.used = true;
  const counted = new Set(used);
  for (const module of counted) {
    module.counted = true;
    for (const edge of module.imports) if (edge.active || edge.inlined) counted.add(edge.target);
  }
  return used;
}

/**
 * Keeps the entry modules of pages and workers out of every bundle. A polyfill that an entry lists,
 * as in `['core-js', './home.js']`, is a library like any other.
 */
function flagEntryModules(
  entries: SiteEntry[],
  included: SiteModule[],
  used: Set<SiteModule>,
): void {
  const entryModules = [
    ...included,
    ...entries.flatMap(({ modules, selfContained }) =>
      modules.filter((module) => selfContained || !module.packageLabel),
    ),
    ...[...used].flatMap(({ imports }) =>
      imports.filter(({ kind }) => kind === 'worker').map(({ target }) => target),
    ),
  ];
  for (const module of entryModules) module.bailoutReason ??= 'entry';
}

function splitChunksMinSizeOf({ options }: Compilation): number | undefined {
  const { chunks, minSize } = options.optimization.splitChunks || {};
  if (chunks !== 'all' && chunks !== 'initial') return undefined;
  return (typeof minSize === 'object' ? minSize.javascript : minSize) ?? 0;
}
