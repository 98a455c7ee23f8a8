import { bundleChunks } from '../../bundler/webpack/chunks/layout';
import { watchScriptEdits } from '../../bundler/webpack/other-plugins/watch-scripts';
import { byWeight } from '../../shared/names/groups';
import type { Build } from '../build';
import type { Chunks, ConfigChunks, WithOtherBuilds } from '../types';

/** Names the bundles' files, lets features add bundles, and watches other plugins' edits. */
export function collectChunks(
  { compilation, hooks, config, compilerState }: Build,
  configChunks: WithOtherBuilds<ConfigChunks>,
): WithOtherBuilds<Chunks> {
  const { layout, names, otherBuilds } = configChunks;
  names.apply();
  const added = hooks.addChunks.call({ ...configChunks, bundles: bundleChunks(layout) });
  const chunks = { ...added, otherBuilds, bundles: added.bundles.toSorted(byWeight) };
  hooks.chunks.call(chunks);

  const scripts = chunks.bundles.flatMap(({ type, frozen, chunk }) =>
    type === 'js' && !frozen ? chunk : [],
  );
  if (scripts.length > 0 && !config.shareDespite.includes('edited-scripts'))
    watchScriptEdits(compilation, scripts, compilerState.fallbacks);
  return chunks;
}
