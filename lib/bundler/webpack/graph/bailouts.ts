import type { Compilation, Module } from 'webpack';
import type { BailoutReason } from '../../../plan/graph';
import { blocksOf, startsOwnRuntime } from '../internals/modules';
import { isNormal, isScript, type Location } from './location';

const STYLESHEET = /\.(css|less|s[ac]ss|styl|p(ost)?css)$/i;
const STYLE_LOADER = /[\\/](css-loader|style-loader|mini-css-extract-plugin)[\\/]/;

/** Why no bundle may hold a module, as far as the module itself shows. */
export function bailoutReasonOf(
  module: Module,
  location: Location | undefined,
  compilation: Compilation,
): BailoutReason | undefined {
  if (isStylesheet(module, location)) return 'stylesheet';
  if (!location || !isScript(module)) return 'not-script';
  const blocks = blocksOf(module);
  // The module's code would name the worker's chunk, whose id changes with the rest of the site.
  if (blocks.some(startsOwnRuntime)) return 'starts-worker';
  // ES module output may write the names of lazy files straight into the importer.
  if (blocks.length > 0 && compilation.outputOptions.module) return 'loads-chunks';
  return undefined;
}

export function isStylesheet(module: Module, location: Location | undefined): boolean {
  return (
    module.type.startsWith('css') ||
    STYLESHEET.test(location?.path ?? '') ||
    (isNormal(module) && module.loaders.some(({ loader }) => STYLE_LOADER.test(loader)))
  );
}
