import type { Chunk, Compilation, Module } from 'webpack';
import { nameAsInitial } from '../internals/chunks';
import { hasHotUpdates } from '../internals/config';
import type { ChunkGroup } from '../types';
import type { GroupNeeds } from './group-needs';
import type { Layout, LayoutBundle } from './layout';

/** The copies of bundle members that self-contained code keeps, by the chunk that holds them. */
export type CopiesByChunk = Map<Chunk, Set<Module>>;

export function chunksHoldingMembers({ chunkGraph }: Compilation, layout: Layout): Set<Chunk> {
  const members = [...layout.bundlesByMember.keys()];
  return new Set(members.flatMap((member) => [...chunkGraph.getModuleChunksIterable(member)]));
}

/**
 * Finishes what the cache groups began. SplitChunksPlugin adds a bundle to every chunk group that
 * shared a chunk with a member, in no fixed order, and leaves out members that no page imports.
 */
export function arrangeChunks(
  compilation: Compilation,
  layout: Layout,
  groupNeeds: GroupNeeds,
  formerMemberChunks: Set<Chunk>,
): CopiesByChunk {
  const { chunkGraph } = compilation;
  const { mergeRuntime } = compilation.compiler.webpack.util.runtime;
  for (const bundle of layout.bundles) {
    bundle.chunk = compilation.namedChunks.get(bundle.name);
    if (!bundle.chunk) continue;
    for (const group of [...bundle.chunk.groupsIterable]) {
      group.removeChunk(bundle.chunk);
      bundle.chunk.removeGroup(group);
    }
    bundle.chunk.runtime = undefined;
  }

  const copies = restoreCopies(compilation, groupNeeds, formerMemberChunks);
  attachBundles(compilation, layout, groupNeeds);

  for (const bundle of layout.bundles) {
    const { chunk } = bundle;
    if (!chunk) continue;
    for (const group of bundle.optionalIn ?? []) {
      chunk.runtime = mergeRuntime(chunk.runtime, group.chunks.at(-1)?.runtime);
      nameAsInitial(compilation, chunk);
    }
    if (chunk.getNumberOfGroups() === 0) {
      removeChunk(compilation, chunk);
      bundle.chunk = undefined;
      continue;
    }
    for (const member of bundle.members) chunkGraph.connectChunkAndModule(chunk, member);
    chunk.preventIntegration = true;
    chunk.idNameHints.clear();
  }
  return copies;
}

/** Gives self-contained chunk groups back the members that the cache groups took from them. */
function restoreCopies(
  compilation: Compilation,
  groupNeeds: GroupNeeds,
  formerMemberChunks: Set<Chunk>,
): CopiesByChunk {
  const { membersBySelfContainedGroup } = groupNeeds;
  const entryChunks = new Map<ChunkGroup, Chunk>(
    [...compilation.entrypoints.values(), ...compilation.asyncEntrypoints].map((entrypoint) => [
      entrypoint,
      entrypoint.getEntrypointChunk(),
    ]),
  );
  const copies: CopiesByChunk = new Map();
  for (const [group, members] of membersBySelfContainedGroup) {
    // In a chunk that pages load too, a copy would be downloaded twice.
    const targetChunk =
      entryChunks.get(group) ??
      group.chunks.find((chunk) => chunk.getNumberOfGroups() === 1) ??
      group.chunks.find((chunk) => formerMemberChunks.has(chunk));
    if (!targetChunk || members.size === 0) continue;
    copies.set(targetChunk, new Set([...(copies.get(targetChunk) ?? []), ...members]));
    for (const member of members) compilation.chunkGraph.connectChunkAndModule(targetChunk, member);
  }
  return copies;
}

function attachBundles(compilation: Compilation, layout: Layout, groupNeeds: GroupNeeds): void {
  const { mergeRuntime } = compilation.compiler.webpack.util.runtime;
  const needs = new Map(groupNeeds.bundlesByPageGroup);
  if (hasHotUpdates(compilation.compiler)) {
    // A hot update reaches only the chunks that a page has, and an edit may import any member.
    const inUse = new Set([...needs.values()].flatMap((bundles) => [...bundles]));
    for (const [name, entrypoint] of compilation.entrypoints) {
      if (!layout.selfContainedEntries.has(name)) needs.set(entrypoint, inUse);
    }
  }

  const isLoadedBefore = loadedBeforeChecker(needs);
  for (const [group, bundles] of needs) {
    const runtime = group.chunks.at(-1)?.runtime;
    // A separate runtime chunk stays first.
    const isRuntimeOnly = (chunk: Chunk): boolean =>
      chunk.hasRuntime() && compilation.chunkGraph.getNumberOfEntryModules(chunk) === 0;
    const next = group.chunks.find((chunk) => !isRuntimeOnly(chunk));
    for (const bundle of layout.bundles) {
      const { chunk } = bundle;
      if (!chunk || !bundles.has(bundle) || isLoadedBefore(group, bundle)) continue;
      if (next) group.insertChunk(chunk, next);
      else group.pushChunk(chunk);
      chunk.addGroup(group);
      chunk.runtime = mergeRuntime(chunk.runtime, runtime);
    }
  }
}

type BundlesByGroup = Map<ChunkGroup, Set<LayoutBundle>>;

/**
 * Returns a test of whether a bundle is already loaded when a chunk group loads. An entry runs
 * after all its parents, so one parent with the bundle is enough. A lazy group may be reached from
 * any parent, so all must have the bundle.
 */
function loadedBeforeChecker(
  needs: BundlesByGroup,
): (group: ChunkGroup, bundle: LayoutBundle) => boolean {
  const isLoadedBy = (entry: ChunkGroup, bundle: LayoutBundle): boolean => {
    const chain = new Set([entry]);
    for (const each of chain) for (const parent of each.parentsIterable) chain.add(parent);
    return [...chain].some((each) => needs.get(each)?.has(bundle));
  };
  return (group, bundle) => {
    if (group.isInitial()) return group.getParents().some((parent) => isLoadedBy(parent, bundle));
    const ancestors = new Set(group.parentsIterable);
    for (const each of ancestors) {
      if (!each.isInitial()) for (const parent of each.parentsIterable) ancestors.add(parent);
      else if (!isLoadedBy(each, bundle)) return false;
    }
    return true;
  };
}

function removeChunk(compilation: Compilation, chunk: Chunk): void {
  compilation.chunkGraph.disconnectChunk(chunk);
  compilation.chunks.delete(chunk);
  if (chunk.name) compilation.namedChunks.delete(chunk.name);
}
