import type { Chunk, Compilation } from 'webpack';
import type { Graph } from '../graph';

/**
 * The chunks that each entry would surely have without the plugin. Pinning adds modules to an
 * entry, and makes all entries use the same exports, and `splitChunks` may make an extra chunk for
 * either reason. Call it after the config's cache groups have run, and before the plugin's.
 */
export function findOriginalChunks(
  { entrypoints, chunkGraph, options }: Compilation,
  { site, siteModules }: Graph,
): Map<string, Chunk[]> {
  const bitsByEntry = new Map(site.entries.map(({ name }, index) => [name, 1n << BigInt(index)]));
  // `defaultVendors` takes a library however many entries use it, and whichever exports they use.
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
  const entryAndRuntimeChunks = new Set(
    all.flatMap((each) => [each.getEntrypointChunk(), each.getRuntimeChunk()]),
  );
  const candidates = [...new Set(all.flatMap(({ chunks }) => chunks))];
  const original = new Set(
    candidates.filter((chunk) => entryAndRuntimeChunks.has(chunk) || wouldBeSplit(chunk)),
  );
  return new Map(
    [...entrypoints].map(([name, { chunks }]) => [
      name,
      chunks.filter((each) => original.has(each)),
    ]),
  );
}
