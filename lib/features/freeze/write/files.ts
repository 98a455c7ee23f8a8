/** Collects the bytes that go into a store. */
import { gzipSync } from 'node:zlib';
import type { AssetInfo, Compilation, Module, sources as Sources } from 'webpack';
import type { BundleChunk } from '../../../bundler/webpack/chunks/bundle-chunk';
import { filesOf } from '../../../bundler/webpack/output/chunk-files';
import type { Policy } from '../../../pipeline/policy';
import { byFirst } from '../../../shared/compare';
import { blobName } from '../store/format';
import type { BlobName, FrozenBundle, FrozenFile } from '../store/types';

export class Blobs extends Map<BlobName, Buffer> {
  add(content: Buffer, hint: string): BlobName {
    const name = blobName(content, hint);
    this.set(name, content);
    return name;
  }

  addFile(name: string, source: Sources.Source, info: AssetInfo = {}): FrozenFile {
    const storedInfo = JSON.parse(
      JSON.stringify({ ...info, related: undefined }),
    ) as FrozenFile['info'];
    return { name, blob: this.add(source.buffer(), name), info: storedInfo };
  }

  /** The files that a module's loaders emitted, before any plugin has changed them. */
  addEmittedBy({ buildInfo }: Module): FrozenFile[] {
    return Object.entries(buildInfo?.assets ?? {})
      .sort(byFirst)
      .map(([name, source]) => this.addFile(name, source, buildInfo?.assetsInfo?.get(name)));
  }
}

/** Records a bundle's emitted files, which must have their final names. */
export function freezeBundle(
  { name, group, weight, type, chunk, modulesByKey }: BundleChunk,
  compilation: Compilation,
  blobs: Blobs,
  { isProduction }: Policy,
): FrozenBundle | undefined {
  const asset = compilation.getAsset(filesOf(compilation, [chunk], type)[0] ?? '');
  if (!asset) return undefined;
  const { contenthash = [], related = {}, minimized } = asset.info;
  const hashes = [contenthash].flat().filter((hash) => asset.name.includes(hash));

  const relatedFiles = Object.entries(related).flatMap(([relation, names]) =>
    [names ?? []].flat().flatMap((each) => {
      const relatedAsset = compilation.getAsset(each);
      // Other related files, such as a .gz copy, are made again by their own plugins.
      if (!relatedAsset || !['sourceMap', 'license'].includes(relation)) return [];
      const file = blobs.addFile(each, relatedAsset.source, relatedAsset.info);
      return { ...file, relation, isAuxiliary: chunk.auxiliaryFiles.has(each) };
    }),
  );
  const members = type === 'js' ? [...modulesByKey.values()] : [];

  return {
    name,
    group,
    weight,
    type,
    chunkId: chunk.id ?? name,
    file: blobs.addFile(asset.name, asset.source, { minimized }),
    contentHash: hashes.sort((a, b) => b.length - a.length)[0],
    gzipBytes: isProduction ? gzipSync(asset.source.buffer()).length : undefined,
    related: relatedFiles,
    emitted: members.flatMap((member) => blobs.addEmittedBy(member)),
    requirements: [...compilation.chunkGraph.getChunkRuntimeRequirements(chunk)].sort(),
    sheets: type === 'css' ? [...modulesByKey.keys()] : [],
  };
}
