import { chunksHoldingMembers } from '../../bundler/webpack/chunks/arrange';
import { BundleNames } from '../../bundler/webpack/chunks/bundle-names';
import { keepEmptiedScripts } from '../../bundler/webpack/chunks/emptied-chunks';
import { scriptTemplateOf } from '../../bundler/webpack/chunks/file-names';
import type { Layout } from '../../bundler/webpack/chunks/layout';
import { findOriginalChunks } from '../../bundler/webpack/chunks/original-chunks';
import { Templates } from '../../bundler/webpack/other-plugins/templates';
import { addBundleRuntime } from '../../bundler/webpack/runtime/bundles';
import type { SelfContainedReason } from '../../plan/graph';
import type { Build } from '../build';
import { browserManifestPath } from '../manifest';
import type { ChunkPlan, ConfigChunks, WithOtherBuilds } from '../types';

/**
 * Reads the chunks as the config alone splits them, since those are the files that templates link.
 * From them it decides the bundles' file names, and what a page does if its template does not link
 * a bundle.
 */
export function prepareTemplates(
  build: Build,
  plan: WithOtherBuilds<ChunkPlan>,
): WithOtherBuilds<ConfigChunks> {
  const { compilation, hooks, config } = build;
  const { inputs, graph, layout } = plan;
  const names = new BundleNames(compilation, layout, inputs.hasOtherBuilds);
  const manifest = browserManifestPath(build, names.outputFolder);
  const templates = new Templates(
    compilation,
    config,
    findOriginalChunks(compilation, graph),
    manifest,
  );

  const inOtherFolder = names.entriesInOtherFolder.filter((name) =>
    templates.handWrittenEntries.has(name),
  );
  keepSelfContained(build, layout, inOtherFolder, 'other-folder');
  keepSelfContained(build, layout, templates.listedAsOneFile, 'listed-as-one-file');
  keepEmptiedScripts(compilation, (chunk) =>
    templates.mayLinkByName(chunk, scriptTemplateOf(compilation, chunk)),
  );
  const hasOwnQueue = inputs.frozen?.usesOwnQueue ?? true;
  addBundleRuntime(compilation, layout, { templates, hasOwnQueue, folder: names.outputFolder });

  const configChunks = { ...plan, templates, names };
  hooks.configChunks.call(configChunks);
  return configChunks;
}

/** Compiles again with these entries self-contained, if any of them would load a bundle. */
function keepSelfContained(
  { compilation, compilerState }: Build,
  layout: Layout,
  entries: string[],
  reason: SelfContainedReason,
): void {
  const sharing = entries.filter((name) => !layout.selfContainedEntries.has(name));
  if (sharing.length === 0) return;
  const memberChunks = chunksHoldingMembers(compilation, layout);
  const chunks = sharing.flatMap((name) => compilation.entrypoints.get(name)?.chunks ?? []);
  if (chunks.some((chunk) => memberChunks.has(chunk)))
    compilerState.fallbacks.keepSelfContained(compilation, sharing, reason);
}
