/**
 * This folder adds the code from `lib/browser/` to webpack's runtime. This file adds the part that
 * installs bundles, and that handles a page which does not link a bundle.
 */
import type { Chunk, Compilation } from 'webpack';
import { PLUGIN_NAME } from '../../../shared/plugin-name';
import {
  fileNameOf,
  HASH,
  patternOf,
  relativeTo,
  resolveTemplate,
  usesFullHash,
} from '../chunks/file-names';
import { chunksOf, optionalChunks, type Layout } from '../chunks/layout';
import { hasHotUpdates } from '../internals/config';
import type { Templates } from '../other-plugins/templates';
import { LATE } from '../stages';
import { baseOfCode, call, literal } from './browser-code';
import { queueCode, useOwnQueue } from './queue';
import { addRuntimeCode } from './runtime-code';

/** The bundles that one runtime uses. */
interface RuntimeBundles {
  initial: Chunk[];
  lazy: Chunk[];
  optional: Chunk[];
}

/** Call it after the config's cache groups have run, and before the plugin's. */
export function addBundleRuntime(
  compilation: Compilation,
  layout: Layout,
  {
    templates,
    hasOwnQueue,
    folder,
  }: { templates: Templates; hasOwnQueue: boolean; folder: string },
): void {
  const { hooks, compiler, outputOptions } = compilation;
  // ES module output loads its bundles with `import`, and needs none of this.
  if (outputOptions.chunkFormat !== 'array-push') return;
  const globals = compiler.webpack.RuntimeGlobals;
  const singleChunkRuntimes = findSingleChunkRuntimes(compilation);
  let bundles = new Set<Chunk>();
  hooks.beforeRuntimeRequirements.tap(
    PLUGIN_NAME,
    () => void (bundles = new Set(chunksOf(layout))),
  );
  if (hasOwnQueue) useOwnQueue(compilation, (chunk) => bundles.has(chunk));

  hooks.additionalTreeRuntimeRequirements.tap(LATE, (runtime, requirements) => {
    // With webpack's chunk callback, a runtime would run every entry that it finds on the page.
    if (singleChunkRuntimes.has(runtime)) requirements.delete(globals.chunkCallback);
    const used = bundlesUsedBy(compilation, layout, runtime);
    if (used.initial.length + used.lazy.length + used.optional.length === 0) return;
    requirements.add(globals.moduleFactoriesAddOnly).add(globals.onChunksLoaded);

    const isHashed = used.initial.some(hasHash);
    const lookup = used.initial.length > 0 ? templates.lookupFor(runtime, isHashed) : undefined;
    if (lookup && outputOptions.trustedTypes) requirements.add(globals.createScriptUrl);
    const code = (): string[] => [
      `var queue = ${queueCode(compilation, hasOwnQueue)};`,
      ...installCode(compilation, runtime, used, { templates, lookup, layout, folder }),
    ];
    const dependentHash =
      lookup === 'in-runtime' && (isHashed || !hasHotUpdates(compilation.compiler));
    const fullHash = dependentHash && usesFullHash(compilation, used.initial);
    addRuntimeCode(compilation, runtime, 'bundles', code, {
      stage: 'first',
      dependentHash,
      fullHash,
    });
  });
}

const hasHash = (chunk: Chunk): boolean =>
  HASH.test(resolveTemplate(chunk.filenameTemplate ?? '', chunk));

/** The runtimes that would load no other chunk without the plugin. */
function findSingleChunkRuntimes({ entrypoints }: Compilation): Set<Chunk> {
  const runtimes = [...entrypoints.values()].flatMap((each) => each.getRuntimeChunk() ?? []);
  return new Set(runtimes.filter((chunk) => chunk.getAllReferencedChunks().size === 1));
}

function bundlesUsedBy(compilation: Compilation, layout: Layout, runtime: Chunk): RuntimeBundles {
  const groups = new Set(runtime.groupsIterable);
  const [atStart, later] = [new Set<Chunk>(), new Set<Chunk>()];
  for (const group of groups) {
    for (const child of group.childrenIterable) groups.add(child);
    for (const chunk of group.chunks) (group.isInitial() ? atStart : later).add(chunk);
  }
  const bundles = chunksOf(layout);
  return {
    initial: bundles.filter((chunk) => atStart.has(chunk)),
    lazy: bundles.filter((chunk) => later.has(chunk)),
    optional: optionalChunks(compilation, layout, runtime),
  };
}

interface InstallOptions {
  templates: Templates;
  lookup: ReturnType<Templates['lookupFor']>;
  layout: Layout;
  /** The bundles' folder. */
  folder: string;
}

function installCode(
  compilation: Compilation,
  runtime: Chunk,
  { initial, lazy, optional }: RuntimeBundles,
  { templates, lookup, layout, folder }: InstallOptions,
): string[] {
  const { require: webpack } = compilation.compiler.webpack.RuntimeGlobals;
  const ids = (chunks: Chunk[]): string => literal(chunks.map(({ id }) => id));
  const byId = (valueOf: (chunk: Chunk) => string | undefined): string =>
    literal(Object.fromEntries(initial.map((chunk) => [String(chunk.id), valueOf(chunk)])));
  const nameOf = (chunk: Chunk): string | undefined =>
    layout.bundles.find((bundle) => bundle.chunk === chunk)?.name;
  const ownName = patternOf(compilation, runtime);
  // Names are relative to the bundles' folder, since a server may serve it under any URL.
  const prefix = ownName.startsWith(folder) ? folder : '';
  const publicPath = publicPathOf(compilation);
  // A pattern without the chunk's name, such as `*.js`, would match any tag.
  const ownPattern = (chunk: Chunk): string => {
    const pattern = relativeTo(prefix, patternOf(compilation, chunk));
    return pattern.includes(String(chunk.name)) ? encodeURI(pattern) : '';
  };

  const fileOf = (chunk: Chunk): string => relativeTo(prefix, fileNameOf(compilation, chunk));
  const manifest = encodeURI(relativeTo(prefix, templates.manifest ?? ''));
  const read =
    lookup === 'in-manifest' && call('read-manifest', literal(manifest), literal(prefix));
  const isHashed = initial.some(hasHash);
  const findFiles =
    read && isHashed
      ? call('look-up', read, 'base', byId(nameOf))
      : lookup && `function () { return ${byId(fileOf)}; }`;
  const versions = (): string =>
    literal(
      Object.fromEntries(
        initial.map((chunk) => [fileOf(chunk), chunk.contentHash.javascript?.slice(0, 8)]),
      ),
    );
  const addVersion =
    lookup && !isHashed && !hasHotUpdates(compilation.compiler)
      ? call('add-version', ...(read ? [undefined, read] : [versions()]))
      : undefined;
  const crossOrigin = literal(compilation.outputOptions.crossOriginLoading || '');
  // `run-now` blocks the page. That suits a mistake in a template, but not `onMissing: 'load'`.
  const runNow = templates.onMissing === 'recover' ? call('run-now', 'queue') : undefined;
  const loading =
    findFiles &&
    call('load-missing', webpack, 'queue', 'base', findFiles, crossOrigin, runNow, addVersion);
  const logsMissing = initial.length > 0 && ['recover', 'log'].includes(templates.onMissing);
  const onEntry = logsMissing ? call('name-missing', 'names', literal(prefix), loading) : loading;
  const install = call(
    'take-bundles',
    webpack,
    'queue',
    'names',
    ids(optional),
    'baseOf',
    'base',
    onEntry,
  );
  const baseArguments = [encodeURI(relativeTo(prefix, ownName)), publicPath && publicPath + prefix];
  return [
    `var names = ${byId(ownPattern)};`,
    `var baseOf = ${baseOfCode(compilation)};`,
    `var base = ${call('find-base', 'baseOf', ...baseArguments.map(literal))};`,
    `${lazy.length > 0 ? call('lazy-bundles', webpack, 'queue', ids(lazy), install) : install};`,
  ];
}

/** Empty if only the browser knows the path, or if a hash in it would change every runtime. */
function publicPathOf({ outputOptions: { publicPath } }: Compilation): string {
  return typeof publicPath === 'string' && publicPath !== 'auto' && !HASH.test(publicPath)
    ? publicPath
    : '';
}
