/**
 * Makes each frozen bundle's chunk render as the stored bytes. Other plugins see an ordinary chunk.
 */
import type { Chunk, Compilation, sources as Sources } from 'webpack';
import type { BundleChunk } from '../../../bundler/webpack/chunks/bundle-chunk';
import { EXTRACTED } from '../../../bundler/webpack/internals/mini-css';
import { filesOf } from '../../../bundler/webpack/output/chunk-files';
import { AFTER_SOURCE_MAPS, LATER, RENDERED } from '../../../bundler/webpack/stages';
import { isOfType } from '../../../shared/names/file-types';
import { PLUGIN_NAME } from '../../../shared/plugin-name';
import type { FrozenBundle, FrozenFile, Store } from '../store/types';

export function emitStoredFiles(
  compilation: Compilation,
  store: Store,
  bundles: BundleChunk[],
): void {
  const { hooks, compiler, outputOptions } = compilation;
  const frozenByChunk = new Map<Chunk, FrozenBundle>();
  for (const bundle of bundles) {
    const frozen = store.frozen.bundles.find(
      (each) => each.name === bundle.name && each.type === bundle.type,
    );
    if (!frozen) continue;
    frozenByChunk.set(bundle.chunk, frozen);
    bundle.frozen = { gzipBytes: frozen.gzipBytes };
  }
  const bufferSourceOf = ({ blob }: FrozenFile): Sources.Source =>
    new compiler.webpack.sources.RawSource(store.blobs.get(blob) as Buffer);
  // `realContentHash` replaces hashes in a string, as it did when freezing, and skips a buffer.
  const stringSourceOf = (file: FrozenFile): Sources.Source =>
    new compiler.webpack.sources.RawSource(String(store.blobs.get(file.blob)));

  hooks.additionalChunkRuntimeRequirements.tap(PLUGIN_NAME, (chunk, requirements) => {
    frozenByChunk.get(chunk)?.requirements.forEach((each) => requirements.add(each));
  });
  hooks.chunkHash.tap(
    PLUGIN_NAME,
    (chunk, hash) => void hash.update(frozenByChunk.get(chunk)?.file.blob ?? ''),
  );
  // With the stored hash, webpack names the file and fills the runtime's table of lazy files as
  // usual.
  hooks.contentHash.tap(LATER, (chunk) => {
    const frozen = frozenByChunk.get(chunk);
    if (!frozen) return;
    const hash = frozen.contentHash ?? frozen.file.blob.replace(/-.*/s, '');
    chunk.contentHash[frozen.type === 'js' ? 'javascript' : EXTRACTED] = hash.padEnd(
      outputOptions.hashDigestLength,
      '0',
    );
  });
  hooks.renderManifest.tap(LATER, (files, { chunk }) => {
    const frozen = frozenByChunk.get(chunk);
    if (!frozen) return files;
    return files.map((file) =>
      file.auxiliary
        ? file
        : {
            ...file,
            render: () => stringSourceOf(frozen.file),
            identifier: `frozen ${frozen.name} ${frozen.type}`,
            hash: frozen.file.blob,
            // Minimizers skip a file that is flagged as minimized.
            info: { ...('info' in file ? file.info : {}), minimized: true },
          },
    );
  });

  hooks.processAssets.tap(RENDERED, () => {
    for (const [chunk, { emitted }] of frozenByChunk) {
      for (const file of emitted) {
        compilation.emitAsset(file.name, bufferSourceOf(file), file.info);
        chunk.auxiliaryFiles.add(file.name);
      }
    }
  });
  // Restore the stored code, which already has its banner and source map comment. Integrity hashes
  // are computed later.
  hooks.processAssets.tap(AFTER_SOURCE_MAPS, () => {
    for (const [chunk, frozen] of frozenByChunk) {
      const [file = ''] = [...chunk.files].filter((each) => isOfType(each, frozen.type));
      if (!compilation.getAsset(file)) continue;
      const related = Object.fromEntries(frozen.related.map((each) => [each.relation, each.name]));
      compilation.updateAsset(
        file,
        stringSourceOf(frozen.file),
        frozen.related.length > 0 ? { related } : {},
      );
      for (const each of frozen.related) {
        compilation.emitAsset(each.name, stringSourceOf(each), each.info);
        if (each.isAuxiliary) chunk.auxiliaryFiles.add(each.name);
      }
    }
  });
  hooks.afterProcessAssets.tap(PLUGIN_NAME, () => {
    for (const [chunk, { file, type }] of frozenByChunk) {
      for (const each of file.info.minimized ? [] : filesOf(compilation, [chunk], type)) {
        compilation.updateAsset(each, (source) => source, { minimized: false });
      }
    }
  });
}
