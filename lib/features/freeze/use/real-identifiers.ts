/**
 * `splitChunks` breaks ties by identifier, and `maxSize` cuts by a hash of it. Both decide the order
 * in which a page links its stylesheets, so they must see each module as they would unfrozen.
 */
import type { Compilation, Module } from 'webpack';
import { overrideIdentifier } from '../../../bundler/webpack/internals/modules';
import { isStub } from '../../../bundler/webpack/internals/stub-module';
import { AFTER_SPLITTING, BEFORE_SPLITTING } from '../../../bundler/webpack/stages';
import { REPLAYED } from './replay';

export function splitByRealIdentifiers({ hooks, modules }: Compilation): void {
  const undoSteps: (() => void)[] = [];
  hooks.optimizeChunks.tap(BEFORE_SPLITTING, () => {
    for (const module of modules) {
      const real = realIdentifierOf(module);
      if (real !== module.identifier()) undoSteps.push(overrideIdentifier(module, real));
    }
  });
  hooks.optimizeChunks.tap(AFTER_SPLITTING, () => {
    for (const undo of undoSteps.splice(0)) undo();
  });
}

/** A stand-in does not know its loaders, which few libraries have. */
function realIdentifierOf(module: Module): string {
  if (!isStub(module)) return module.identifier().replace(REPLAYED, '');
  const { type, layer, resource } = module;
  if (layer) return `${type}|${resource}|${layer}`;
  return type === 'javascript/auto' ? resource : `${type}|${resource}`;
}
