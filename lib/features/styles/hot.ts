import type { Chunk, Compilation } from 'webpack';
import { PLUGIN_NAME } from '../../shared/plugin-name';
import { addRuntimeCode } from '../../bundler/webpack/runtime/runtime-code';

/**
 * After a hot update, mini-css-extract-plugin reloads the stylesheet that is named like the script
 * of the edited module. The sheet may now be in one of `chunks`, so those are reloaded too.
 */
export function reloadOnUpdate(compilation: Compilation, chunks: Set<Chunk>): void {
  const handlers = compilation.compiler.webpack.RuntimeGlobals.hmrDownloadUpdateHandlers;
  compilation.hooks.additionalTreeRuntimeRequirements.tap(PLUGIN_NAME, (runtime) => {
    addRuntimeCode(
      compilation,
      runtime,
      'stylesheets',
      [
        `var reload = ${handlers} && ${handlers}.miniCss;`,
        `if (reload) ${handlers}.miniCss = function (updated) {`,
        `\tvar moved = ${JSON.stringify([...chunks].map(({ id }) => id))};`,
        '\tvar all = updated.concat(moved.filter(function (id) { return updated.indexOf(id) < 0; }));',
        '\treturn reload.apply(this, [all].concat([].slice.call(arguments, 1)));',
        '};',
      ],
      { stage: 'last' },
    );
  });
}
