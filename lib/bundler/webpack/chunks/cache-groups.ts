import type { Compilation, Compiler, Module } from 'webpack';
import { STAGE_SPLIT } from '../internals';
import { PLUGIN_NAME } from '../../../shared/plugin-name';
import type { LayoutBundle, Layout } from './layout';

/**
 * Claims each member with an enforced cache group, the lightest bundle's first.
 *
 * These groups run in a pass of their own, after the user's. The user's groups thus see what they
 * see without the plugin, so they split the rest, and order its CSS, as before; and they cannot
 * take a module back or cut a bundle up by `maxSize`.
 */
export function addCacheGroups(
  compiler: Compiler,
  claimsOf: (compilation: Compilation) => Claims | undefined,
): void {
  let cacheGroupOf: ((module: Module) => object | undefined) | undefined;
  const addSplitStep = (step: (claims: Claims | undefined) => void): void => {
    compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) => {
      const tap = { name: PLUGIN_NAME, stage: STAGE_SPLIT };
      compilation.hooks.optimizeChunks.tap(tap, () => step(claimsOf(compilation)));
    });
  };

  // Taps of one stage run in the order they were made. Made now, these come after webpack's own
  // splitting, and before its removal of empty chunks.
  let isAdded = false;
  compiler.hooks.compile.tap(PLUGIN_NAME, () => {
    if (isAdded) return;
    isAdded = true;
    addSplitStep((claims) => {
      cacheGroupOf = claims && cacheGroupFinder(claims.layout);
      claims?.beforeSplit();
    });
    new compiler.webpack.optimize.SplitChunksPlugin({
      cacheGroups: { 'core-library': (module: Module) => cacheGroupOf?.(module) },
    }).apply(compiler);
    addSplitStep((claims) => {
      cacheGroupOf = undefined;
      claims?.afterSplit();
    });
  });
}

export interface Claims {
  layout: Layout;
  /** Called after the user's cache groups have run, and before ours. */
  beforeSplit(): void;
  afterSplit(): void;
}

function cacheGroupFinder({ bundles, bundlesByMember }: Layout): (m: Module) => object | undefined {
  const groupsByBundle = new Map<LayoutBundle | undefined, object>(
    bundles.map((bundle, rank) => [
      bundle,
      { name: bundle.name, priority: -rank, chunks: 'all', enforce: true },
    ]),
  );
  return (module) => groupsByBundle.get(bundlesByMember.get(module));
}
