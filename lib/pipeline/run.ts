/**
 * Ties the pipeline to webpack's hooks. The pipeline is a generator because most of those hooks are
 * synchronous: code after an `await` would run too late.
 */
import type { Compilation, Compiler } from 'webpack';
import { addCacheGroups, getSplitHooks } from '../bundler/webpack/chunks/cache-groups';
import { describeLoaderOptions } from '../bundler/webpack/config/values';
import { detectMovedPackages } from '../bundler/webpack/internals/moved-packages';
import { trackChunkFiles } from '../bundler/webpack/output/chunk-files';
import { endTap } from '../bundler/webpack/output/taps';
import { EARLY, FILES_FINAL, FIRST, LAST, LATE, USAGE_FLAGGED } from '../bundler/webpack/stages';
import { PLUGIN_NAME } from '../shared/plugin-name';
import type { Build } from './build';
import { CompilerState } from './compiler-state';
import { reportErrors } from './errors';
import { getCompilationHooks } from './hooks';

/** The points in a compilation that the pipeline can wait for. */
type PipelinePoint =
  /** `finishMake`. Modules can still be added. */
  | 'modulesBuilt'
  /** `optimizeDependencies`. Tree shaking is as it would be without the plugin. */
  | 'usageFlagged'
  /** `optimizeChunks`, after the config's own cache groups. */
  | 'splitByConfig'
  /** `optimizeChunks`, after the plugin's cache groups. */
  | 'splitIntoBundles'
  /** `processAssets`, once files have their final names and content. */
  | 'filesFinal'
  /** `done`, if the build has no errors. */
  | 'succeeded';

export type Steps<Value = void> = Generator<PipelinePoint | Promise<unknown>, Value, unknown>;

/** `yield* waitFor(promise)` is the pipeline's `await`. It works only in asynchronous hooks. */
export function* waitFor<Value>(promise: Promise<Value>): Steps<Value> {
  return (yield promise) as Value;
}

export function runInEachCompilation(
  compiler: Compiler,
  compilerState: CompilerState,
  pipeline: (build: Build) => Steps,
): void {
  // Child compilers inherit some of these hooks, but their compilations are not in this map.
  const runs = new WeakMap<Compilation, PipelineRun>();
  addCacheGroups(compiler);

  compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) => {
    describeLoaderOptions(compilation);
    trackChunkFiles(compilation);
    detectMovedPackages(compilation);
    const { config, policy } = compilerState;
    const hooks = getCompilationHooks(compilation);
    const run = new PipelineRun(
      compilation,
      pipeline({ compilation, hooks, config, policy, compilerState }),
    );
    runs.set(compilation, run);

    const { optimizeDependencies, processAssets, afterProcessAssets } = compilation.hooks;
    const split = getSplitHooks(compilation);
    optimizeDependencies.tap(USAGE_FLAGGED, () => void run.resumeAt('usageFlagged'));
    split.before.tap(EARLY, () => void run.resumeAt('splitByConfig'));
    split.after.tap(LATE, () => void run.resumeAt('splitIntoBundles'));
    processAssets.tapPromise(FILES_FINAL, async () => run.resumeAt('filesFinal'));
    afterProcessAssets.tap(LAST, () => checkAssets(compilation));
  });
  compiler.hooks.finishMake.tapPromise(LAST, async (compilation) =>
    runs.get(compilation)?.resumeAt('modulesBuilt'),
  );
  // Plugins written for webpack 4 change files as late as `emit`.
  compiler.hooks.emit.tap(LAST, checkAssets);
  // First, because saving may add warnings, and other plugins print the warnings in this hook.
  compiler.hooks.done.tapPromise(FIRST, async (stats) => {
    const { compilation } = stats;
    if (stats.hasErrors() || compilation.needAdditionalPass) return;
    await runs.get(compilation)?.resumeAt('succeeded');
  });
}

function checkAssets(compilation: Compilation): void {
  endTap(compilation);
  getCompilationHooks(compilation).checkAssets.call();
}

/**
 * One compilation's run of the pipeline. A `PluginError` in a step becomes an error of the
 * compilation, and the later steps do not run.
 */
class PipelineRun {
  private waitingFor: unknown;

  constructor(
    private readonly compilation: Compilation,
    private readonly steps: Steps,
  ) {
    this.waitingFor = steps.next().value;
  }

  /** Does nothing unless the pipeline waits for `point`: webpack may call a hook several times. */
  resumeAt(point: PipelinePoint): Promise<void> | undefined {
    return this.waitingFor === point ? this.resume(() => this.steps.next()) : undefined;
  }

  private resume(next: () => ReturnType<Steps['next']>): Promise<void> | undefined {
    this.waitingFor = undefined;
    const waitingFor = (this.waitingFor = reportErrors(this.compilation, next)?.value);
    if (typeof waitingFor !== 'object') return undefined;
    return waitingFor.then(
      (value) => this.resume(() => this.steps.next(value)),
      (error: unknown) => this.resume(() => this.steps.throw(error)),
    );
  }
}
