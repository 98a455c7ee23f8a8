import type { Compilation, Compiler } from 'webpack';
import { addCacheGroups } from './bundler/webpack/chunks/cache-groups';
import { followFiles } from './bundler/webpack/output/chunk-files';
import { dropLanguages } from './features/locales/drop-languages';
import { Build } from './pipeline/build';
import { Passes } from './features/freeze/passes';
import { warnOfStaleManifest } from './bundler/webpack/output/stale-manifest';
import { addToStats } from './features/report/webpack-stats';
import { configFor, cliRequestOf } from './pipeline/cli-request';
import { describeLoaderOptions } from './features/freeze/inputs/rule-fingerprints';
import { LOADER_PATH, PLUGIN_PRESENT } from './bundler/webpack/marks';
import { checkOptions } from './shared/options/check';
import { resolveOptions } from './shared/options/resolve';
import type { Options } from './shared/options/types';
import { pluginErrors } from './shared/errors';
import { CompilerState } from './pipeline/compiler-state';
import { withChoices } from './state/chosen';
import { STAGE_BEFORE_INLINING } from './bundler/webpack/internals';
import { PLUGIN_NAME as name } from './shared/plugin-name';
import { findUnsupported } from './bundler/webpack/versions';

const FIRST = { name, stage: Number.MIN_SAFE_INTEGER };
const LAST = { name, stage: Number.MAX_SAFE_INTEGER };
const compilersInUse = new WeakSet<Compiler>();

export class CoreLibraryPlugin {
  /** The path of the loader, for `module.rules`. */
  static readonly loader: string = LOADER_PATH;

  constructor(private readonly options: Options = {}) {
    checkOptions(options);
  }

  apply(compiler: Compiler): void {
    if (compilersInUse.has(compiler)) throw pluginErrors.pluginTwice();
    compilersInUse.add(compiler);
    const resolved = resolveOptions(this.options, {
      context: compiler.context,
      configName: compiler.options.name,
      modeVariable: process.env.CORE_LIBRARY_MODE,
    });
    const config = configFor(cliRequestOf(compiler), resolved);
    const unsupported = findUnsupported(compiler);
    if (unsupported) {
      if (config.mode === 'off') return;
      throw unsupported;
    }
    announceToLoader(compiler);
    if (config.mode === 'off') {
      const { manifest } = config;
      if (manifest)
        compiler.hooks.afterEmit.tapPromise(name, (c) => warnOfStaleManifest(c, manifest));
      return;
    }

    const session = new CompilerState(compiler, config);
    const passes = config.mode === 'bypass' ? new Passes(compiler, session) : undefined;
    compiler.hooks.watchRun.tap(name, () => session.follow(withChoices(resolved)));
    // Child compilers inherit some of these hooks, and find no build.
    const builds = new WeakMap<Compilation, Build>();
    compiler.hooks.thisCompilation.tap(name, (compilation) => {
      describeLoaderOptions(compilation);
      followFiles(compilation);
      const build = new Build(compilation, session, passes?.begin(compilation));
      builds.set(compilation, build);
      addToStats(compilation, () => build.reporting?.statsCollector.report);
      if (config.locales) dropLanguages(compilation, config.locales, config.rules);
      const { optimizeDependencies, processAssets, afterProcessAssets } = compilation.hooks;
      const { PROCESS_ASSETS_STAGE_ANALYSE } = compiler.webpack.Compilation;
      optimizeDependencies.tap({ name, stage: STAGE_BEFORE_INLINING }, () => build.decide());
      processAssets.tapPromise({ name, stage: PROCESS_ASSETS_STAGE_ANALYSE }, () => build.emit());
      afterProcessAssets.tap(LAST, () => build.checkFiles());
    });
    compiler.hooks.finishMake.tapPromise(LAST, async (each) => builds.get(each)?.recall());
    addCacheGroups(compiler, (compilation) => builds.get(compilation)?.claims);
    // Plugins from webpack 4's time change files as late as this.
    compiler.hooks.emit.tap(LAST, (each) => builds.get(each)?.checkFiles());
    compiler.hooks.emit.tap(LAST, (each) => builds.get(each)?.reporting?.prepareFacts());
    compiler.hooks.afterEmit.tap(name, (each) => builds.get(each)?.saveBesideOutput());
    // Saving may warn, and other plugins print the warnings in this hook.
    compiler.hooks.done.tapPromise(FIRST, async (stats) => {
      const isKept = !stats.hasErrors() && !stats.compilation.needAdditionalPass;
      const build = isKept ? builds.get(stats.compilation) : undefined;
      build?.save();
      await build?.reporting?.saveFacts();
    });
  }
}

function announceToLoader(compiler: Compiler): void {
  compiler.hooks.compilation.tap(name, (compilation) => {
    compiler.webpack.NormalModule.getCompilationHooks(compilation).loader.tap(name, (context) => {
      Object.assign(context, { [PLUGIN_PRESENT]: true });
    });
  });
}
