import type { Chunk, Compilation } from 'webpack';
import { callerFor, literal } from '../../bundler/webpack/runtime/browser-code';
import { addRuntimeCode } from '../../bundler/webpack/runtime/runtime-code';
import { PLUGIN_NAME } from '../../shared/plugin-name';

/**
 * After a hot update, mini-css-extract-plugin reloads the stylesheet that is named like the script
 * of the edited module. The sheet may now be in one of `chunks`, so those are reloaded too.
 */
export function reloadOnUpdate(compilation: Compilation, chunks: Set<Chunk>): void {
  const { hmrDownloadUpdateHandlers } = compilation.compiler.webpack.RuntimeGlobals;
  compilation.hooks.additionalTreeRuntimeRequirements.tap(PLUGIN_NAME, (runtime) => {
    const ids = literal([...chunks].map(({ id }) => id));
    const code = callerFor(__dirname)('reload-too', hmrDownloadUpdateHandlers, ids);
    addRuntimeCode(compilation, runtime, 'stylesheets', [`${code};`], { stage: 'last' });
  });
}
