/**
 * `splitChunks` breaks ties by identifier, and `maxSize` splits by a hash of it. Both affect the
 * order of a page's stylesheets, so both must see the identifiers that a normal build has.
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

/** A stub does not know its module's loaders, but few libraries have any. */
function realIdentifierOf(module: Module): string {
  if (!isStub(module)) return module.identifier().replace(REPLAYED, '');
  const { type, layer, resource } = module;
  if (layer) return `${type}|${resource}|${layer}`;
  return type === 'javascript/auto' ? resource : `${type}|${resource}`;
}
