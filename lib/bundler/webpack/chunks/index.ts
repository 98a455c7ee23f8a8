/**
 * This folder makes webpack produce the planned bundles: their chunks, ids and file names. A
 * bundle's bytes must depend only on the plan, and not on the rest of the site.
 */
import type { Chunk, Compilation } from 'webpack';
import { PLUGIN_NAME } from '../../../shared/plugin-name';
import { aliasLazyImports } from '../runtime/lazy-imports';
import { EARLY, LATE } from '../stages';
import { arrangeChunks, chunksHoldingMembers, type CopiesByChunk } from './arrange';
import { assignCacheGroups, getSplitHooks } from './cache-groups';
import { isolateBundles, type IsolatedBundles } from './concatenation';
import { findGroupNeeds, type GroupNeeds } from './group-needs';
import {
  assignChunkIds,
  assignFixedIds,
  assignModuleIds,
  renderInKeyOrder,
  undoIncludedChunks,
} from './ids';
import type { Layout } from './layout';
import { findNameClash, RESERVED_NAMES } from './name-clash';
import { pinBoundaries } from './pin';

export interface ApplyOptions {
  /** False in development, where webpack's readable ids are worth more than stable ids. */
  stable: boolean;
  /** Separates this build's chunk ids from another build's. Empty with the default names. */
  chunkIdSuffix: string;
  /** May change which bundles each chunk group gets. */
  onGroupNeeds: (needs: GroupNeeds) => void;
}

/** Pins the bundles' exports, and taps the later hooks that shape the bundles' chunks. */
export function applyLayout(
  compilation: Compilation,
  layout: Layout,
  { stable, chunkIdSuffix, onGroupNeeds }: ApplyOptions,
): void {
  const { hooks } = compilation;
  const split = getSplitHooks(compilation);
  let needs: GroupNeeds;
  let formerMemberChunks: Set<Chunk>;
  let copies: CopiesByChunk | undefined;
  let isolated: IsolatedBundles;

  pinBoundaries(compilation, layout);
  hooks.afterChunks.tap(PLUGIN_NAME, () => {
    needs = findGroupNeeds(compilation, layout);
    onGroupNeeds(needs);
    // A plugin may unseal the compilation and have its chunks made again.
    copies = undefined;
  });

  split.before.tap(PLUGIN_NAME, () => {
    if (copies) return;
    dropBundlesOnNameClash(compilation, layout);
    formerMemberChunks = chunksHoldingMembers(compilation, layout);
  });
  assignCacheGroups(compilation, layout);
  split.after.tap(PLUGIN_NAME, () => {
    copies ??= arrangeChunks(compilation, layout, needs, formerMemberChunks);
  });

  hooks.optimizeChunkModules.tap(EARLY, () => {
    isolated = isolateBundles(compilation, layout, copies ?? new Map<never, never>());
  });
  hooks.optimizeChunkModules.tap(LATE, () => isolated.restore());

  hooks.beforeModuleIds.tap(PLUGIN_NAME, () => {
    assignFixedIds(compilation, layout);
    if (stable) assignModuleIds(compilation, layout, isolated.imported);
  });
  hooks.beforeChunkIds.tap(PLUGIN_NAME, () => assignChunkIds(layout, chunkIdSuffix));
  hooks.afterOptimizeChunkIds.tap(PLUGIN_NAME, () => {
    undoIncludedChunks(compilation, layout);
    if (stable) renderInKeyOrder(compilation, layout);
    aliasLazyImports(compilation, layout);
  });
}

function dropBundlesOnNameClash(compilation: Compilation, layout: Layout): void {
  const names = [...RESERVED_NAMES, ...layout.bundles.map(({ name }) => name)];
  const clash = findNameClash(compilation, names);
  if (!clash) return;
  compilation.errors.push(clash);
  layout.bundles = [];
  layout.bundlesByMember.clear();
}
