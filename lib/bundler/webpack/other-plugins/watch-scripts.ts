import type { Chunk, Compilation } from 'webpack';
import { editNotes } from '../../../report/log/other-plugins';
import { PLUGIN_NAME } from '../../../shared/plugin-name';
import { Fallbacks } from './fallbacks';
import { watchRendering } from './rendering';
import { watchScripts, type ScriptEdits } from './scripts';

/** Stops sharing scripts if another plugin treats one of `bundles` as a whole entry. */
export function watchScriptEdits(
  compilation: Compilation,
  bundles: Chunk[],
  fallbacks: Fallbacks,
): void {
  const leave = (reason: string): void =>
    fallbacks.leaveInPages(compilation, 'edited-scripts', reason);
  const named = new Set<string | undefined>();
  const edits: ScriptEdits = {
    onWrapped: (plugin) => leave(editNotes.scriptsWrapped(plugin)),
    onMissed: (plugin, file) => leave(editNotes.scriptsMissed(plugin, file)),
    onInlined: (page) => leave(editNotes.scriptsInlined(page)),
    onUndone(plugin) {
      if (!named.has(plugin)) compilation.getLogger(PLUGIN_NAME).info(editNotes.codeUndone(plugin));
      named.add(plugin);
    },
  };
  watchRendering(compilation, bundles, edits);
  watchScripts(compilation, bundles, edits);
}
