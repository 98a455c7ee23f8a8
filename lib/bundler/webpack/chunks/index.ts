import type { Chunk, Compilation } from 'webpack';
import { PLUGIN_NAME as name } from '../../../shared/plugin-name';
import { arrangeChunks, chunksHoldingMembers, type CopiesByChunk } from './arrange';
import type { Claims } from './cache-groups';
import { isolateBundles, type IsolatedBundles } from './concatenation';
import { assignChunkIds, assignFrozenIds, assignModuleIds } from './ids';
import { renderInKeyOrder, undoIncludedChunks } from './ids';
import type { Layout } from './layout';
import { aliasLazyImports } from '../runtime/lazy-imports';
import { findNameClash, USUAL_NAMES } from './name-clash';
import { pinBoundaries } from './pin';
import { expectLanguages, offerLanguages } from '../../../features/locales/server-languages';
import { findGroupNeeds, type GroupNeeds } from './group-needs';

export interface ApplyOptions {
  /** False in development, where webpack's readable ids are worth more than lasting ones. */
  stable: boolean;
  /** Tells this build's chunk ids from those of another. Empty for a build with the default names. */
  chunkIdSuffix: string;
}

/** Carries out a layout. Call it while dependencies are optimised: it taps the steps that follow. */
export function applyLayout(
  compilation: Compilation,
  layout: Layout,
  { stable, chunkIdSuffix }: ApplyOptions,
): Claims {
  const { hooks } = compilation;
  let survey: GroupNeeds;
  let formerHolders: Set<Chunk>;
  let copies: CopiesByChunk | undefined;
  let isolated: IsolatedBundles;

  pinBoundaries(compilation, layout);
  expectLanguages(compilation, layout);
  hooks.afterChunks.tap(name, () => {
    survey = findGroupNeeds(compilation, layout);
    offerLanguages(compilation, layout, survey);
    // A plugin may unseal the compilation and have its chunks made again.
    copies = undefined;
  });
  hooks.optimizeChunkModules.tap({ name, stage: -1 }, () => {
    isolated = isolateBundles(compilation, layout, copies ?? new Map<never, never>());
  });
  hooks.optimizeChunkModules.tap({ name, stage: 1 }, () => isolated.end());
  hooks.beforeModuleIds.tap(name, () => {
    assignFrozenIds(compilation, layout);
    if (stable) assignModuleIds(compilation, layout, isolated.imported);
  });
  hooks.beforeChunkIds.tap(name, () => assignChunkIds(layout, chunkIdSuffix));
  hooks.afterOptimizeChunkIds.tap(name, () => {
    undoIncludedChunks(compilation, layout);
    if (stable) renderInKeyOrder(compilation, layout);
    aliasLazyImports(compilation, layout);
  });

  // webpack repeats its chunk optimisations for as long as any plugin asks it to.
  return {
    layout,
    beforeSplit() {
      if (copies) return;
      const clash = findNameClash(compilation, [
        ...USUAL_NAMES,
        ...layout.bundles.map((b) => b.name),
      ]);
      if (clash) {
        compilation.errors.push(clash);
        layout.bundles = [];
        layout.bundlesByMember.clear();
      }
      formerHolders = chunksHoldingMembers(compilation, layout);
    },
    afterSplit() {
      copies ??= arrangeChunks(compilation, layout, survey, formerHolders);
    },
  };
}
