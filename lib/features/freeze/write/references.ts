/**
 * Finds how modules refer to each other, after chunks are made and before modules are concatenated.
 */
import type { Compilation, Module } from 'webpack';
import { entryDependencies, includedDependencies } from '../../../bundler/webpack/graph/entries';
import type { Connection, RuntimeSpec } from '../../../bundler/webpack/types';
import { formatPath, parsePath, WHOLE } from '../../../shared/names/export-paths';
import type { Effects } from '../store/types';

export interface Reference {
  /** Absent if an entry starts with the module. */
  importer?: Module;
  paths: string[];
}

export type ReferenceFinder = (module: Module, within?: RuntimeSpec) => Reference[];

/**
 * Returns a function that lists what refers to a module's id, in all runtimes or in the given ones.
 */
export function referenceFinder(compilation: Compilation): ReferenceFinder {
  const { moduleGraph, chunkGraph } = compilation;
  const { intersectRuntime } = compilation.compiler.webpack.util.runtime;
  const runsIn = (importer: Module, within: RuntimeSpec): boolean =>
    [...chunkGraph.getModuleRuntimes(importer)].some(
      (runtime) => !within || intersectRuntime(runtime, within) !== undefined,
    );
  const starts = new Set(
    [...entryDependencies(compilation), ...includedDependencies(compilation)].map((dependency) =>
      moduleGraph.getModule(dependency),
    ),
  );
  return (module, within) => {
    const references: Reference[] = starts.has(module) ? [{ paths: [] }] : [];
    for (const [importer, all] of moduleGraph.getIncomingConnectionsByOriginModule(module)) {
      if (!importer || importer === module) continue;
      if (!runsIn(importer, within)) continue;
      const connections = all.filter((each) => each.isTargetActive(within));
      const paths = connections.flatMap((each) => pathsUsedBy(each, compilation, within));
      if (connections.length > 0) references.push({ importer, paths });
    }
    return references;
  };
}

export function pathsUsedBy(
  { module, dependency }: Connection,
  compilation: Compilation,
  within?: RuntimeSpec,
): string[] {
  if (!dependency || !module.buildMeta?.exportsType) return [WHOLE];
  return compilation
    .getDependencyReferencedExports(dependency, within)
    .map((reference) => formatPath(Array.isArray(reference) ? reference : reference.name));
}

export function effectsOf(module: Module, { moduleGraph }: Compilation): Effects {
  const state = module.getSideEffectsConnectionState(moduleGraph);
  return typeof state === 'symbol' ? 'styles' : state ? 'some' : 'none';
}

export const exportsTypesOf = (module: Module, { moduleGraph }: Compilation): [string, string] => [
  module.getExportsType(moduleGraph, false),
  module.getExportsType(moduleGraph, true),
];

/** The names at the start of `paths` that the module does not export. */
export function namesLacking(
  module: Module,
  paths: string[],
  { moduleGraph }: Compilation,
): string[] {
  const names = new Set(paths.flatMap((path) => parsePath(path).slice(0, 1)));
  return [...names].filter((name) => moduleGraph.isExportProvided(module, name) === false).sort();
}

/**
 * What an importer's compiled code assumes of a module, such as `namespace namespace sync none`.
 */
export function shapeOf(module: Module, uses: string[], compilation: Compilation): string {
  return [
    ...exportsTypesOf(module, compilation),
    compilation.moduleGraph.isAsync(module) ? 'async' : 'sync',
    effectsOf(module, compilation),
    ...namesLacking(module, uses, compilation),
  ].join(' ');
}
