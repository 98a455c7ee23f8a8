/**
 * Newer webpacks follow a re-export of a module that is flagged as free of effects only if some
 * code asks for the name, even code that never runs. What it leads to may have effects.
 */
import type { Compilation, Dependency, Module } from 'webpack';
import { PLUGIN_NAME } from '../../../shared/plugin-name';
import { isReexport } from './dependencies';

interface LazyMake {
  request: (module: Module, dependencies: { forwardId: string }[]) => unknown;
}

/** No module has this name, so asking for it follows every `export *`. */
const ANY_OTHER = '*';

const lazyMakeOf = (compilation: Compilation): LazyMake | undefined =>
  (compilation as { _lazyMake?: LazyMake })._lazyMake;

/** The names that nothing uses, but whose re-export was followed to a module with effects. */
export function followedInVain(module: Module, compilation: Compilation): string[] {
  if (!lazyMakeOf(compilation) || !module.factoryMeta?.sideEffectFree) return [];
  const { moduleGraph } = compilation;
  return module.dependencies.filter(isReexport).flatMap((dependency) => {
    const connection = moduleGraph.getConnection(dependency);
    const isIdle = connection && !connection.isTargetActive(undefined);
    const shows = isIdle && connection.resolvedModule.getSideEffectsConnectionState(moduleGraph);
    return shows ? ((dependency as { name?: string }).name ?? ANY_OTHER) : [];
  });
}

/** Asks each module for `namesOf` it, before webpack decides which of its imports to follow. */
export function askForNames(compilation: Compilation, namesOf: (module: Module) => string[]): void {
  const ask = (module: Module): void => {
    const asked = namesOf(module).map((forwardId) => ({ forwardId }));
    if (asked.length > 0) lazyMakeOf(compilation)?.request(module, asked);
  };
  compilation.hooks.succeedModule.tap(PLUGIN_NAME, ask);
  compilation.hooks.stillValidModule.tap(PLUGIN_NAME, ask);
}

/** Has `dependency` ask a barrel file for one export, or with `true` for all of them. */
export function askBarrelFor(dependency: Dependency, wanted: string | true | undefined): void {
  Object.defineProperty(dependency, 'forwardId', { value: wanted });
}

/** A release has both of these, or it builds every re-export and needs neither. */
export const knowsLazyReexports = (compilation: Compilation): boolean =>
  'forwardId' in compilation.compiler.webpack.Dependency.prototype ===
  (typeof lazyMakeOf(compilation)?.request === 'function');
