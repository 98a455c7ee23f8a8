import { AsyncSeriesHook, SyncHook, SyncWaterfallHook } from 'tapable';
import type { Compilation } from 'webpack';
import type { GroupNeeds } from '../bundler/webpack/chunks/group-needs';
import type { Graph } from '../bundler/webpack/graph';
import type { Manifest } from '../shared/manifest';
import type { BuildRecord } from '../state/types';
import type { BuildInputs, BuildResult, ChunkPlan, Chunks, ConfigChunks } from './types';

/** In the order in which they are called. docs/reference/hooks.md lists the stable fields. */
export interface CompilationHooks {
  /** The state is read. A tap returns the inputs, or a changed copy. */
  inputs: SyncWaterfallHook<[BuildInputs]>;
  /**
   * The module graph is read. A tap may change a module's `mark`, such as its group. Afterwards the
   * graph is read-only.
   */
  graph: SyncHook<[Graph]>;
  /** The script bundles are planned. A tap may add to the `layout`, which is applied next. */
  plan: SyncHook<[ChunkPlan]>;
  /** webpack has made its chunk groups. A tap may change which group gets which bundles. */
  groupNeeds: SyncHook<[GroupNeeds]>;
  /** The config's own cache groups have run, and the plugin's have not. */
  configChunks: SyncHook<[ConfigChunks]>;
  /**
   * The script bundles have their chunks. A tap returns its argument, or a copy with more bundles.
   */
  addChunks: SyncWaterfallHook<[Chunks]>;
  /** All bundles have their chunks. */
  chunks: SyncHook<[Chunks]>;
  /** The files are final, and the manifest is made next. A tap may emit files of its own. */
  assets: AsyncSeriesHook<[Chunks]>;
  /** A tap returns the manifest, or a changed copy. It is called again after each `checkAssets`. */
  manifest: SyncWaterfallHook<[Manifest]>;
  /** A tap returns this build's record for the state file, or a changed copy. */
  record: SyncWaterfallHook<[BuildRecord]>;
  /** webpack will write the files. A tap may add to the `log` and the `advice`. */
  result: SyncHook<[BuildResult]>;
  /** Other plugins may have changed files since `assets`. */
  checkAssets: SyncHook<[]>;
  /** The build has ended without errors, and the state is saved. */
  done: AsyncSeriesHook<[BuildResult]>;
}

const hooksByCompilation = new WeakMap<Compilation, CompilationHooks>();

export function getCompilationHooks(compilation: Compilation): CompilationHooks {
  const hooks = hooksByCompilation.get(compilation) ?? {
    inputs: new SyncWaterfallHook(['inputs']),
    graph: new SyncHook(['graph']),
    plan: new SyncHook(['plan']),
    groupNeeds: new SyncHook(['needs']),
    configChunks: new SyncHook(['chunks']),
    addChunks: new SyncWaterfallHook(['chunks']),
    chunks: new SyncHook(['chunks']),
    assets: new AsyncSeriesHook(['chunks']),
    manifest: new SyncWaterfallHook(['manifest']),
    record: new SyncWaterfallHook(['record']),
    result: new SyncHook(['result']),
    checkAssets: new SyncHook([]),
    done: new AsyncSeriesHook(['result']),
  };
  hooksByCompilation.set(compilation, hooks);
  return hooks;
}
