import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import type { Compilation } from 'webpack';
import type { Layout } from '../apply/layout';
import type { BundleFile } from '../report/log';
import type { Fingerprints } from '../report/snapshot';
import { filesOf } from './manifest';

export interface Measurements {
  files: BundleFile[];
  fingerprints: Fingerprints;
}

/** Call it before the files are written: webpack drops their content afterwards. */
export function measureBundles(compilation: Compilation, layout: Layout): Measurements {
  const isDevelopment = compilation.options.mode === 'development';
  const files: BundleFile[] = [];
  const fingerprints: Fingerprints = { bundles: new Map(), sources: new Map() };
  for (const { name, chunk, members } of layout.bundles) {
    if (!chunk) continue;
    const hash = createHash('sha256');
    for (const file of filesOf(compilation, [chunk])) {
      const content = compilation.getAsset(file)?.source.buffer() ?? Buffer.alloc(0);
      const gzipBytes = isDevelopment ? undefined : gzipSync(content).length;
      files.push({ bundle: name, file, bytes: content.length, gzipBytes });
      hash.update(file).update(content);
    }
    fingerprints.bundles.set(name, hash.digest('hex'));
    for (const member of members) {
      const key = layout.keysByModule.get(member);
      const source: unknown = member.buildInfo?.hash;
      if (key && typeof source === 'string') fingerprints.sources.set(key, source);
    }
  }
  return { files, fingerprints };
}
