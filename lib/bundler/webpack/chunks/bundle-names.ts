/**
 * Chooses the bundles' file names. `output.filename` may not suit a bundle: it may be a function
 * that knows only the entries, or be unused because each entry has its own `filename` in the one
 * folder that the server serves. Bundles are then named like the entries' files.
 */
import type { Chunk, Compilation } from 'webpack';
import { bundleName, LIBRARIES } from '../../../shared/names/groups';
import {
  folderOf,
  hasFolder,
  HASH,
  isDeep,
  resolveTemplate,
  scriptTemplateOf,
  servedFolder,
  type FilenameTemplate,
} from './file-names';
import { chunksOf, type Layout } from './layout';

/** Create it after the config's cache groups have run, and before the plugin's. */
export class BundleNames {
  /** Where bundles go, if the template puts them in no folder. */
  readonly folder: string;
  /** The folder that bundles end up in. Empty if its name has a hash. */
  readonly outputFolder: string;
  /** True if bundles are in the root of `output.path`, and no entry's file is. */
  readonly areAloneInRoot: boolean;
  /**
   * The entries whose runtime is in another app's folder, and so cannot derive the bundles' URLs.
   */
  readonly entriesInOtherFolder: string[];
  private readonly template: FilenameTemplate;
  /** The templates of the scripts that pages load at start, with their names filled in. */
  private readonly files: string[];

  /**
   * `isShared`: builds that share a vendor chunk must give it one URL, whatever their entry names.
   */
  constructor(
    compilation: Compilation,
    private readonly layout: Layout,
    isShared: boolean,
  ) {
    // One template for initial and lazy use, so that a bundle keeps its name when that changes.
    const { filename = '[name].js', chunkFilename = filename } = compilation.outputOptions;
    const isPerChunk =
      typeof filename !== 'string' || /\[(name|id|(chunk|content)hash)/.test(filename);
    this.template = isPerChunk ? filename : chunkFilename;

    const fileOf = (chunk: Chunk, name = chunk.name ?? '[id]'): string =>
      resolveTemplate(scriptTemplateOf(compilation, chunk), chunk)
        .replaceAll('[name]', () => name)
        .replace(/^\.\//, '');
    const entrypoints = [...compilation.entrypoints].filter(
      ([name]) => !layout.selfContainedEntries.has(name),
    );
    const chunks = [...new Set(entrypoints.flatMap(([, each]) => each.chunks))];
    this.files = chunks.map((chunk) => fileOf(chunk)).filter(Boolean);

    const sample = new compilation.compiler.webpack.Chunk(bundleName(LIBRARIES), false);
    const resolved = resolveTemplate(this.template, sample);
    const templateHasFolder = this.isUniqueName(resolved, sample) && hasFolder(resolved);
    const entryFiles = isShared ? chunks.map((chunk) => fileOf(chunk, 'name')) : this.files;
    this.folder = templateHasFolder ? '' : servedFolder(entryFiles.filter(Boolean));
    const outputFolder = templateHasFolder ? folderOf(resolved).replace(/^\.\//, '') : this.folder;
    this.outputFolder = HASH.test(outputFolder) ? '' : outputFolder;
    this.areAloneInRoot = !templateHasFolder && !this.folder && this.files.every(hasFolder);
    this.entriesInOtherFolder = entrypoints.flatMap(([name, entrypoint]) => {
      const runtime = entrypoint.getRuntimeChunk();
      return isDeep(this.folder) && runtime && !fileOf(runtime).startsWith(this.folder) ? name : [];
    });
  }

  /** Call it once the bundles have their chunks. */
  apply(): void {
    const { template } = this;
    for (const chunk of chunksOf(this.layout)) {
      chunk.filenameTemplate =
        typeof template === 'string'
          ? this.adapt(template, chunk)
          : (data) => this.adapt(resolveTemplate(template, chunk, { ...data, chunk }), chunk);
    }
  }

  /** Whether the template gives the chunk a unique name. */
  private isUniqueName(resolved: string, { name }: Chunk): boolean {
    const uniqueHash = typeof this.template === 'string' ? HASH : /(^|\/)\[\w+hash/;
    return (
      /\[(name|id)\]/.test(resolved) || uniqueHash.test(resolved) || resolved.includes(String(name))
    );
  }

  private adapt(resolved: string, chunk: Chunk): string {
    const { files, folder } = this;
    // If all files had a hash, the server may let browsers cache every file for ever.
    const found = files.every((file) => HASH.test(file)) ? HASH.exec(files[0] ?? '') : null;
    const hash = found ? `.[contenthash${found[1] ?? ''}]` : '';
    const extension = /\.[cm]js(?=$|\?)/.exec(files[0] ?? '')?.[0] ?? '.js';
    const isKept =
      this.isUniqueName(resolved, chunk) && (!hash || HASH.test(resolved) || hasFolder(resolved));
    const filename = isKept ? resolved : `[name]${hash}${extension}`;
    // `[chunkhash]` depends on paths and runtimes, which can differ while the bytes do not.
    return (hasFolder(filename) ? filename : folder + filename).replaceAll(
      '[chunkhash',
      '[contenthash',
    );
  }
}
