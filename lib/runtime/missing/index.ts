/**
 * webpack has an entry wait for its other files, for ever and in silence. Each runtime that may wait
 * for a bundle gets a wrapper around that waiting, which names the missing file or loads it.
 */
import type { Chunk, Compilation, RuntimeModule } from 'webpack';
import { chunksOf, type Layout } from '../../apply/layout';
import type { OnMissing } from '../../options/types';
import { PLUGIN_NAME } from '../../webpack/name';
import { fileNameOf, patternOf, usesFullHash } from './file-names';
import { loadingCode } from './loading';
import { namingCode } from './naming';

export function watchForMissingBundles(
  compilation: Compilation,
  layout: Layout,
  onMissing: OnMissing,
): void {
  const { hooks, compiler, outputOptions } = compilation;
  // An ES module imports its bundles.
  if (onMissing === 'ignore' || outputOptions.chunkFormat !== 'array-push') return;
  const globals = compiler.webpack.RuntimeGlobals;
  let bundlesByRuntime: Map<Chunk, Set<Chunk>>;

  hooks.beforeRuntimeRequirements.tap(PLUGIN_NAME, () => {
    bundlesByRuntime = findAwaited(compilation, layout);
  });
  hooks.additionalTreeRuntimeRequirements.tap(PLUGIN_NAME, (runtime, requirements) => {
    const awaited = bundlesByRuntime.get(runtime);
    if (!awaited) return;
    const bundles = chunksOf(layout).filter((chunk) => awaited.has(chunk));
    const byId = (name: typeof patternOf): Record<string, string> =>
      Object.fromEntries(bundles.map((chunk) => [String(chunk.id), name(compilation, chunk)]));
    requirements.add(globals.onChunksLoaded);

    if (onMissing === 'log') {
      // With no hashes in it, an entry's file stays as it is when a bundle changes.
      const module = toModule(compilation, () => namingCode(compilation, byId(patternOf)));
      compilation.addRuntimeModule(runtime, module);
      return;
    }
    if (outputOptions.trustedTypes) requirements.add(globals.createScriptUrl);
    const module = toModule(compilation, () => loadingCode(compilation, runtime, byId(fileNameOf)));
    module.dependentHash = true;
    module.fullHash = usesFullHash(compilation, bundles);
    compilation.addRuntimeModule(runtime, module);
  });
}

function findAwaited({ entrypoints }: Compilation, layout: Layout): Map<Chunk, Set<Chunk>> {
  const bundles = new Set(chunksOf(layout));
  const bundlesByRuntime = new Map<Chunk, Set<Chunk>>();
  for (const entrypoint of entrypoints.values()) {
    const runtime = entrypoint.getRuntimeChunk();
    for (const chunk of entrypoint.chunks) {
      if (!runtime || !bundles.has(chunk)) continue;
      bundlesByRuntime.set(runtime, (bundlesByRuntime.get(runtime) ?? new Set<Chunk>()).add(chunk));
    }
  }
  return bundlesByRuntime;
}

/** It runs once webpack has defined the waiting, and before any chunk is taken in. */
function toModule({ compiler }: Compilation, generate: () => string): RuntimeModule {
  const { RuntimeModule } = compiler.webpack;
  class Code extends RuntimeModule {
    override generate = generate;
  }
  return new Code('core-library missing bundles', RuntimeModule.STAGE_BASIC);
}
