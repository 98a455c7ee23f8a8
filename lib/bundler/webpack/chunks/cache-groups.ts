/**
 * The plugin's cache groups run in a pass of their own, after the config's. The config's groups thus
 * see what they see without the plugin, so they split the rest, and order its CSS, as before; and
 * they cannot take a module back or cut a bundle up by `maxSize`.
 */
import { SyncBailHook, SyncHook } from 'tapable';
import type { Compilation, Compiler, Module } from 'webpack';
import { PLUGIN_NAME } from '../../../shared/plugin-name';
import { SPLITTING } from '../stages';
import type { Layout, LayoutBundle } from './layout';

/** webpack repeats its chunk optimisations for as long as any plugin asks it to, and these with them. */
interface SplitHooks {
  before: SyncHook<[]>;
  /** Gives the options of the cache group that is to take a module. */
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

  // Taps of one stage run in the order they were made. Made now, these come after webpack's own
  // splitting, and before its removal of empty chunks.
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

/** Gives each member an enforced cache group, the lightest bundle's first. */
export function claimMembers(compilation: Compilation, layout: Layout): void {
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
