/**
 * This folder adds the code from `lib/browser/` to webpack's runtime. This file adds the part that
 * installs bundles, and that handles a page which does not link a bundle.
 */
import type { Chunk, Compilation } from 'webpack';
import { PLUGIN_NAME } from '../../../shared/plugin-name';
import { fileNameOf, HASH, patternOf, textOf, usesFullHash, within } from '../chunks/file-names';
import { chunksOf, offeredChunks, type Layout } from '../chunks/layout';
import { hasHotUpdates } from '../internals/config';
import type { Templates } from '../other-plugins/templates';
import { LATE } from '../stages';
import { baseOfCode, call, literal } from './browser-code';
import { queueCode, useOwnQueue } from './queue';
import { addRuntimeCode } from './runtime-code';

/** The bundles that one runtime uses. */
interface Uses {
  awaited: Chunk[];
  lazy: Chunk[];
  offered: Chunk[];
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
  const solitary = findSolitaryRuntimes(compilation);
  let bundles = new Set<Chunk>();
  hooks.beforeRuntimeRequirements.tap(
    PLUGIN_NAME,
    () => void (bundles = new Set(chunksOf(layout))),
  );
  if (hasOwnQueue) useOwnQueue(compilation, (chunk) => bundles.has(chunk));

  hooks.additionalTreeRuntimeRequirements.tap(LATE, (runtime, requirements) => {
    // With webpack's chunk callback, a runtime would run every entry that it finds on the page.
    if (solitary.has(runtime)) requirements.delete(globals.chunkCallback);
    const uses = usesOf(compilation, layout, runtime);
    if (uses.awaited.length + uses.lazy.length + uses.offered.length === 0) return;
    requirements.add(globals.moduleFactoriesAddOnly).add(globals.onChunksLoaded);

    const isHashed = uses.awaited.some(hasHash);
    const finding = uses.awaited.length > 0 ? templates.findingFor(runtime, isHashed) : undefined;
    if (finding && outputOptions.trustedTypes) requirements.add(globals.createScriptUrl);
    const code = (): string[] => [
      `var queue = ${queueCode(compilation, hasOwnQueue)};`,
      ...takingCode(compilation, runtime, uses, { templates, finding, layout, folder }),
    ];
    const dependentHash =
      finding === 'in-runtime' && (isHashed || !hasHotUpdates(compilation.compiler));
    const fullHash = dependentHash && usesFullHash(compilation, uses.awaited);
    addRuntimeCode(compilation, runtime, 'bundles', code, {
      stage: 'first',
      dependentHash,
      fullHash,
    });
  });
}

const hasHash = (chunk: Chunk): boolean => HASH.test(textOf(chunk.filenameTemplate ?? '', chunk));

/** The runtimes that would load no other chunk without the plugin. */
function findSolitaryRuntimes({ entrypoints }: Compilation): Set<Chunk> {
  const runtimes = [...entrypoints.values()].flatMap((each) => each.getRuntimeChunk() ?? []);
  return new Set(runtimes.filter((chunk) => chunk.getAllReferencedChunks().size === 1));
}

function usesOf(compilation: Compilation, layout: Layout, runtime: Chunk): Uses {
  const groups = new Set(runtime.groupsIterable);
  const [atStart, later] = [new Set<Chunk>(), new Set<Chunk>()];
  for (const group of groups) {
    for (const child of group.childrenIterable) groups.add(child);
    for (const chunk of group.chunks) (group.isInitial() ? atStart : later).add(chunk);
  }
  const bundles = chunksOf(layout);
  return {
    awaited: bundles.filter((chunk) => atStart.has(chunk)),
    lazy: bundles.filter((chunk) => later.has(chunk)),
    offered: offeredChunks(compilation, layout, runtime),
  };
}

interface TakingOptions {
  templates: Templates;
  finding: ReturnType<Templates['findingFor']>;
  layout: Layout;
  /** The bundles' folder. */
  folder: string;
}

function takingCode(
  compilation: Compilation,
  runtime: Chunk,
  { awaited, lazy, offered }: Uses,
  { templates, finding, layout, folder }: TakingOptions,
): string[] {
  const { require: webpack } = compilation.compiler.webpack.RuntimeGlobals;
  const ids = (chunks: Chunk[]): string => literal(chunks.map(({ id }) => id));
  const byId = (valueOf: (chunk: Chunk) => string | undefined): string =>
    literal(Object.fromEntries(awaited.map((chunk) => [String(chunk.id), valueOf(chunk)])));
  const nameOf = (chunk: Chunk): string | undefined =>
    layout.bundles.find((bundle) => bundle.chunk === chunk)?.name;
  const ownName = patternOf(compilation, runtime);
  // Names are relative to the bundles' folder, since a server may serve it under any URL.
  const start = ownName.startsWith(folder) ? folder : '';
  const publicPath = publicPathOf(compilation);
  // A pattern without the chunk's name, such as `*.js`, would match any tag.
  const ownPattern = (chunk: Chunk): string => {
    const pattern = within(start, patternOf(compilation, chunk));
    return pattern.includes(String(chunk.name)) ? encodeURI(pattern) : '';
  };

  const fileOf = (chunk: Chunk): string => within(start, fileNameOf(compilation, chunk));
  const manifest = encodeURI(within(start, templates.manifest ?? ''));
  const read =
    finding === 'in-manifest' && call('read-manifest', literal(manifest), literal(start));
  const isHashed = awaited.some(hasHash);
  const findFiles =
    read && isHashed
      ? call('look-up', read, 'base', byId(nameOf))
      : finding && `function () { return ${byId(fileOf)}; }`;
  const versions = (): string =>
    literal(
      Object.fromEntries(
        awaited.map((chunk) => [fileOf(chunk), chunk.contentHash.javascript?.slice(0, 8)]),
      ),
    );
  const addVersion =
    finding && !isHashed && !hasHotUpdates(compilation.compiler)
      ? call('add-version', ...(read ? [undefined, read] : [versions()]))
      : undefined;
  const crossOrigin = literal(compilation.outputOptions.crossOriginLoading || '');
  // `run-now` blocks the page. That suits a mistake in a template, but not `onMissing: 'load'`.
  const runNow = templates.onMissing === 'recover' ? call('run-now', 'queue') : undefined;
  const loading =
    findFiles &&
    call('load-missing', webpack, 'queue', 'base', findFiles, crossOrigin, runNow, addVersion);
  const isSaid = awaited.length > 0 && ['recover', 'log'].includes(templates.onMissing);
  const onEntry = isSaid ? call('name-missing', 'names', literal(start), loading) : loading;
  const taking = call(
    'take-bundles',
    webpack,
    'queue',
    'names',
    ids(offered),
    'baseOf',
    'base',
    onEntry,
  );
  const places = [encodeURI(within(start, ownName)), publicPath && publicPath + start];
  return [
    `var names = ${byId(ownPattern)};`,
    `var baseOf = ${baseOfCode(compilation)};`,
    `var base = ${call('find-base', 'baseOf', ...places.map(literal))};`,
    `${lazy.length > 0 ? call('lazy-bundles', webpack, 'queue', ids(lazy), taking) : taking};`,
  ];
}

/** Empty if only the browser knows the path, or if a hash in it would change every runtime. */
function publicPathOf({ outputOptions: { publicPath } }: Compilation): string {
  return typeof publicPath === 'string' && publicPath !== 'auto' && !HASH.test(publicPath)
    ? publicPath
    : '';
}
