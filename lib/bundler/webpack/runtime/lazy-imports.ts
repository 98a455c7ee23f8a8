/**
 * An `import()` compiles to the ids of the chunks that it loads, and those ids depend on the rest
 * of the site. Inside a bundle it gets a stable alias instead, which each page's runtime resolves.
 */
import type { Chunk, Compilation } from 'webpack';
import { PLUGIN_NAME } from '../../../shared/plugin-name';
import { shortHash } from '../chunks/ids';
import type { Layout } from '../chunks/layout';
import { createChunkGroup } from '../internals/chunks';
import { blocksOf } from '../internals/modules';
import { EARLY } from '../stages';
import type { Block, ChunkGroup } from '../types';
import { call, literal } from './browser-code';
import { addRuntimeCode } from './runtime-code';

const PREFIX = '@core:';

export function aliasLazyImports(compilation: Compilation, layout: Layout): void {
  const { chunkGraph, compiler, hooks } = compilation;
  const aliasesByBlock = new Map<Block, { alias: string; group: ChunkGroup | undefined }>();
  for (const member of layout.bundlesByMember.keys()) {
    blocksOf(member).forEach((block, index) => {
      const alias = PREFIX + shortHash(`${layout.keysByModule.get(member)}\n${index}`, 8);
      aliasesByBlock.set(block, { alias, group: chunkGraph.getBlockChunkGroup(block) });
      chunkGraph.connectBlockAndChunkGroup(block, aliasGroup(compilation, block, alias));
    });
  }
  if (aliasesByBlock.size === 0) return;

  const importingChunks = new Set<Chunk>();
  for (const module of compilation.modules) {
    if (!module.blocks.some((block) => aliasesByBlock.has(block))) continue;
    for (const chunk of chunkGraph.getModuleChunksIterable(module)) importingChunks.add(chunk);
  }

  const { ensureChunk, require: webpackRequire } = compiler.webpack.RuntimeGlobals;
  // Early, since webpack's own tap returns a value and so ends this bail hook.
  hooks.runtimeRequirementInTree.for(ensureChunk).tap(EARLY, (runtimeChunk) => {
    const referenced = runtimeChunk.getAllReferencedChunks();
    if (![...importingChunks].some((chunk) => referenced.has(chunk))) return;
    const idsByAlias = [...aliasesByBlock.values()].flatMap(({ alias, group }) => {
      const chunks =
        group?.chunks.filter((chunk) => referenced.has(chunk) && !chunk.hasRuntime()) ?? [];
      return chunks.length > 0 ? [[alias, chunks.map(({ id }) => id)] as const] : [];
    });
    const table = literal(Object.fromEntries(idsByAlias));
    const code = call('resolve-aliases', webpackRequire, literal(PREFIX), table);
    addRuntimeCode(compilation, runtimeChunk, 'lazy imports', [`${code};`]);
  });

  // Once the code is generated, other plugins should find the real groups again.
  hooks.beforeModuleAssets.tap(PLUGIN_NAME, () => {
    for (const [block, { group }] of aliasesByBlock) {
      if (group) chunkGraph.connectBlockAndChunkGroup(block, group);
    }
  });
}

/** A chunk group with one chunk, whose id is the alias. */
function aliasGroup(compilation: Compilation, block: Block, alias: string): ChunkGroup {
  const group = createChunkGroup(compilation, { ...block.groupOptions });
  const chunk = new compilation.compiler.webpack.Chunk(undefined, false);
  chunk.id = alias;
  chunk.ids = [alias];
  group.pushChunk(chunk);
  return group;
}
