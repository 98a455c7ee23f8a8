/** A plugin may add its code while webpack renders a chunk, before there is a file to watch. */
import { randomUUID } from 'node:crypto';
import type { Chunk, Compilation, sources } from 'webpack';
import { PLUGIN_NAME } from '../../../shared/plugin-name';
import { FIRST, LAST, LATE } from '../stages';
import { addedCode } from './added-code';
import type { ScriptEdits } from './scripts';

/** These plugins of webpack's only add a comment, or only touch entries. */
const HARMLESS_PLUGINS = /^Eval\w*DevTool|LibraryPlugin$/;

export function watchRendering(
  compilation: Compilation,
  bundles: Chunk[],
  edits: ScriptEdits,
): void {
  const { JavascriptModulesPlugin } = compilation.compiler.webpack.javascript;
  const { render, renderContent } = JavascriptModulesPlugin.getCompilationHooks(compilation);
  let isWatching = false;

  for (const hook of [renderContent, render]) {
    const other = hook.taps.find(
      (tap) => tap.name !== PLUGIN_NAME && !HARMLESS_PLUGINS.test(tap.name),
    );
    if (!other) continue;
    isWatching = true;
    let before: sources.Source;
    hook.tap(FIRST, (source) => (before = source));
    hook.tap(LAST, (after, { chunk }) => {
      if (after === before || !bundles.includes(chunk)) return after;
      const added = addedCode(String(before.source()), String(after.source()));
      if (added === 'none') return after;
      if (added === 'wrapper' || compilation.outputOptions.module) edits.onWrapped(other.name);
      else edits.onUndone(other.name);
      return before;
    });
  }

  // Keep the file out of webpack's cache, or the next build would not see the edit.
  compilation.hooks.renderManifest.tap(LATE, (files, { chunk }) =>
    isWatching && bundles.includes(chunk)
      ? files.map((file) => ({ ...file, hash: randomUUID() }))
      : files,
  );
}
