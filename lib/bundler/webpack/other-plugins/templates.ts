/** What a build can infer about the HTML templates that link its files. */
import type { Chunk, Compilation } from 'webpack';
import type { Config, OnMissing } from '../../../shared/options/types';
import { EXTRACTED } from '../internals/mini-css';

interface ListingPlugin {
  options?: Record<string, unknown>;
  userOptions?: Record<string, unknown>;
}

type ListsEntry = (options: Record<string, unknown>, entry: string) => unknown;

const has = (list: unknown, entry: string): boolean => Array.isArray(list) && list.includes(entry);
const always: ListsEntry = () => true;
const ifEntrypointsOption: ListsEntry = ({ entrypoints }) => entrypoints;

/** The plugins that give templates each entry's whole list of files, by class name. */
const LISTING_PLUGINS = new Map<string, ListsEntry>([
  [
    'HtmlWebpackPlugin',
    ({ chunks, excludeChunks }, entry) =>
      (!Array.isArray(chunks) || has(chunks, entry)) && !has(excludeChunks, entry),
  ],
  ['BundleTrackerPlugin', always],
  ['EntryPointsPlugin', always],
  ['LoadablePlugin', always],
  ['ChunksWebpackPlugin', always],
  ['WebpackAssetsManifest', ifEntrypointsOption],
  ['AssetsWebpackPlugin', ifEntrypointsOption],
]);

/** Matches a `generate` function that checks the length of an entry's list, or takes one file. */
const TAKES_ONE = /\.length\s*([=!]==?|[<>]=?)\s*[12]\b|\[0\]|\.(at|find|pop|shift)\(/;

/** Create it after the config's cache groups have run, and before the plugin's. */
export class Templates {
  readonly onMissing: OnMissing;
  /** The entries whose tags may be written by hand. Empty if `onMissing` is `log` or `ignore`. */
  readonly handWrittenEntries = new Set<string>();
  /** False if pages have no manifest to fetch, or it is on another origin and would need CORS. */
  readonly canFetchManifest: boolean;
  /** The runtimes that get the code to load a missing bundle. */
  private readonly recoveringRuntimes = new Set<Chunk | null>();

  constructor(
    private readonly compilation: Compilation,
    private readonly config: Config,
    private readonly originalChunks: ReadonlyMap<string, Chunk[]>,
    /** The manifest that pages fetch to find a bundle, if there is one. */
    readonly manifest: string | undefined,
  ) {
    const { onMissing, knowsTemplates } = config;
    const listsAll = ['log', 'ignore'].includes(onMissing);
    this.onMissing = onMissing;
    const { options, outputOptions, entrypoints } = compilation;
    const listingPlugins = options.plugins.flatMap((plugin) => {
      const lists = plugin && LISTING_PLUGINS.get(plugin.constructor.name);
      const { options: given, userOptions } = (plugin || {}) as ListingPlugin;
      return lists ? { lists, options: given ?? userOptions ?? {} } : [];
    });
    for (const [name, entrypoint] of entrypoints) {
      const chunks = originalChunks.get(name) ?? [];
      // A hand-written template cannot link a file that `splitChunks` names by a number.
      const isListed =
        chunks.some((chunk) => !chunk.name) ||
        listingPlugins.some((each) => each.lists(each.options, name));
      if (!isListed && !listsAll) this.handWrittenEntries.add(name);
      // Even a site whose templates use the lists may link a one-file entry by its name.
      const hasOwnPage = listingPlugins.some(
        ({ options }) => has(options.chunks, name) && options.inject !== false,
      );
      const isOneFile = chunks.length === 1 && entrypoint.getNumberOfParents() === 0;
      if (!listsAll && (!isListed || knowsTemplates || (isOneFile && !hasOwnPage))) {
        this.recoveringRuntimes.add(entrypoint.getRuntimeChunk());
      }
    }

    const isOtherOrigin = /^(\w+:)?\/\//.test(String(outputOptions.publicPath));
    this.canFetchManifest = this.manifest !== undefined && !isOtherOrigin;
  }

  /**
   * The entries that must stay one file. The site's own manifest may give a string for an entry of
   * one file, and an array for others. A template that expects the string would print the array,
   * and no script would load.
   */
  get listedAsOneFile(): string[] {
    const { options, entrypoints, chunkGraph } = this.compilation;
    const generators = options.plugins.flatMap((plugin) => {
      const generate = plugin && (plugin as ListingPlugin).options?.generate;
      // The third parameter of webpack-manifest-plugin's `generate` is the entrypoints.
      return typeof generate === 'function' && generate.length > 2 ? String(generate) : [];
    });
    const hasLists = [...this.originalChunks.values()].some((chunks) => chunks.length > 1);
    if (!generators.some((source) => hasLists || TAKES_ONE.test(source))) return [];
    const pageEntries = [this.config.everyPage, ...Object.values(this.config.pages)].flat();
    return [...this.handWrittenEntries].filter((name) => {
      const entrypoint = entrypoints.get(name);
      const [chunk, second] = this.originalChunks.get(name) ?? [];
      if (!entrypoint || !chunk || second || pageEntries.includes(name)) return false;
      const isChained = [...entrypoint.parentsIterable, ...entrypoint.childrenIterable].some(
        (each) => each.isInitial(),
      );
      return !isChained && !chunkGraph.getChunkModulesIterableBySourceType(chunk, EXTRACTED);
    });
  }

  /** Whether any entry has the code to load a missing bundle. */
  get mayRecover(): boolean {
    return this.recoveringRuntimes.size > 0;
  }

  /** Whether a template may link the chunk's file by its name, so that the file must exist. */
  mayLinkByName(chunk: Chunk, template: unknown): boolean {
    const { compilation, onMissing } = this;
    if (onMissing !== 'recover' || this.config.knowsTemplates)
      return ['recover', 'load'].includes(onMissing);
    // A template knows a hashed name only if a plugin writes a manifest for it.
    const isKnown =
      !/hash\b/i.test(String(template)) ||
      compilation.options.plugins.some(
        (each) => each && /Manifest|Assets|Stats/.test(each.constructor.name),
      );
    return (
      isKnown &&
      [...chunk.groupsIterable].some(({ name }) => this.handWrittenEntries.has(name ?? ''))
    );
  }

  /** Where a runtime finds the file name of a missing bundle. Undefined if it loads none. */
  lookupFor(runtime: Chunk, isHashed: boolean): 'in-runtime' | 'in-manifest' | undefined {
    if (!this.recoveringRuntimes.has(runtime)) return undefined;
    if (this.onMissing === 'load') return 'in-runtime';
    const mayLack = (entry: string): boolean =>
      this.compilation.entrypoints.get(entry)?.getRuntimeChunk() === runtime;
    if (!this.canFetchManifest && [...this.handWrittenEntries].some(mayLack)) return 'in-runtime';
    if (this.manifest) return 'in-manifest';
    return isHashed ? undefined : 'in-runtime';
  }
}
