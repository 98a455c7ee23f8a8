import { createHash } from 'node:crypto';
import type { Compilation } from 'webpack';
import type { BundleFile } from '../../../report/log';
import { bundleLabel, type ContentHashes } from '../../../report/log/snapshot';
import { withoutCssQualifiers } from '../../../shared/names/module-keys';
import type { BundleChunk } from '../chunks/bundle-chunk';
import { isSheet } from '../internals/mini-css';
import { filesOf, sourcesOf } from './chunk-files';
import { gzippedSize } from './gzip';

export interface Measurements {
  files: BundleFile[];
  fingerprints: ContentHashes;
}

/** Call it before the files are written: webpack drops their content afterwards. */
export async function measureBundles(
  compilation: Compilation,
  bundles: BundleChunk[],
  isProduction: boolean,
): Promise<Measurements> {
  const files: Promise<BundleFile>[] = [];
  const fingerprints: ContentHashes = { bundles: new Map(), sources: new Map() };
  for (const { name, group, type, chunk, modulesByKey, frozen } of bundles) {
    const label = bundleLabel(name, type);
    const hash = createHash('sha256');
    for (const file of filesOf(compilation, [chunk])) {
      const content = sourcesOf(compilation).get(file)?.buffer() ?? Buffer.alloc(0);
      const known = { label, group, file, bytes: content.length, isFrozen: Boolean(frozen) };
      const size = isProduction ? (frozen?.gzipBytes ?? gzippedSize(content)) : undefined;
      files.push(Promise.resolve(size).then((gzipBytes) => ({ ...known, gzipBytes })));
      hash.update(file).update(content);
    }
    fingerprints.bundles.set(label, hash.digest('hex'));
    for (const [key, member] of modulesByKey) {
      // Not webpack's own hash of the module, which includes its source map.
      const source = isSheet(member) ? member.content : member.originalSource()?.source();
      if (source === undefined) continue;
      fingerprints.sources.set(
        withoutCssQualifiers(key),
        createHash('sha1').update(source).digest('base64'),
      );
    }
  }
  return { files: await Promise.all(files), fingerprints };
}
