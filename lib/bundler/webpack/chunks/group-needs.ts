import type { Compilation, Module } from 'webpack';
import type { ChunkGroup } from '../types';
import type { Layout, LayoutBundle } from './layout';
import { selfContainedGroups } from './self-contained-groups';

/** Which bundles each chunk group needs. Read before splitting mixes the groups' chunks. */
export interface GroupNeeds {
  bundlesByPageGroup: Map<ChunkGroup, Set<LayoutBundle>>;
  /** Self-contained entries, workers and their lazy chunks keep their own copies of members. */
  membersBySelfContainedGroup: Map<ChunkGroup, Set<Module>>;
}

export function findGroupNeeds(compilation: Compilation, layout: Layout): GroupNeeds {
  const needs: GroupNeeds = {
    bundlesByPageGroup: new Map(),
    membersBySelfContainedGroup: new Map(),
  };
  for (const group of selfContainedGroups(compilation, layout.selfContainedEntries)) {
    needs.membersBySelfContainedGroup.set(group, new Set());
  }

  for (const [member, bundle] of layout.bundlesByMember) {
    for (const chunk of compilation.chunkGraph.getModuleChunksIterable(member)) {
      for (const group of chunk.groupsIterable) {
        const copies = needs.membersBySelfContainedGroup.get(group);
        const bundles = needs.bundlesByPageGroup.get(group) ?? new Set();
        if (copies) copies.add(member);
        else needs.bundlesByPageGroup.set(group, bundles.add(bundle));
      }
    }
  }
  return needs;
}
