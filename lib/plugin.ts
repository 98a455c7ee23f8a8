/** Start reading here: `apply` resolves the options, and adds the pipeline and the features. */
import type { Compilation, Compiler } from 'webpack';
import { flagPluginPresent, LOADER_PATH } from './bundler/webpack/marks';
import { warnOfStaleManifest } from './bundler/webpack/output/stale-manifest';
import { findUnsupported } from './bundler/webpack/versions';
import { collectPlugin } from './features/collect';
import { freezePlugin } from './features/freeze';
import { localesPlugin } from './features/locales';
import { minifyPlugin } from './features/minify';
import { patchesPlugin } from './features/patches';
import { reportPlugin } from './features/report';
import { stylesPlugin } from './features/styles';
import { pipeline } from './pipeline';
import { cliRequestOf, configFor } from './pipeline/cli-request';
import { CompilerState } from './pipeline/compiler-state';
import type { Feature } from './pipeline/feature';
import { getCompilationHooks, type CompilationHooks } from './pipeline/hooks';
import { runInEachCompilation } from './pipeline/run';
import { pluginErrors } from './shared/errors';
import { checkOptions } from './shared/options/check';
import { resolveOptions } from './shared/options/resolve';
import type { Options } from './shared/options/types';
import { PLUGIN_NAME } from './shared/plugin-name';
import { withChoices } from './state/chosen';

/** Each feature adds to the pipeline through its hooks, and none imports another. */
const FEATURES: Feature[] = [
  localesPlugin,
  stylesPlugin,
  freezePlugin,
  minifyPlugin,
  patchesPlugin,
  collectPlugin,
  reportPlugin,
];

const compilersInUse = new WeakSet<Compiler>();

export class CoreLibraryPlugin {
  /** The path of the loader, for `module.rules`. */
  static readonly loader: string = LOADER_PATH;

  /** The plugin's hooks for one compilation. Tap them in `compiler.hooks.thisCompilation`. */
  static getCompilationHooks(compilation: Compilation): CompilationHooks {
    return getCompilationHooks(compilation);
  }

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
    if (config.mode === 'off') {
      if (unsupported) return;
      flagPluginPresent(compiler);
      return warnOfStaleManifest(compiler, config.manifest);
    }
    if (unsupported) throw unsupported;

    flagPluginPresent(compiler);
    const state = new CompilerState(compiler, config);
    compiler.hooks.watchRun.tap(PLUGIN_NAME, () => state.updateChoices(withChoices(resolved)));
    runInEachCompilation(compiler, state, pipeline);
    for (const feature of FEATURES) feature(compiler, state);
  }
}
