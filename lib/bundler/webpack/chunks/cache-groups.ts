/**
 * The plugin's cache groups run in a second SplitChunksPlugin, after the config's. So the config's
 * groups see the same chunks as without the plugin, and split code and order CSS as before. They
 * also cannot take a module back from a bundle, or cut a bundle up by `maxSize`.
 */
import { SyncBailHook, SyncHook } from 'tapable';
import type { Compilation, Compiler, Module } from 'webpack';
import { PLUGIN_NAME } from '../../../shared/plugin-name';
import { SPLITTING } from '../stages';
import type { Layout, LayoutBundle } from './layout';

/**
 * These may be called several times: webpack repeats `optimizeChunks` while any plugin asks it to.
 */
interface SplitHooks {
  before: SyncHook<[]>;
  /** Returns the options of the cache group that takes a module. */
  cacheGroupOf: SyncBailHook<[Module], object | undefined>;
  after: SyncHook<[]>;
}

const hooksByCompilation = new WeakMap<Compilation, SplitHooks>();

export function getSplitHooks(compilation: Compilation): SplitHooks {
  const hooks = hooksByCompilation.get(compilation) ?? {
    before: new SyncHook([]),
    cacheGroupOf: new SyncBailHook(['module']),
    after: new SyncHook([]),
  };
  hooksByCompilation.set(compilation, hooks);
  return hooks;
}

export function addCacheGroups(compiler: Compiler): void {
  let current: SplitHooks | undefined;
  const addSplitStep = (step: (hooks: SplitHooks) => void): void => {
    compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) => {
      compilation.hooks.optimizeChunks.tap(SPLITTING, () => step(getSplitHooks(compilation)));
    });
  };

  // Taps of one stage run in the order in which they were added. Added at `compile`, these run
  // after webpack's own SplitChunksPlugin, and before its removal of empty chunks.
  let isAdded = false;
  compiler.hooks.compile.tap(PLUGIN_NAME, () => {
    if (isAdded) return;
    isAdded = true;
    addSplitStep((hooks) => {
      current = hooks;
      hooks.before.call();
    });
    new compiler.webpack.optimize.SplitChunksPlugin({
      cacheGroups: { 'core-library': (module: Module) => current?.cacheGroupOf.call(module) },
    }).apply(compiler);
    addSplitStep((hooks) => {
      current = undefined;
      hooks.after.call();
    });
  });
}

/** Puts each member in an enforced cache group. The lightest bundle has the highest priority. */
export function assignCacheGroups(compilation: Compilation, layout: Layout): void {
  const groupsByBundle = new Map<LayoutBundle | undefined, object>(
    layout.bundles.map((bundle, rank) => [
      bundle,
      { name: bundle.name, priority: -rank, chunks: 'all', enforce: true },
    ]),
  );
  getSplitHooks(compilation).cacheGroupOf.tap(PLUGIN_NAME, (module) =>
    groupsByBundle.get(layout.bundlesByMember.get(module)),
  );
}
