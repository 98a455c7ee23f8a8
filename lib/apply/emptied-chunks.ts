/** A hand-written template may list `vendor.js`, which webpack drops once the bundles have taken all it held. */
import type { Chunk, Compilation } from 'webpack';
import { sha256 } from '../basics/sha256';
import { PLUGIN_NAME } from '../webpack/name';

const TEXT = 'void 0;\n';

/** Call it between the user's splitting and ours. Emits a script that does nothing for each such chunk. */
export function keepEmptiedChunks(compilation: Compilation): void {
  const { chunkGraph, hooks, compiler, outputOptions } = compilation;
  const { Compilation, sources } = compiler.webpack;
  const hasScripts = (chunk: Chunk): boolean =>
    chunkGraph.getChunkModulesIterableBySourceType(chunk, 'javascript') !== undefined;
  const listed = [...compilation.chunks].filter(
    (chunk) => chunk.name && chunk.canBeInitial() && hasScripts(chunk),
  );

  const stage = Compilation.PROCESS_ASSETS_STAGE_ADDITIONAL;
  hooks.processAssets.tap({ name: PLUGIN_NAME, stage }, () => {
    for (const chunk of listed) {
      if ([...chunk.files].some((file) => !/\.css($|\?)/.test(file))) continue;
      const hash = sha256(TEXT).slice(0, outputOptions.hashDigestLength);
      if (!compilation.chunks.has(chunk)) {
        // It joins no entrypoint, so only a template that asks for it by name finds it.
        Object.assign(chunk, { id: chunk.name, ids: [chunk.name], hash, renderedHash: hash });
        compilation.chunks.add(chunk);
      }
      chunk.contentHash.javascript = hash;
      const template = chunk.filenameTemplate ?? outputOptions.filename ?? '[name].js';
      const file = compilation.getPath(template, { chunk, contentHashType: 'javascript' });
      if (compilation.getAsset(file)) continue;
      compilation.emitAsset(file, new sources.RawSource(TEXT), { minimized: true });
      chunk.files.add(file);
    }
  });
}
