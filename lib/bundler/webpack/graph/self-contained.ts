import type { Compilation, EntryOptions } from 'webpack';
import type { SelfContainedReason } from '../../../plan/graph';
import { matchesName } from '../../../shared/options/rules';
import type { Config } from '../../../shared/options/types';
import { runtimeCanLoadSiblings } from '../internals/chunks';
import { renamesPropertiesByFile } from '../other-plugins/minimizer-options';

/** `search-worker`, `searchWorker`, `workers/search` and `sw`, but not `coworker`. */
const WORKER_NAME = /(^|[^a-z])((service|shared|web)?work(er|let)([^a-z]|s\/|$)|sw$)/;

/** The entry that Symfony Encore adds for `copyFiles()`. Encore deletes its script. */
const ENCORE_COPIES = '_tmp_copy';

const isNamedLikeWorker = (name: string): boolean =>
  WORKER_NAME.test(name.replace(/([a-z])([A-Z])/g, '$1-$2').toLowerCase());

/** `search` for `/static/search.1a2b.js?v=1`. */
export const baseName = (url: string): string => url.split('/').at(-1)?.split(/[.?]/)[0] ?? '';

export interface WorkerHints {
  hasWorkerCode(): boolean;
  /** The base names of the scripts that the site starts as workers. */
  startedByUrl: ReadonlySet<string>;
}

/** Why an entry must load no bundle, if there is a reason. */
export function findSelfContainedReason(
  name: string,
  options: EntryOptions,
  hints: WorkerHints,
  context: {
    config: Config;
    compilation: Compilation;
    earlierReason: SelfContainedReason | undefined;
  },
): SelfContainedReason | undefined {
  const { config, compilation } = context;
  const output = compilation.outputOptions;
  if (config.excludeEntries.some((pattern) => matchesName(pattern, name))) return 'excluded';
  if (name === ENCORE_COPIES || !loadsInPages(options, compilation)) return 'target';
  if (options.library ?? output.library) return 'library';
  if (isLimitedToOneChunk(compilation)) return 'one-chunk';
  if (renamesPropertiesByFile(compilation)) return 'renamed-properties';
  if (!options.runtime && !options.dependOn && !runtimeCanLoadSiblings(compilation))
    return 'old-es-module';
  if (context.earlierReason) return context.earlierReason;
  if (declaresGlobals(options, compilation) && !config.shareDespite.includes('no-iife'))
    return 'no-iife';

  // The reasons below are guesses, so a config that lists the entry in a page overrides them.
  if ([config.everyPage, ...Object.values(config.pages)].some((names) => names.includes(name))) {
    return undefined;
  }
  if (options.dependOn) return undefined;
  if (isNamedLikeWorker(name) || hints.startedByUrl.has(baseName(name)) || hints.hasWorkerCode()) {
    return 'worker';
  }
  // A fixed file name among hashed names suggests that someone links this one file by its URL.
  const isFixed = typeof options.filename === 'string' && !hasHash(options.filename);
  if (!isFixed || !hasHash(output.filename) || options.runtime) return undefined;
  const isDependedOn = [...compilation.entries.values()].some((entry) =>
    entry.options.dependOn?.includes(name),
  );
  return isDependedOn ? undefined : 'fixed-name';
}

function loadsInPages(options: EntryOptions, compilation: Compilation): boolean {
  const loading = options.chunkLoading ?? compilation.outputOptions.chunkLoading;
  if (loading === 'jsonp') return compilation.outputOptions.chunkFormat === 'array-push';
  // Node and workers load ES modules too.
  const { externalsPresets, target } = compilation.options;
  return loading === 'import' && !externalsPresets.node && !String(target).includes('webworker');
}

/** With `output.iife: false` an entry's variables are global, unless it waits for other chunks. */
function declaresGlobals(
  { runtime, dependOn }: EntryOptions,
  { outputOptions }: Compilation,
): boolean {
  return !outputOptions.iife && !outputOptions.module && !runtime && !dependOn;
}

/** The usual way to ask webpack for a script that works alone. */
function isLimitedToOneChunk({ compiler, options }: Compilation): boolean {
  const { LimitChunkCountPlugin } = compiler.webpack.optimize;
  return options.plugins.some(
    (plugin) => plugin instanceof LimitChunkCountPlugin && plugin.options?.maxChunks === 1,
  );
}

const hasHash = (template: unknown): boolean =>
  typeof template === 'string' && /\[(content|chunk|full)?hash/.test(template);
