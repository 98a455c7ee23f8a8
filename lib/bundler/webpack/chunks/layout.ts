import type { Chunk, Module } from 'webpack';
import { localeOf } from '../../../shared/names/groups';
import type { Graph } from '../graph';
import { findCompanions, languagesIn } from '../../../plan/locales';
import type { SiteModule } from '../../../plan/graph';
import type { Plan, PlannedBundle } from '../../../plan/types';
import type { ChunkGroup } from '../types';
import type { BundleChunk } from './bundle-chunk';

/** A planned bundle, in terms of webpack's modules. */
export interface LayoutBundle {
  name: string;
  group: string;
  weight: number;
  /** In the order of their keys. */
  members: Module[];
  pathsByExposed: Map<Module, string[]>;
  /** False if it holds third-party code only. */
  hasOwnCode: boolean;
  /** The languages that must come with this one. */
  companions: LayoutBundle[];
  /** Given for a language that the server adds: the groups that can use it and do not load it. */
  offeredTo?: Set<ChunkGroup>;
  /** Given if a frozen text holds it. */
  chunkId?: Id;
  /** Set once chunks are split, unless no page loads the bundle. */
  chunk?: Chunk;
}

export interface Layout {
  /** Lightest first. */
  bundles: LayoutBundle[];
  bundlesByMember: Map<Module, LayoutBundle>;
  keysByModule: Map<Module, string>;
  selfContainedEntries: Set<string>;
  serverContexts: Set<Module>;
  /** The ids that frozen text has given to modules of this build. */
  fixedIds: Map<Module, Id>;
  /** Those, and all its others. */
  takenIds: Set<Id>;
  /** The export paths that frozen text uses of modules outside the frozen bundles. */
  usedByFrozen: Map<Module, string[]>;
}

export type Id = string | number;

export const byKey = (a: { key: string }, b: { key: string }): number => (a.key < b.key ? -1 : 1);

export function toLayout(plan: Plan, { site, siteModules }: Graph): Layout {
  const modulesByDescription = new Map([...siteModules].map(([module, each]) => [each, module]));
  const moduleOf = (description: SiteModule): Module =>
    modulesByDescription.get(description) as Module;

  const served = new Set(plan.serverContexts.flatMap(languagesIn));
  const toBundle = ({ name, group, weight, members, boundary }: PlannedBundle): LayoutBundle => ({
    name,
    group,
    weight,
    members: [...members].sort(byKey).map(moduleOf),
    pathsByExposed: new Map([...boundary].map(([each, paths]) => [moduleOf(each), [...paths]])),
    hasOwnCode: [...members].some(({ packageLabel }) => !packageLabel),
    companions: [],
    offeredTo: localeOf(group) && [...members].some((m) => served.has(m)) ? new Set() : undefined,
  });
  const bundlesByPlan = new Map(plan.bundles.map((planned) => [planned, toBundle(planned)]));
  for (const [planned, companions] of findCompanions(plan.bundles, plan.serverContexts)) {
    const bundle = bundlesByPlan.get(planned) as LayoutBundle;
    bundle.companions = [...companions].flatMap((each) => bundlesByPlan.get(each) ?? []);
  }
  const bundles = [...bundlesByPlan.values()];
  return {
    bundles,
    bundlesByMember: new Map(bundles.flatMap((bundle) => bundle.members.map((m) => [m, bundle]))),
    keysByModule: new Map([...siteModules].map(([module, { key }]) => [module, key])),
    selfContainedEntries: new Set(
      site.entries.filter(({ selfContained }) => selfContained).map(({ name }) => name),
    ),
    serverContexts: new Set(plan.serverContexts.map(moduleOf)),
    fixedIds: new Map(),
    takenIds: new Set(),
    usedByFrozen: new Map(),
  };
}

export function bundleChunks({ bundles, keysByModule }: Layout): BundleChunk[] {
  return bundles.flatMap(({ name, group, weight, chunk, members, companions }) => {
    if (!chunk) return [];
    const modulesByKey = new Map(members.map((member) => [keysByModule.get(member) ?? '', member]));
    const names = companions.flatMap((each) => (each.chunk ? each.name : []));
    return { name, group, weight, type: 'js', chunk, modulesByKey, companions: names };
  });
}

export function chunksOf({ bundles }: Layout): Chunk[] {
  return bundles.flatMap(({ chunk }) => chunk ?? []);
}
