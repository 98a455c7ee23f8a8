import type { Chunk, Compilation } from 'webpack';
import { otherPluginMessages } from '../../../report/log/other-plugins';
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
  const stopSharing = (reason: string): void =>
    fallbacks.stopSharing(compilation, 'edited-scripts', reason);
  const loggedPlugins = new Set<string | undefined>();
  const edits: ScriptEdits = {
    onWrapped: (plugin) => stopSharing(otherPluginMessages.scriptsWrapped(plugin)),
    onMissed: (plugin, file) => stopSharing(otherPluginMessages.scriptsMissed(plugin, file)),
    onInlined: (page) => stopSharing(otherPluginMessages.scriptsInlined(page)),
    onUndone(plugin) {
      if (!loggedPlugins.has(plugin))
        compilation.getLogger(PLUGIN_NAME).info(otherPluginMessages.addedCodeKeptOut(plugin));
      loggedPlugins.add(plugin);
    },
  };
  watchRendering(compilation, bundles, edits);
  watchScripts(compilation, bundles, edits);
}
