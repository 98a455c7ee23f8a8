/**
 * With `select: 'server'`, a language that only a context refers to is no part of any entry. Its
 * file is an ordinary chunk that a page may have or not, and the context asks which.
 */
import type { Chunk, Compilation, Module } from 'webpack';
import { localeOf } from '../../shared/names/groups';
import { PLUGIN_NAME } from '../../shared/plugin-name';
import type { Block, ChunkGroup } from '../../bundler/webpack/types';
import { keepFromConcatenation } from '../../bundler/webpack/chunks/concatenation';
import type { LayoutBundle, Layout } from '../../bundler/webpack/chunks/layout';
import type { GroupNeeds } from '../../bundler/webpack/chunks/group-needs';

/** Turns the need for such a bundle into an offer, except where code imports a member itself. */
export function offerLanguages(compilation: Compilation, layout: Layout, survey: GroupNeeds): void {
  if (layout.serverContexts.size === 0) return;
  const { moduleGraph, chunkGraph } = compilation;
  const { bundlesByPageGroup, membersByIsolatedGroup } = survey;
  for (const [group, bundles] of bundlesByPageGroup) {
    for (const bundle of bundles) if (bundle.offeredTo?.add(group)) bundles.delete(bundle);
  }

  const need = (group: ChunkGroup | undefined, bundle: LayoutBundle | undefined): void => {
    if (!group || !bundle?.offeredTo || membersByIsolatedGroup.has(group)) return;
    const known = bundlesByPageGroup.get(group) ?? [];
    bundlesByPageGroup.set(group, new Set([...known, bundle, ...bundle.companions]));
  };
  for (const [name, { dependencies }] of compilation.entries) {
    for (const dependency of [...compilation.globalEntry.dependencies, ...dependencies]) {
      const module = moduleGraph.getModule(dependency);
      if (module) need(compilation.entrypoints.get(name), layout.bundlesByMember.get(module));
    }
  }
  for (const [member, bundle] of layout.bundlesByMember) {
    if (!bundle.offeredTo) continue;
    for (const connection of moduleGraph.getIncomingConnections(member)) {
      const { originModule: importer, dependency } = connection;
      if (!importer || !dependency || !connection.isTargetActive(undefined)) continue;
      if (layout.serverContexts.has(importer)) continue;
      const holders = [...chunkGraph.getModuleChunksIterable(importer)]
        .flatMap((chunk) => [...chunk.groupsIterable])
        .filter((group) => !membersByIsolatedGroup.has(group));
      const block = moduleGraph.getParentBlock(dependency);
      if (block !== importer && holders.length > 0) {
        need(groupOfBlock(compilation, block as Block, importer, holders), bundle);
      } else if (!layout.bundlesByMember.get(importer)?.offeredTo) {
        for (const group of holders) need(group, bundle);
      }
    }
  }
}

/** webpack gives no group to an `import()` of what the page seems to have already. */
function groupOfBlock(
  compilation: Compilation,
  block: Block,
  importer: Module,
  parents: ChunkGroup[],
): ChunkGroup {
  const { chunkGraph, compiler } = compilation;
  const known = chunkGraph.getBlockChunkGroup(block);
  if (known && known.getNumberOfParents() > 0 && known.chunks.length > 0) return known;
  const group = compilation.addChunkInGroup(
    {},
    importer,
    block.loc ?? undefined,
    block.request ?? undefined,
  );
  chunkGraph.connectBlockAndChunkGroup(block, group);
  const [chunk] = group.chunks as [Chunk];
  for (const parent of parents) {
    parent.addChild(group);
    group.addParent(parent);
    const runtime = parent.chunks.at(-1)?.runtime;
    chunk.runtime = compiler.webpack.util.runtime.mergeRuntime(chunk.runtime, runtime);
  }
  return group;
}

/** The language files that a page with this runtime may have been given. */
export function offeredChunks({ compiler }: Compilation, layout: Layout, runtime: Chunk): Chunk[] {
  const { intersectRuntime } = compiler.webpack.util.runtime;
  return layout.bundles.flatMap(({ chunk, offeredTo }) =>
    chunk && offeredTo && intersectRuntime(chunk.runtime, runtime.runtime) ? chunk : [],
  );
}

/** Gives each runtime what those files need, and has each context list only what is there. */
export function expectLanguages(compilation: Compilation, layout: Layout): void {
  const { serverContexts } = layout;
  if (serverContexts.size === 0) return;
  const { hooks } = compilation;
  const { javascript, RuntimeGlobals, sources } = compilation.compiler.webpack;
  keepFromConcatenation(compilation, serverContexts, 'the server chooses its languages');

  hooks.additionalTreeRuntimeRequirements.tap(PLUGIN_NAME, (runtime, requirements) => {
    for (const chunk of offeredChunks(compilation, layout, runtime)) {
      for (const each of compilation.chunkGraph.getChunkRuntimeRequirements(chunk))
        requirements.add(each);
    }
  });
  hooks.additionalModuleRuntimeRequirements.tap(PLUGIN_NAME, (module, requirements) => {
    if (serverContexts.has(module)) requirements.add(RuntimeGlobals.moduleFactories);
  });

  const code = onlyWhatIsLoaded(RuntimeGlobals.moduleFactories);
  const render = javascript.JavascriptModulesPlugin.getCompilationHooks(compilation);
  // Before an `eval` devtool turns the module into a string.
  render.renderModuleContent.tap({ name: PLUGIN_NAME, stage: -1 }, (source, module) =>
    serverContexts.has(module) ? new sources.ConcatSource(source, code) : source,
  );
  render.chunkHash.tap(PLUGIN_NAME, (chunk, hash, { chunkGraph }) => {
    if ([...serverContexts].some((each) => chunkGraph.isModuleInChunk(each, chunk)))
      hash.update(code);
  });
}

/** Fails as a context does for an unknown file, which is what libraries catch. */
const onlyWhatIsLoaded = (factories: string): string => `
module.exports = (function (all) {
	var isLoaded = function (request) { return Boolean(${factories}[all.resolve(request)]); };
	var loaded = function (request) {
		if (isLoaded(request)) return all(request);
		var error = new Error("Cannot find module '" + request + "': give its language to tags()");
		error.code = "MODULE_NOT_FOUND";
		throw error;
	};
	loaded.keys = function () { return all.keys().filter(isLoaded); };
	loaded.resolve = all.resolve;
	loaded.id = all.id;
	return loaded;
})(module.exports);`;

/** The entries that a language is offered to, or that may fetch one. */
export function multilingualEntries({ entrypoints }: Compilation, layout: Layout): Set<string> {
  const groups = new Set<ChunkGroup>();
  for (const { group, chunk, offeredTo = [] } of layout.bundles) {
    if (!chunk || !localeOf(group)) continue;
    for (const each of offeredTo) groups.add(each);
    for (const each of chunk.groupsIterable) if (!each.isInitial()) groups.add(each);
  }
  for (const group of groups) {
    if (!group.isInitial()) for (const parent of group.parentsIterable) groups.add(parent);
  }
  return new Set([...entrypoints].flatMap(([name, group]) => (groups.has(group) ? name : [])));
}
