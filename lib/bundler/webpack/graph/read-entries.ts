import type { Compilation, Dependency, Module } from 'webpack';
import type { Runtime, SelfContainedReason, SiteEntry, SiteModule } from '../../../plan/graph';
import { loadedAtStart } from '../../../plan/pages';
import type { Config } from '../../../shared/options/types';
import { noteDroppedImports, type ConditionalImports } from './imports';
import { baseName, findSelfContainedReason } from './self-contained';
import { findWorkerUse } from './worker-use';

interface EntryReadContext {
  compilation: Compilation;
  config: Config;
  siteModules: Map<Module, SiteModule>;
  siteModulesOf: (dependencies: Dependency[]) => SiteModule[];
  conditional: ConditionalImports;
  selfContainedReasonOf: (entry: string) => SelfContainedReason | undefined;
}

/**
 * Makes a `SiteEntry` for each entry, and returns the modules that each loads at start. Also sets
 * `startedBy` on those modules, and `droppedIn` on their imports.
 */
export function readEntries(context: EntryReadContext): Map<SiteEntry, Set<SiteModule>> {
  const { compilation, config, siteModules, siteModulesOf, conditional, selfContainedReasonOf } =
    context;
  const { workerCode, startedByUrl } = findWorkerHints(compilation, siteModules);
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
      modules: siteModulesOf([...compilation.globalEntry.dependencies, ...dependencies]),
    };
    noteDroppedImports(entry.modules, [runtime, spec], conditional);
    const start = loadedAtStart(entry);
    const hasWorkerCode = (): boolean => workerCode.some((module) => start.has(module));
    const hints = { hasWorkerCode, startedByUrl };
    entry.selfContained = findSelfContainedReason(name, options, hints, {
      config,
      compilation,
      earlierReason: selfContainedReasonOf(name),
    });
    const bit = 1n << BigInt(startsByEntry.size);
    for (const module of start) module.startedBy |= bit;
    startsByEntry.set(entry, start);
  }
  return startsByEntry;
}

/** Searches only the site's own code: many libraries hold code for both pages and workers. */
function findWorkerHints(
  compilation: Compilation,
  siteModules: Map<Module, SiteModule>,
): {
  workerCode: SiteModule[];
  startedByUrl: Set<string>;
} {
  const workerCode: SiteModule[] = [];
  const startedByUrl = new Set<string>();
  for (const [module, siteModule] of siteModules) {
    if (siteModule.packageLabel || !siteModule.used) continue;
    if (!module.type.startsWith('javascript')) continue;
    const source = module.originalSource()?.source().toString() ?? '';
    const { isWorkerCode, urls } = findWorkerUse(compilation, source);
    if (isWorkerCode) workerCode.push(siteModule);
    for (const url of urls) startedByUrl.add(baseName(url));
  }
  return { workerCode, startedByUrl };
}
