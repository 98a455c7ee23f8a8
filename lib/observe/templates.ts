/** What a build can tell of the templates that link its files. */
import path from 'node:path';
import type { Chunk, Compilation } from 'webpack';
import type { Config, OnMissing } from '../options/types';

interface Plugin {
  options?: Record<string, unknown>;
  userOptions?: Record<string, unknown>;
}

type Lists = (options: Record<string, unknown>, entry: string) => unknown;

const has = (list: unknown, entry: string): boolean => Array.isArray(list) && list.includes(entry);
const always: Lists = () => true;
const ifAsked: Lists = ({ entrypoints }) => entrypoints;

/** The plugins that hand templates each entry's whole list of files, by their class. */
const LISTING_PLUGINS = new Map<string, Lists>([
  [
    'HtmlWebpackPlugin',
    ({ chunks, excludeChunks }, entry) =>
      (!Array.isArray(chunks) || has(chunks, entry)) && !has(excludeChunks, entry),
  ],
  ['BundleTrackerPlugin', always],
  ['EntryPointsPlugin', always],
  ['LoadablePlugin', always],
  ['ChunksWebpackPlugin', always],
  ['WebpackAssetsManifest', ifAsked],
  ['AssetsWebpackPlugin', ifAsked],
  // Its third parameter has the entrypoints.
  ['WebpackManifestPlugin', ({ generate }) => typeof generate === 'function' && generate.length > 2],
]);

/** Make it after the user's cache groups have run, and before ours. */
export class Templates {
  readonly onMissing: OnMissing;
  /** The entries whose tags may be written by hand. Empty once an option has settled that. */
  readonly unknown = new Set<string>();
  /** The manifest's name, if it is in the folder that the server gives out. */
  readonly manifest?: string;
  /** False if a page may be unable to read the manifest: another origin would have to allow it. */
  readonly canLookUp: boolean;
  private readonly knowsTemplates: boolean;

  constructor(
    private readonly compilation: Compilation,
    { onMissing, knowsTemplates, manifest }: Config,
  ) {
    this.onMissing = onMissing;
    this.knowsTemplates = knowsTemplates;
    const { options, outputOptions, entrypoints } = compilation;
    const listers = options.plugins.flatMap((plugin) => {
      const lists = plugin && LISTING_PLUGINS.get(plugin.constructor.name);
      const { options: given, userOptions } = (plugin || {}) as Plugin;
      return lists ? (entry: string): unknown => lists(given ?? userOptions ?? {}, entry) : [];
    });
    for (const [name, { chunks }] of knowsTemplates ? [] : entrypoints) {
      // No template can name a file that `splitChunks` has numbered.
      const isListed = chunks.some((chunk) => !chunk.name) || listers.some((lists) => lists(name));
      if (!isListed) this.unknown.add(name);
    }

    const file = manifest && path.posix.normalize(manifest.replaceAll('\\', '/'));
    if (file && !/^(\.\.\/|\/|\w:)/.test(file)) this.manifest = encodeURI(file);
    const isElsewhere = /^(\w+:)?\/\//.test(String(outputOptions.publicPath));
    this.canLookUp = this.manifest !== undefined && !isElsewhere;
  }

  /** Whether a template may link the chunk's file by its name, and so needs it to be there. */
  mayName(chunk: Chunk, template: unknown): boolean {
    const { compilation, onMissing } = this;
    if (onMissing !== 'recover' || this.knowsTemplates) return ['recover', 'load'].includes(onMissing);
    // A name with a hash is known only to a template that can look it up.
    const isKnown =
      !/hash\b/i.test(String(template)) ||
      compilation.options.plugins.some((each) => each && /Manifest|Assets|Stats/.test(each.constructor.name));
    return isKnown && [...chunk.groupsIterable].some(({ name }) => this.unknown.has(name ?? ''));
  }

  /** Where a runtime finds the file of a bundle that its page lacks. Nothing if it loads none. */
  findingFor(runtime: Chunk, isHashed: boolean): 'in-runtime' | 'in-manifest' | undefined {
    if (this.onMissing === 'log' || this.onMissing === 'ignore') return undefined;
    if (this.onMissing === 'load' || !isHashed) return 'in-runtime';
    const mayLack = (entry: string): boolean =>
      this.compilation.entrypoints.get(entry)?.getRuntimeChunk() === runtime;
    if (!this.canLookUp && [...this.unknown].some(mayLack)) return 'in-runtime';
    return this.manifest ? 'in-manifest' : undefined;
  }
}
