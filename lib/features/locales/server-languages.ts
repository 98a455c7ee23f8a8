/**
 * With `select: 'server'`, a language that only a context imports is in no entrypoint. Its bundle
 * is an ordinary chunk that the server may add to a page, and the context checks at run time which
 * languages the page has.
 */
import type { Chunk, Compilation, Module } from 'webpack';
import { keepFromConcatenation } from '../../bundler/webpack/chunks/concatenation';
import type { GroupNeeds } from '../../bundler/webpack/chunks/group-needs';
import {
  optionalChunks,
  type Layout,
  type LayoutBundle,
} from '../../bundler/webpack/chunks/layout';
import { callerFor } from '../../bundler/webpack/runtime/browser-code';
import { EARLY } from '../../bundler/webpack/stages';
import type { Block, ChunkGroup } from '../../bundler/webpack/types';
import type { ChunkPlan } from '../../pipeline/types';
import { findRequiredLanguages, languagesIn } from '../../plan/locales';
import type { PlannedBundle } from '../../plan/types';
import { localeOf } from '../../shared/names/groups';
import { PLUGIN_NAME } from '../../shared/plugin-name';

export interface ServerLanguages {
  layout: Layout;
  /** The contexts whose languages a page has only if the server adds them. */
  serverContexts: Set<Module>;
  /** For a language's bundle, the others that must come with it, such as `fr` with `fr-CA`. */
  requiredByBundle: Map<LayoutBundle, LayoutBundle[]>;
}

export function makeServerBundlesOptional(
  compilation: Compilation,
  { graph, plan, layout }: ChunkPlan,
): ServerLanguages {
  const inLayout = (planned: PlannedBundle): LayoutBundle =>
    layout.bundles[plan.bundles.indexOf(planned)] as LayoutBundle;
  const served = new Set(plan.serverContexts.flatMap(languagesIn));
  for (const planned of plan.bundles) {
    const isServed = localeOf(planned.group) && [...planned.members].some((m) => served.has(m));
    if (isServed) inLayout(planned).optionalIn = new Set();
  }

  const required = [...findRequiredLanguages(plan.bundles, plan.serverContexts)];
  const serverContexts = new Set<Module>();
  for (const [module, description] of graph.siteModules) {
    if (description.context && plan.serverContexts.includes(description))
      serverContexts.add(module);
  }
  addLanguageRuntime(compilation, layout, serverContexts);
  return {
    layout,
    serverContexts,
    requiredByBundle: new Map(
      required.map(([each, all]) => [inLayout(each), [...all].map(inLayout)]),
    ),
  };
}

/**
 * Removes optional bundles from their chunk groups, except where code imports one of their modules
 * directly.
 */
export function assignLanguageBundles(
  compilation: Compilation,
  { layout, serverContexts, requiredByBundle }: ServerLanguages,
  needs: GroupNeeds,
): void {
  if (serverContexts.size === 0) return;
  const { moduleGraph, chunkGraph } = compilation;
  const { bundlesByPageGroup, membersBySelfContainedGroup } = needs;
  for (const [group, bundles] of bundlesByPageGroup) {
    for (const bundle of bundles) if (bundle.optionalIn?.add(group)) bundles.delete(bundle);
  }

  const need = (group: ChunkGroup | undefined, bundle: LayoutBundle | undefined): void => {
    if (!group || !bundle?.optionalIn || membersBySelfContainedGroup.has(group)) return;
    const known = bundlesByPageGroup.get(group) ?? [];
    bundlesByPageGroup.set(
      group,
      new Set([...known, bundle, ...(requiredByBundle.get(bundle) ?? [])]),
    );
  };
  for (const [name, { dependencies }] of compilation.entries) {
    for (const dependency of [...compilation.globalEntry.dependencies, ...dependencies]) {
      const module = moduleGraph.getModule(dependency);
      if (module) need(compilation.entrypoints.get(name), layout.bundlesByMember.get(module));
    }
  }
  for (const [member, bundle] of layout.bundlesByMember) {
    if (!bundle.optionalIn) continue;
    for (const connection of moduleGraph.getIncomingConnections(member)) {
      const { originModule: importer, dependency } = connection;
      if (!importer || !dependency || !connection.isTargetActive(undefined)) continue;
      if (serverContexts.has(importer)) continue;
      const importerGroups = [...chunkGraph.getModuleChunksIterable(importer)]
        .flatMap((chunk) => [...chunk.groupsIterable])
        .filter((group) => !membersBySelfContainedGroup.has(group));
      const block = moduleGraph.getParentBlock(dependency);
      if (block !== importer && importerGroups.length > 0) {
        need(groupOfBlock(compilation, block as Block, importer, importerGroups), bundle);
      } else if (!layout.bundlesByMember.get(importer)?.optionalIn) {
        for (const group of importerGroups) need(group, bundle);
      }
    }
  }
}

/**
 * webpack makes no chunk group for an `import()` of modules that the page seems to have already.
 */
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

/**
 * Adds the optional bundles' runtime requirements, and makes each context list only the loaded
 * languages.
 */
function addLanguageRuntime(
  compilation: Compilation,
  layout: Layout,
  serverContexts: Set<Module>,
): void {
  if (serverContexts.size === 0) return;
  const { hooks } = compilation;
  const { javascript, RuntimeGlobals, sources } = compilation.compiler.webpack;
  keepFromConcatenation(compilation, serverContexts, 'the server chooses its languages');

  hooks.additionalTreeRuntimeRequirements.tap(PLUGIN_NAME, (runtime, requirements) => {
    for (const chunk of optionalChunks(compilation, layout, runtime)) {
      for (const each of compilation.chunkGraph.getChunkRuntimeRequirements(chunk))
        requirements.add(each);
    }
  });
  hooks.additionalModuleRuntimeRequirements.tap(PLUGIN_NAME, (module, requirements) => {
    if (serverContexts.has(module)) requirements.add(RuntimeGlobals.moduleFactories);
  });

  const code = `\nmodule.exports = ${callerFor(__dirname)('only-loaded', 'module.exports')};`;
  const render = javascript.JavascriptModulesPlugin.getCompilationHooks(compilation);
  // Before an `eval` devtool turns the module into a string.
  render.renderModuleContent.tap(EARLY, (source, module) =>
    serverContexts.has(module) ? new sources.ConcatSource(source, code) : source,
  );
  render.chunkHash.tap(PLUGIN_NAME, (chunk, hash, { chunkGraph }) => {
    if ([...serverContexts].some((each) => chunkGraph.isModuleInChunk(each, chunk)))
      hash.update(code);
  });
}
