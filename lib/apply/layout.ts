import type { Chunk, Module } from 'webpack';
import type { Observation } from '../observe';
import type { Plan } from '../plan/types';
import type { SiteModule } from '../plan/site';

/** A planned bundle, in terms of webpack's modules. */
export interface Bundle {
  name: string;
  group: string;
  /** In the order of their keys. */
  members: Module[];
  pathsByExposed: Map<Module, string[]>;
  /** Set once chunks are split, unless no page loads the bundle. */
  chunk?: Chunk;
}

export interface Layout {
  /** Lightest first. */
  bundles: Bundle[];
  bundlesByMember: Map<Module, Bundle>;
  keysByModule: Map<Module, string>;
  selfContainedEntries: Set<string>;
}

export const byKey = (a: { key: string }, b: { key: string }): number => (a.key < b.key ? -1 : 1);

export function toLayout(plan: Plan, { site, described }: Observation): Layout {
  const modulesByDescription = new Map([...described].map(([module, each]) => [each, module]));
  const moduleOf = (description: SiteModule): Module =>
    modulesByDescription.get(description) as Module;

  const bundles = plan.bundles.map(({ name, group, members, boundary }) => ({
    name,
    group,
    members: [...members].sort(byKey).map(moduleOf),
    pathsByExposed: new Map([...boundary].map(([each, paths]) => [moduleOf(each), [...paths]])),
  }));
  return {
    bundles,
    bundlesByMember: new Map(bundles.flatMap((bundle) => bundle.members.map((m) => [m, bundle]))),
    keysByModule: new Map([...described].map(([module, { key }]) => [module, key])),
    selfContainedEntries: new Set(
      site.entries.filter(({ selfContained }) => selfContained).map(({ name }) => name),
    ),
  };
}

export function chunksOf({ bundles }: Layout): Chunk[] {
  return bundles.flatMap(({ chunk }) => chunk ?? []);
}
