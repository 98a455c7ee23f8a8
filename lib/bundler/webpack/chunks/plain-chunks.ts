import type { Chunk, Compilation } from 'webpack';
import type { Graph } from '../graph';

/**
 * The chunks that each entry surely has without the plugin. Pinning gives an entry modules that it
 * never loaded, and has all entries use the same exports. `splitChunks` may make a chunk for either
 * reason. Call it after the user's cache groups, and before ours.
 */
export function findPlainChunks(
  { entrypoints, chunkGraph, options }: Compilation,
  { site, siteModules }: Graph,
): Map<string, Chunk[]> {
  const bitsByEntry = new Map(site.entries.map(({ name }, index) => [name, 1n << BigInt(index)]));
  // That cache group takes a library however many entries use it, and whatever they use of it.
  const splitsLibraries = Boolean(
    (options.optimization.splitChunks || {}).cacheGroups?.defaultVendors,
  );
  const wouldBeSplit = (chunk: Chunk): boolean => {
    const groups = [...chunk.groupsIterable];
    const entries = groups.reduce((all, { name }) => all | (bitsByEntry.get(name ?? '') ?? 0n), 0n);
    let size = 0;
    for (const module of chunkGraph.getChunkModulesIterable(chunk)) {
      const { startedBy = entries, packageLabel } = siteModules.get(module) ?? {};
      const isSure = chunk.name
        ? (startedBy & entries) !== 0n
        : (startedBy & entries) === entries && splitsLibraries && packageLabel !== undefined;
      if (isSure) size += module.size();
    }
    return size > 0 && (Boolean(chunk.name) || size >= (site.splitChunksMinSize ?? 0));
  };

  const all = [...entrypoints.values()];
  const given = new Set(all.flatMap((each) => [each.getEntrypointChunk(), each.getRuntimeChunk()]));
  const candidates = [...new Set(all.flatMap(({ chunks }) => chunks))];
  const plain = new Set(candidates.filter((chunk) => given.has(chunk) || wouldBeSplit(chunk)));
  return new Map(
    [...entrypoints].map(([name, { chunks }]) => [name, chunks.filter((each) => plain.has(each))]),
  );
}
