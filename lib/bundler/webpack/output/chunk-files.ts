/**
 * Tracks which files of each chunk a page needs. `chunk.files` is not enough: other plugins add a
 * right-to-left copy of a stylesheet to it, or remove a script once they have made its `.gz`.
 */
import path from 'node:path';
import type { Chunk, Compilation, sources } from 'webpack';
import { isOfType, type FileType } from '../../../shared/names/file-types';
import { withoutQuery } from '../../../shared/names/hashes';
import { onRenameAsset } from '../internals/chunks';
import { afterEachTap } from './taps';

const COMPRESSED = /\.(gz|br|zstd?|deflate|zz)$/;
const MIN_SHARED_WORDS = 0.5;

const trackersByCompilation = new WeakMap<Compilation, ChunkFileTracker>();

export function trackChunkFiles(compilation: Compilation): void {
  trackersByCompilation.set(compilation, new ChunkFileTracker(compilation));
}

export function filesOf(
  compilation: Compilation,
  chunks: Iterable<Chunk>,
  type?: FileType,
): string[] {
  const tracker = trackersByCompilation.get(compilation);
  return [...chunks]
    .flatMap((chunk) => tracker?.neededByChunk.get(chunk) ?? [...chunk.files])
    .filter((file) => !type || isOfType(file, type));
}

/** The sources of the chunks' files, including files that remain only in compressed form. */
export const sourcesOf = (compilation: Compilation): ReadonlyMap<string, sources.Source> =>
  trackersByCompilation.get(compilation)?.sourcesByFile ?? new Map();

/** The alternative files that other plugins have added to chunks, such as `home.rtl.css`. */
export const copiesIn = (compilation: Compilation): ReadonlySet<string> =>
  trackersByCompilation.get(compilation)?.copies ?? new Set();

class ChunkFileTracker {
  readonly neededByChunk = new Map<Chunk, string[]>();
  readonly sourcesByFile = new Map<string, sources.Source>();
  readonly copies = new Set<string>();
  private readonly newNames = new Map<string, string>();

  constructor(private readonly compilation: Compilation) {
    afterEachTap(compilation, () => {
      for (const chunk of compilation.chunks) this.update(chunk);
      for (const file of this.newNames.keys())
        if (!(file in compilation.assets)) this.sourcesByFile.delete(file);
      this.newNames.clear();
    });
    // One tap may rename both a file and its copy.
    onRenameAsset(compilation, (file, name) => {
      this.newNames.set(file, name);
      if (this.copies.delete(file)) this.copies.add(name);
    });
  }

  private update(chunk: Chunk): void {
    const { compilation, copies, sourcesByFile } = this;
    const { assets } = compilation;
    const earlier = this.neededByChunk.get(chunk);
    const renamed = (earlier ?? []).map((file) => this.newNames.get(file) ?? file);
    const added = [...chunk.files].filter(
      (file) =>
        !renamed.includes(file) &&
        !copies.has(file) &&
        file in assets &&
        !compilation.getAsset(file)?.info.hotModuleReplacement,
    );

    const needed = renamed.flatMap((file) => {
      if (file in assets && chunk.files.has(file)) return file;
      const index = added.findIndex((each) => extensionOf(each) === extensionOf(file));
      return index >= 0 ? added.splice(index, 1) : (this.findRenamed(file) ?? []);
    });
    for (const file of added) {
      const isCopy = earlier && needed.some((each) => this.isCopy(file, each));
      if (isCopy) copies.add(file);
      else needed.push(file);
    }
    for (const file of needed) if (assets[file]) sourcesByFile.set(file, assets[file]);
    this.neededByChunk.set(chunk, needed);
  }

  /**
   * For a file that has left its chunk: its new name, or its old name if a compressed version
   * remains. Undefined if the file is gone, as after inlining.
   */
  private findRenamed(file: string): string | undefined {
    const { assets } = this.compilation;
    if (file in assets) return undefined;
    const stem = path.posix.parse(withoutQuery(file)).name;
    const names = Object.keys(assets);
    const isCompressed = (name: string): boolean =>
      COMPRESSED.test(withoutQuery(name)) && path.posix.basename(name).startsWith(`${stem}.`);
    if (names.some(isCompressed)) return file;
    return names.find((name) => assets[name] === this.sourcesByFile.get(file));
  }

  /** A copy shares most words with its original, as `float: right` does with `float: left`. */
  private isCopy(file: string, original: string): boolean {
    if (extensionOf(file) !== extensionOf(original)) return false;
    const wordsOf = (name: string): Set<string> =>
      new Set(String(this.compilation.assets[name]?.source() ?? '').match(/[\w-]+/g));
    const [words, known] = [wordsOf(file), wordsOf(original)];
    return [...words].filter((word) => known.has(word)).length >= words.size * MIN_SHARED_WORDS;
  }
}

const extensionOf = (file: string): string => path.posix.extname(withoutQuery(file));
