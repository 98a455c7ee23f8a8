/** Operations on chunks and their files for which webpack has no hook. */
import type { Chunk, Compilation, Module, sources } from 'webpack';
import { pluginErrors } from '../../../shared/errors';
import type { ChunkGroup } from '../types';

/**
 * Makes webpack name a chunk's files like initial files, even if no entry loads the chunk. webpack
 * decides by the chunk's groups, so the chunk joins an entrypoint that the compilation does not
 * list.
 */
export function nameAsInitial({ entrypoints }: Compilation, chunk: Chunk): void {
  if (chunk.canBeInitial()) return;
  const [entrypoint] = entrypoints.values();
  const group = new (entrypoint?.constructor as new (options: object) => ChunkGroup)({});
  group.pushChunk(chunk);
  chunk.addGroup(group);
}

/** Before 5.100, an ES module with a runtime waits for its sibling chunks but never loads them. */
export function runtimeCanLoadSiblings({ compiler, outputOptions }: Compilation): boolean {
  const minor = Number(compiler.webpack.version.split('.')[1]);
  return outputOptions.chunkFormat !== 'module' || minor >= 100;
}

/** webpack does not export the class of a chunk group, but an entrypoint extends it. */
export function createChunkGroup({ entrypoints }: Compilation, options: object): ChunkGroup {
  const [entrypoint] = entrypoints.values();
  const Group = Object.getPrototypeOf(entrypoint?.constructor) as new (o: object) => ChunkGroup;
  return new Group(options);
}

/** Renders the modules of `chunks` in the order of `compare`, and not by their paths. */
export function setRenderOrder(
  { chunkGraph }: Compilation,
  chunks: ReadonlySet<Chunk>,
  compare: (a: Module, b: Module) => -1 | 0 | 1,
): void {
  const ordered = chunkGraph.getOrderedChunkModulesIterableBySourceType.bind(chunkGraph);
  chunkGraph.getOrderedChunkModulesIterableBySourceType = (chunk, type, usual) =>
    ordered(chunk, type, chunks.has(chunk) ? compare : usual);
}

/** Replaces what comes before a chunk's modules: `(self.webpackChunk = …).push([[id],`. */
export function replaceChunkHead(
  { compiler }: Compilation,
  source: sources.Source,
  head: string,
): sources.Source {
  const [usual] = /^.*?\.push\(\[\[.*?\],/s.exec(source.source().toString()) ?? [];
  if (!usual) throw pluginErrors.unknownChunkFormat();
  const result = new compiler.webpack.sources.ReplaceSource(source);
  result.replace(0, usual.length - 1, head);
  return result;
}

/** Calls `listener` after each file that a plugin renames. */
export function onRenameAsset(
  compilation: Compilation,
  listener: (file: string, newName: string) => void,
): void {
  const rename = compilation.renameAsset.bind(compilation);
  compilation.renameAsset = (file, newName) => {
    rename(file, newName);
    listener(file, newName);
  };
}
