import { gzipSync } from 'node:zlib';
import type { Compilation } from 'webpack';
import type { Findings } from '../errand';
import type { Page } from '../plan/site';
import type { BundleFile } from '../report/log';
import { filesOf, isScriptOrSheet } from './files';

/** The scripts and stylesheets that each page loads at start, gzipped. */
export function weigh(compilation: Compilation, pages: Page[], bundles: BundleFile[]): Findings {
  const bytesByFile = new Map(bundles.map(({ file, gzipBytes }) => [file, gzipBytes]));
  const bytesOf = (file: string): number => {
    const bytes =
      bytesByFile.get(file) ?? gzipSync(compilation.getAsset(file)?.source.buffer() ?? '').length;
    bytesByFile.set(file, bytes);
    return bytes;
  };
  return {
    entries: [...compilation.entrypoints.keys()],
    pages: pages.map(({ name, entries }) => {
      const chunks = entries.flatMap(
        (entry) => compilation.entrypoints.get(entry.name)?.chunks ?? [],
      );
      const files = [...new Set(filesOf(compilation, chunks).filter(isScriptOrSheet))];
      const bytes = files.reduce((sum, file) => sum + bytesOf(file), 0);
      return { name, bytes, requests: files.length };
    }),
    bundles: bundles.map(({ label, file }) => ({ name: label, bytes: bytesOf(file) })),
  };
}
