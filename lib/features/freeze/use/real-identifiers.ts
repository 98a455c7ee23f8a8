/**
 * `splitChunks` breaks ties by identifier, and `maxSize` cuts by a hash of it. Both decide the order
 * in which a page links its stylesheets, so they must see each module as they would unfrozen.
 */
import type { Compilation, Module } from 'webpack';
import { STAGE_SPLIT } from '../../../bundler/webpack/internals';
import { PLUGIN_NAME as name } from '../../../shared/plugin-name';
import { isStub } from '../../../bundler/webpack/internals/stub-module';
import { REPLAYED } from './replay';

export function splitByRealIdentifiers({ hooks, modules }: Compilation): void {
  const renamed: Module[] = [];
  hooks.optimizeChunks.tap({ name, stage: STAGE_SPLIT - 0.5 }, () => {
    for (const module of modules) {
      const real = realIdentifierOf(module);
      if (real === module.identifier()) continue;
      module.identifier = () => real;
      renamed.push(module);
    }
  });
  hooks.optimizeChunks.tap({ name, stage: STAGE_SPLIT + 0.5 }, () => {
    for (const module of renamed.splice(0)) delete (module as Partial<Module>).identifier;
  });
}

/** A stand-in does not know its loaders, which few libraries have. */
function realIdentifierOf(module: Module): string {
  if (!isStub(module)) return module.identifier().replace(REPLAYED, '');
  const { type, layer, resource } = module;
  if (layer) return `${type}|${resource}|${layer}`;
  return type === 'javascript/auto' ? resource : `${type}|${resource}`;
}
