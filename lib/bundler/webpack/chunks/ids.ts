import { createHash } from 'node:crypto';
import type { Compilation, Module } from 'webpack';
import { byKey, byText } from '../../../shared/compare';
import { LIBRARIES } from '../../../shared/names/groups';
import { setRenderOrder } from '../internals/chunks';
import { rootOf } from '../internals/modules';
import { chunksOf, type Id, type Layout } from './layout';

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

export const shortHash = (text: string, length: number): string =>
  digest(text).toString('base64url').slice(0, length);

/**
 * Derives an id from the module's key, for each module whose id appears in a bundle's code.
 * webpack's own ids depend on paths, and change as the site grows.
 */
export function assignModuleIds(
  compilation: Compilation,
  layout: Layout,
  importedByBundles: Set<Module>,
): void {
  const { chunkGraph } = compilation;
  const libraries = layout.bundles.find(({ group }) => group === LIBRARIES)?.chunk;
  const chunks = new Set(chunksOf(layout));
  const inLibraries: KeyedModule[] = [];
  const others: KeyedModule[] = [];
  for (const module of compilation.modules) {
    const key = layout.keysByModule.get(rootOf(module));
    if (key === undefined || layout.fixedIds.has(rootOf(module))) continue;
    const chunk = [...chunkGraph.getModuleChunksIterable(module)].find((each) => chunks.has(each));
    if (chunk && chunk === libraries) inLibraries.push({ module, key });
    else if (chunk || importedByBundles.has(rootOf(module))) others.push({ module, key });
  }

  const modulesById = new Map<Id, Module>();
  const assign = (modules: KeyedModule[], propose: (key: string, attempt: number) => Id): void => {
    for (const { module, key } of modules.sort(byKey)) {
      let id = propose(key, 0);
      for (let attempt = 1; modulesById.has(id) || layout.takenIds.has(id); attempt++) {
        id = propose(key, attempt);
      }
      modulesById.set(id, module);
    }
  };
  if (compilation.options.optimization.moduleIds === 'named') {
    assign([...inLibraries, ...others], (key, attempt) => key + '~'.repeat(attempt));
  } else {
    // Numbers, since a minimizer may rename other property keys. Only the library bundle gets short
    // ids, so that no other bundle can take one of them.
    const range = Math.max(1000, 10 ** Math.ceil(Math.log10(4 * inLibraries.length)));
    const hashToNumber = (key: string, attempt: number): number =>
      digest(`${key}\n${attempt}`).readUInt32BE();
    assign(inLibraries, (key, attempt) => hashToNumber(key, attempt) % range);
    assign(others, (key, attempt) => 1e6 + (hashToNumber(key, attempt) % 9e6));
  }
  setIds(compilation, modulesById, modulesById);
}

/** Gives modules the ids that frozen code uses for them, and reserves that code's other ids. */
export function assignFixedIds(compilation: Compilation, { fixedIds, takenIds }: Layout): void {
  if (takenIds.size === 0) return;
  const modulesById = new Map<Id, Module>();
  for (const module of compilation.modules) {
    const id = fixedIds.get(rootOf(module));
    if (id !== undefined) modulesById.set(id, module);
  }
  setIds(compilation, modulesById, takenIds);
  compilation.usedModuleIds = new Set([
    ...(compilation.usedModuleIds ?? []),
    ...takenIds,
  ]) as Set<number>;
}

function setIds(
  compilation: Compilation,
  modulesById: Map<Id, Module>,
  taken: { has(id: Id): boolean },
): void {
  const { chunkGraph } = compilation;
  // webpack's records of an earlier build may have given one of these ids to another module.
  for (const module of compilation.modules) {
    const id = chunkGraph.getModuleId(module);
    if (id !== null && taken.has(id)) chunkGraph.setModuleId(module, null as never);
  }
  for (const [id, module] of modulesById) chunkGraph.setModuleId(module, id);
}

interface KeyedModule {
  module: Module;
  key: string;
}

/**
 * The suffix separates the bundles of builds that meet on a page and share a `chunkLoadingGlobal`.
 * A bundle with only third-party code gets no suffix, so that builds can share the file.
 */
export function assignChunkIds({ bundles }: Layout, buildSuffix: string): void {
  for (const { chunk, name, hasOwnCode, chunkId } of bundles) {
    if (!chunk) continue;
    chunk.id = chunkId ?? name + (hasOwnCode ? buildSuffix : '');
    chunk.ids = [chunk.id];
  }
}

/**
 * Undoes `flagIncludedChunks` for bundles. With it, a chunk that has all the modules of another
 * chunk also lists that chunk's id.
 */
export function undoIncludedChunks(compilation: Compilation, layout: Layout): void {
  const bundleChunks = new Set(chunksOf(layout));
  const bundleIds = new Set([...bundleChunks].map(({ id }) => id));
  for (const chunk of compilation.chunks) {
    if (chunk.id === null) continue;
    const others = bundleChunks.has(chunk) ? [] : (chunk.ids ?? []);
    // Sorted, since older webpack releases list the ids in the order of building.
    chunk.ids = [chunk.id, ...others.filter((id) => id !== chunk.id && !bundleIds.has(id)).sort()];
  }
}

/** webpack writes a chunk's modules in the order of their paths, which pnpm changes. */
export function renderInKeyOrder(compilation: Compilation, layout: Layout): void {
  const keyOf = (module: Module): string => layout.keysByModule.get(rootOf(module)) ?? '';
  setRenderOrder(compilation, new Set(chunksOf(layout)), byText(keyOf));
}
