/** The files that pages load, and their sizes. */
import { gzipSync } from 'node:zlib';
import type { Compilation, sources } from 'webpack';
import type { Page } from '../../../plan/graph';
import type { BundleFile } from '../../../report/log';
import type { FileStats } from '../../../report/model/types';
import { sheetsInOrder, type Manifest } from '../../../shared/manifest';
import { isScriptOrSheet } from '../../../shared/names/file-types';
import { sha256 } from '../../../shared/sha256';
import { sourcesOf } from './chunk-files';
import { gzippedSize } from './gzip';

const HASH_LENGTH = 16;

/** Create it before the files are written: webpack drops their content afterwards. */
export class PageFiles {
  private readonly sourcesByName: Map<string, sources.Source>;
  private readonly statsByName = new Map<string, FileStats>();
  private readonly hashesByName = new Map<string, string>();
  private readonly knownSizes: Map<string, number | undefined>;

  constructor(
    compilation: Compilation,
    private readonly manifest: Manifest,
    bundles: BundleFile[],
  ) {
    this.sourcesByName = new Map([
      ...sourcesOf(compilation),
      ...Object.entries(compilation.assets),
    ]);
    this.knownSizes = new Map(bundles.map(({ file, gzipBytes }) => [file, gzipBytes]));
  }

  /** The files that the server's `tags()` lists for the page, given no theme and no language. */
  loadedBy({ entries }: Page): string[] {
    const { bundles, entries: listed } = this.manifest;
    const lists = entries.flatMap(({ name }) => listed[name] ?? []);
    const css = sheetsInOrder(
      lists.map((each) => each.css),
      bundles,
    );
    return [...new Set([...lists.flatMap(({ js }) => js), ...css])].filter(isScriptOrSheet);
  }

  /** Reuses the sizes from an earlier build, and compresses the other files in the thread pool. */
  async prepare(names: string[], earlier: FileStats[]): Promise<void> {
    const sizesByHash = new Map(earlier.map(({ hash, gzipBytes }) => [hash, gzipBytes]));
    const unmeasured = [...new Set(names)].filter(
      (name) => this.knownSizes.get(name) === undefined && !this.statsByName.has(name),
    );
    const measure = async (name: string): Promise<void> => {
      const size = sizesByHash.get(this.hashOf(name)) ?? (await gzippedSize(this.contentOf(name)));
      this.knownSizes.set(name, size);
    };
    await Promise.all(unmeasured.map(measure));
  }

  /** Releases the files' contents. Nothing new can be measured afterwards. */
  close(): void {
    this.sourcesByName.clear();
  }

  measure(name: string): FileStats {
    const known = this.statsByName.get(name);
    if (known) return known;
    const content = this.contentOf(name);
    const patches = this.manifest.patches?.[name]?.map(
      ({ from, file }) =>
        [from.slice(0, HASH_LENGTH), this.sourcesByName.get(file)?.size() ?? 0] as const,
    );
    const stats = {
      name,
      bytes: content.length,
      gzipBytes: this.knownSizes.get(name) ?? gzipSync(content).length,
      hash: this.hashOf(name),
      patches: patches && Object.fromEntries(patches),
    };
    this.statsByName.set(name, stats);
    return stats;
  }

  private hashOf(name: string): string {
    const hash = this.hashesByName.get(name) ?? sha256(this.contentOf(name)).slice(0, HASH_LENGTH);
    this.hashesByName.set(name, hash);
    return hash;
  }

  private contentOf(name: string): Buffer {
    return this.sourcesByName.get(name)?.buffer() ?? Buffer.alloc(0);
  }
}
