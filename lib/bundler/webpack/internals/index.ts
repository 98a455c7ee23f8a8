/**
 * Helpers that rely on more than webpack's documented interface. Check them against each new
 * webpack, and with them `apply/` and `observe/remembered.ts`, which build graph objects by hand.
 */
import type { Chunk, Compilation, Dependency, Module, WebpackError } from 'webpack';
import type {
  Block,
  ChunkGroup,
  Connection,
  ExportInfo,
  ModuleFactory,
  RuntimeSpec,
} from '../types';

/** After usage is flagged (0) and cycles are found (1), and before constants are inlined (2). */
export const STAGE_BEFORE_INLINING = 1.5;
/** The stage of `optimizeChunks` at which webpack splits chunks. */
export const STAGE_SPLIT = 10;

export const isSideEffectImport = ({ type }: Dependency): boolean =>
  type === 'harmony side effect evaluation';

export const isReexport = ({ type }: Dependency): boolean =>
  type === 'harmony export imported specifier';

export const isStarReexport = (dependency: Dependency): boolean =>
  isReexport(dependency) && !(dependency as { name?: string }).name;

/** The position of an `import` or `export … from` statement in its module, if it is one. */
export function staticImportOrder(dependency: Dependency): number | undefined {
  const { type, sourceOrder } = dependency as Dependency & { sourceOrder?: number };
  return type.includes('harmony') || type === FROZEN_IMPORT ? sourceOrder : undefined;
}

export const FROZEN_IMPORT = 'frozen import';

/** The export that an import takes by name, `null` if it takes nothing, and nothing for the rest. */
export function namedImportOf(dependency: Dependency): string | null | undefined {
  if (isSideEffectImport(dependency)) return null;
  const { type, ids, namespaceObjectAsContext } = dependency as Dependency & {
    ids?: string[];
    namespaceObjectAsContext?: boolean;
  };
  const isNamed = isReexport(dependency) || type === 'harmony import specifier';
  return isNamed && !namespaceObjectAsContext ? ids?.[0] : undefined;
}

/** The importer's exports that need an import, if tree shaking drops it along with them. */
export function usedByExports(
  { dependency, conditional, module }: Connection,
  { moduleGraph }: Compilation,
): string[] | undefined {
  const {
    usedByExports: users,
    names,
    type,
  } = dependency as Dependency & { usedByExports?: unknown; names?: string[] };
  if (!conditional) return undefined;
  if (typeof users === 'object') return [...(users as Set<string>)].sort();
  const isDroppable =
    type === 'cjs export require' && module.getSideEffectsConnectionState(moduleGraph) === false;
  return isDroppable ? names?.slice(0, 1) : undefined;
}

/** The variable behind each export that an ES module declares itself. */
export function localNamesOf({ dependencies }: Module): Map<string, string> {
  const own = dependencies.filter(({ type }) => type === 'harmony export specifier');
  return new Map(
    (own as unknown as Record<'name' | 'id', string>[]).map(({ name, id }) => [name, id]),
  );
}

/** A module's source without its import statements, and without the branches that webpack found dead. */
export function withConstantsFolded(module: Module, source: string): string {
  const edits = (module.presentationalDependencies ?? []).flatMap((dependency) => {
    const { expression, range } = dependency as { expression?: unknown; range?: unknown };
    if (typeof expression !== 'string' || !Array.isArray(range)) return [];
    const [start, end] = range as [number, number];
    return { expression, start, end };
  });
  let [text, position] = ['', 0];
  for (const { expression, start, end } of edits.sort((a, b) => a.start - b.start)) {
    if (start < position) continue;
    text += source.slice(position, start) + expression;
    position = end;
  }
  return text + source.slice(position);
}

/** webpack inlines no constant that could be read before it is set. */
export const isInBindingCycle = ({ buildInfo }: Module): boolean =>
  Boolean(
    buildInfo?.circularKind === undefined ? buildInfo?.isCircular : buildInfo.circularKind & 1,
  );

/** Has webpack make no module until `work` has ended and `then` has had its result. */
export function withFactoriesHeld<T>(
  { params }: Compilation,
  work: Promise<T>,
  then: (result: T) => void,
): Promise<void> {
  const factories: ModuleFactory[] = [params.normalModuleFactory, params.contextModuleFactory];
  const releases = factories.map((factory) => {
    const create = factory.create.bind(factory);
    factory.create = (data, done) => void ended.then(() => factory.create(data, done), done);
    return () => (factory.create = create);
  });
  const ended = work.then((result) => {
    for (const release of releases) release();
    then(result);
  });
  return ended;
}

/** webpack otherwise remembers for good which module an import in a package leads to. */
export function resolveAgainNextTime({ params }: Compilation): void {
  const factories: ModuleFactory[] = [params.normalModuleFactory, params.contextModuleFactory];
  for (const factory of factories) {
    const create = factory.create.bind(factory);
    factory.create = (data, done) =>
      create(data, (error, result) => done(error, result && { ...result, cacheable: false }));
  }
}

export const requestOf = (dependency: Dependency): string | undefined =>
  (dependency as { request?: string }).request;

/** The name of the group option that marks a context from which languages were dropped. */
export const TRIMMED_CONTEXT = 'coreLibraryKeeps';

/** `sync`, `eager`, `lazy` and so on, if the module stands for a computed request. */
export const contextModeOf = (module: Module): string | undefined =>
  'resolveDependencies' in module
    ? (module as { options?: { mode: string } }).options?.mode
    : (module as { frozen?: { contextMode?: string } }).frozen?.contextMode;

export const startsOwnRuntime = (block: Block): boolean =>
  Boolean((block.groupOptions as { entryOptions?: object } | undefined)?.entryOptions);

/** Blocks nest, as in `require.ensure` within `require.ensure`. */
export const blocksOf = (parent: { blocks: Block[] }): Block[] =>
  parent.blocks.flatMap((block) => [block, ...blocksOf(block)]);

/** The module that a concatenated module replaced; any other module itself. */
export const rootOf = (module: Module): Module =>
  (module as { rootModule?: Module }).rootModule ?? module;

/** The modules that a concatenated module holds; any other module itself. */
export const innerModulesOf = (module: Module): Module[] =>
  rootOf(module) === module ? [module] : (module as Module & { modules: Module[] }).modules;

/**
 * Has a chunk's files named like those that pages load at start, whether or not an entry has it.
 * webpack asks the chunk's groups, so it joins an entrypoint that the compilation does not list.
 */
export function nameAsInitial({ entrypoints }: Compilation, chunk: Chunk): void {
  if (chunk.canBeInitial()) return;
  const [entrypoint] = entrypoints.values();
  const group = new (entrypoint?.constructor as new (options: object) => ChunkGroup)({});
  group.pushChunk(chunk);
  chunk.addGroup(group);
}

/** A concatenated module generates code only for the runtimes that it was made in. */
export function allowInAnyRuntime(module: Module): void {
  if (rootOf(module) !== module) Object.assign(module, { _runtime: undefined });
}

/** Before 5.100, an ES module with a runtime in it waits for its other files and never loads them. */
export function runtimeCanLoadSiblings({ compiler, outputOptions }: Compilation): boolean {
  const minor = Number(compiler.webpack.version.split('.')[1]);
  return outputOptions.chunkFormat !== 'module' || minor >= 100;
}

export const hasHotUpdates = (compilation: Compilation): boolean =>
  compilation.hooks.record.taps.some(({ name }) => name === 'HotModuleReplacementPlugin');

/** Running the whole hook again would repeat the side-effects pass, which older releases cannot take. */
function runDependencyPass(compilation: Compilation, pluginName: string): void {
  for (const { name, fn } of compilation.hooks.optimizeDependencies.taps) {
    if (name === pluginName) (fn as (modules: Iterable<Module>) => void)(compilation.modules);
  }
}

export function flagUsageAgain(compilation: Compilation): void {
  runDependencyPass(compilation, 'FlagDependencyUsagePlugin');
}

/** What webpack knows of each export of `modules`, and of each nested part of one. */
export function* exportsOf(
  modules: Iterable<Module>,
  { moduleGraph }: Compilation,
): Generator<ExportInfo> {
  const all = new Set([...modules].map((module) => moduleGraph.getExportsInfo(module)));
  for (const exportsInfo of all) {
    for (const info of exportsInfo.ownedExports) {
      yield info;
      if (info.exportsInfoOwned && info.exportsInfo) all.add(info.exportsInfo);
    }
  }
}

/** Runs `look` on the graph as it will be once constants are inlined, then takes that back. */
export function withConstantsInlined<T>(compilation: Compilation, look: () => T): T {
  if (!compilation.options.optimization.inlineExports) return look();
  runDependencyPass(compilation, 'ConstExportsPlugin');
  try {
    return look();
  } finally {
    for (const info of exportsOf(compilation.modules, compilation)) {
      if (info.hasUsedName()) info.setUsedName(null as never);
    }
  }
}

export const hasInlinableExports = (module: Module): boolean =>
  Boolean(module.buildInfo?.inlineExports);

/** Marks a module's own small constants as used. They have no imports, so this loads nothing. */
export function useInlinableExports(
  compilation: Compilation,
  module: Module,
  runtime: RuntimeSpec,
): void {
  const { usedExports } = compilation.options.optimization;
  if (!usedExports || !hasInlinableExports(module)) return;
  const { Used } = compilation.compiler.webpack.UsageState;
  for (const info of compilation.moduleGraph.getExportsInfo(module).ownedExports) {
    if (info.canInlineProvide === undefined || info.isReexport()) continue;
    info.canInlineUse ??= true;
    info.setUsed(Used, usedExports === 'global' ? undefined : runtime);
  }
}

/** Runs `work` with `bail` off, and returns the errors that it raised instead of reporting them. */
export async function withErrorsWithheld(
  compilation: Compilation,
  work: () => Promise<unknown>,
): Promise<WebpackError[]> {
  const { errors, warnings } = compilation;
  const counts = { errors: errors.length, warnings: warnings.length };
  // Older releases copy the option to the compilation.
  const holders: { bail?: boolean }[] = [compilation.options];
  if (Object.hasOwn(compilation, 'bail')) holders.push(compilation);
  const bailing = holders.filter((holder) => holder.bail);
  for (const holder of bailing) holder.bail = false;
  try {
    await work();
  } finally {
    for (const holder of bailing) holder.bail = true;
  }
  warnings.splice(counts.warnings);
  return errors.splice(counts.errors) as WebpackError[];
}
