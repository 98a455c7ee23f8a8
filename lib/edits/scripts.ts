/** To other plugins a bundle is one more of an entry's files, so it gets what they mean for entries. */
import path from 'node:path';
import type { Chunk, Compilation, sources } from 'webpack';
import { filesOf } from '../apply/chunk-files';
import { withoutQuery } from '../names/hashes';
import { PLUGIN_NAME } from '../webpack/name';
import { afterEachStep } from '../webpack/steps';
import { addedCode } from './added-code';

export interface ScriptEdits {
  /** The plugin's code was taken out of the bundles again: the entry runs it. */
  onUndone(plugin: string | undefined): void;
  /** The libraries may rest on the plugin's code, and it must not run twice. */
  onWrapped(plugin: string | undefined): void;
  /** The entry ran where it stood in that page, and would now wait for a file. */
  onInlined(page: string): void;
}

export function watchScripts(compilation: Compilation, bundles: Chunk[], edits: ScriptEdits): void {
  const MINIMIZING = compilation.compiler.webpack.Compilation.PROCESS_ASSETS_STAGE_OPTIMIZE_SIZE;
  const entries = [...compilation.entrypoints.values()].map((each) => each.getEntrypointChunk());
  const lastByChunk = new Map<Chunk, sources.Source | undefined>();
  const seen = new WeakSet<sources.Source>();

  afterEachStep(compilation, ({ name, stage }) => {
    const changes = (
      chunks: Chunk[],
    ): { chunk: Chunk; file: string; before: sources.Source; after: sources.Source }[] =>
      chunks.flatMap((chunk) => {
        const [file = ''] = filesOf(compilation, [chunk], 'js');
        const [before, after] = [lastByChunk.get(chunk), compilation.assets[file]];
        lastByChunk.set(chunk, after);
        return before && after && before !== after ? { chunk, file, before, after } : [];
      });
    const [ofEntries, ofBundles] = [changes(entries), changes(bundles)];
    const page = findInliningPage(compilation, bundles, seen);
    if (page) return edits.onInlined(page);
    // What no entry gets is meant for the bundles.
    if (name === PLUGIN_NAME || stage === MINIMIZING || ofEntries.length === 0) return;

    for (const { chunk, file, before, after } of ofBundles) {
      const added = addedCode(String(before.source()), String(after.source()));
      if (added === 'none') continue;
      // An ES module does not see what another one declares.
      if (added === 'wrapper' || compilation.outputOptions.module) return edits.onWrapped(name);
      compilation.updateAsset(file, before);
      lastByChunk.set(chunk, before);
      edits.onUndone(name);
    }
  });
}

/** An HTML file that is not in `seen`, and links a bundle for an entry whose code it has inline. */
function findInliningPage(
  compilation: Compilation,
  bundles: Chunk[],
  seen: WeakSet<sources.Source>,
): string | undefined {
  for (const [page, source] of Object.entries(compilation.assets)) {
    if (!/\.(x?html?|php|twig|erb|njk|jinja2?)$/.test(page) || seen.has(source)) continue;
    seen.add(source);
    const scripts = [...String(source.source()).matchAll(/<script([^>]*)>([^]*?)<\/script/g)];
    const [tags, code] = [1, 2].map((part) => scripts.map((each) => each[part]).join()) as [
      string,
      string,
    ];
    const isLinked = (chunk: Chunk): boolean =>
      filesOf(compilation, [chunk], 'js').some((file) =>
        tags.includes(encodeURI(path.posix.basename(withoutQuery(file)))),
      );
    const hasLinkedEntry = (bundle: Chunk): boolean =>
      [...compilation.entrypoints.values()].some(
        (entrypoint) => bundle.isInGroup(entrypoint) && isLinked(entrypoint.getEntrypointChunk()),
      );
    // An entry names the bundles that it waits for, and so does its runtime.
    const isAwaitedInline = (bundle: Chunk): boolean =>
      code.includes(String(bundle.id)) && isLinked(bundle) && !hasLinkedEntry(bundle);
    if (bundles.some(isAwaitedInline)) return page;
  }
  return undefined;
}
