import type { Chunk, Compilation, Module } from 'webpack';
import type { SiteModule } from '../../../plan/graph';
import type { Plan, PlannedBundle } from '../../../plan/types';
import { byKey } from '../../../shared/compare';
import { inverted } from '../../../shared/inverted';
import type { Graph } from '../graph';
import { rootOf } from '../internals/modules';
import type { ChunkGroup } from '../types';
import type { BundleChunk } from './bundle-chunk';

/** A planned bundle, in terms of webpack's modules. */
export interface LayoutBundle {
  name: string;
  group: string;
  weight: number;
  /** In the order of their keys. */
  members: Module[];
  /** The export paths that outside code uses, for each member on the bundle's boundary. */
  pathsByExposed: Map<Module, string[]>;
  /** False if it holds third-party code only. */
  hasOwnCode: boolean;

  /** Set for an optional bundle, such as a language: the chunk groups that can use it. */
  optionalIn?: Set<ChunkGroup>;
  /** Set if the chunk must have this id. */
  chunkId?: Id;
  /** Set once chunks are split, unless no page loads the bundle. */
  chunk?: Chunk;
}

/** The plan, in terms of webpack's modules and chunks. */
export interface Layout {
  /** Lightest first. */
  bundles: LayoutBundle[];
  bundlesByMember: Map<Module, LayoutBundle>;
  keysByModule: Map<Module, string>;
  selfContainedEntries: Set<string>;

  /**
   * The ids that already generated code, such as a frozen bundle, uses for this build's modules.
   */
  fixedIds: Map<Module, Id>;
  /** All module ids in that generated code, including `fixedIds`. */
  takenIds: Set<Id>;
  /** The export paths that the generated code uses of this build's modules. */
  fixedExportPaths: Map<Module, string[]>;
}

export type Id = string | number;

export function toLayout(plan: Plan, { site, siteModules }: Graph): Layout {
  const modulesBySiteModule = inverted(siteModules);
  const moduleOf = (siteModule: SiteModule): Module =>
    modulesBySiteModule.get(siteModule) as Module;

  const toBundle = ({ name, group, weight, members, boundary }: PlannedBundle): LayoutBundle => ({
    name,
    group,
    weight,
    members: [...members].sort(byKey).map(moduleOf),
    pathsByExposed: new Map([...boundary].map(([each, paths]) => [moduleOf(each), [...paths]])),
    hasOwnCode: [...members].some(({ packageLabel }) => !packageLabel),
  });
  const bundles = plan.bundles.map(toBundle);
  return {
    bundles,
    bundlesByMember: new Map(bundles.flatMap((bundle) => bundle.members.map((m) => [m, bundle]))),
    keysByModule: new Map([...siteModules].map(([module, { key }]) => [module, key])),
    selfContainedEntries: new Set(
      site.entries.filter(({ selfContained }) => selfContained).map(({ name }) => name),
    ),

    fixedIds: new Map(),
    takenIds: new Set(),
    fixedExportPaths: new Map(),
  };
}

export function bundleChunks({ bundles, keysByModule }: Layout): BundleChunk[] {
  return bundles.flatMap(({ name, group, weight, chunk, members }) => {
    if (!chunk) return [];
    const modulesByKey = new Map(members.map((member) => [keysByModule.get(member) ?? '', member]));

    return { name, group, weight, type: 'js', chunk, modulesByKey };
  });
}

export function chunksOf({ bundles }: Layout): Chunk[] {
  return bundles.flatMap(({ chunk }) => chunk ?? []);
}

/** The optional bundles that a page with this runtime may have loaded. */
export function optionalChunks({ compiler }: Compilation, layout: Layout, runtime: Chunk): Chunk[] {
  const { intersectRuntime } = compiler.webpack.util.runtime;
  return layout.bundles.flatMap(({ chunk, optionalIn }) =>
    chunk && optionalIn && intersectRuntime(chunk.runtime, runtime.runtime) ? chunk : [],
  );
}

/** A stable name for a chunk. Ids differ between modes, and change with the site. */
export function chunkLabel({ chunkGraph }: Compilation, layout: Layout, chunk: Chunk): string {
  const [key] = chunkGraph
    .getChunkRootModules(chunk)
    .flatMap((module) => layout.keysByModule.get(rootOf(module)) ?? [])
    .sort();
  return chunk.name ?? key ?? String(chunk.id);
}
