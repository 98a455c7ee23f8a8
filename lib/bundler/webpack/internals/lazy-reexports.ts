/**
 * In a module with `sideEffects: false`, newer webpack releases build a re-export's target only if
 * some code imports that name, even dead code. The target may have side effects of its own.
 */
import type { Compilation, Dependency, Module } from 'webpack';
import { PLUGIN_NAME } from '../../../shared/plugin-name';
import { isReexport } from './dependencies';

interface LazyMake {
  request: (module: Module, dependencies: { forwardId: string }[]) => unknown;
}

/** No export has this name, so requesting it follows every `export *`. */
const ANY_OTHER = '*';

const lazyMakeOf = (compilation: Compilation): LazyMake | undefined =>
  (compilation as { _lazyMake?: LazyMake })._lazyMake;

/** The unused names whose re-export webpack followed to a module with side effects. */
export function findUnusedReexports(module: Module, compilation: Compilation): string[] {
  if (!lazyMakeOf(compilation) || !module.factoryMeta?.sideEffectFree) return [];
  const { moduleGraph } = compilation;
  return module.dependencies.filter(isReexport).flatMap((dependency) => {
    const connection = moduleGraph.getConnection(dependency);
    const isInactive = connection && !connection.isTargetActive(undefined);
    const hasSideEffects =
      isInactive && connection.resolvedModule.getSideEffectsConnectionState(moduleGraph);
    return hasSideEffects ? ((dependency as { name?: string }).name ?? ANY_OTHER) : [];
  });
}

/** Requests the exports `namesOf(module)`, before webpack decides which re-exports to follow. */
export function requestExports(
  compilation: Compilation,
  namesOf: (module: Module) => string[],
): void {
  const requestFrom = (module: Module): void => {
    const requested = namesOf(module).map((forwardId) => ({ forwardId }));
    if (requested.length > 0) lazyMakeOf(compilation)?.request(module, requested);
  };
  compilation.hooks.succeedModule.tap(PLUGIN_NAME, requestFrom);
  compilation.hooks.stillValidModule.tap(PLUGIN_NAME, requestFrom);
}

/** Makes `dependency` request one export from a barrel file, or with `true` all exports. */
export function setRequestedExport(
  dependency: Dependency,
  wanted: string | true | undefined,
): void {
  Object.defineProperty(dependency, 'forwardId', { value: wanted });
}

/** A release has both `forwardId` and `_lazyMake`, or builds every re-export and needs neither. */
export const probeLazyReexports = (compilation: Compilation): boolean =>
  'forwardId' in compilation.compiler.webpack.Dependency.prototype ===
  (typeof lazyMakeOf(compilation)?.request === 'function');
