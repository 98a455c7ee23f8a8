/** A bypass build has stubs for only some frozen modules. This adds the rest, for the report. */
import type { Graph } from '../../bundler/webpack/graph';
import type { FrozenMember } from '../../pipeline/types';
import {
  isSync,
  plainImport,
  plainModule,
  type EstimatedSize,
  type SiteModule,
} from '../../plan/graph';
import { spreadEntries } from '../../plan/pages';
import type { Plan } from '../../plan/types';
import { localeOf } from '../../shared/names/groups';
import { nameInLabel } from '../../shared/names/package-names';
import { markFor, rulesOf, type RuleTarget } from '../../shared/options/rules';
import type { Config } from '../../shared/options/types';

/** The modules as the report shows them. */
export interface ReportGraph extends Graph {
  plan: Plan;
  /** The frozen modules that have no stub, each with the path and package that rules match. */
  absent: Map<SiteModule, RuleTarget>;
  /** The bundle's name, for each frozen member. */
  bundlesByMember: Map<SiteModule, string>;
  frozenSizes: Map<SiteModule, EstimatedSize>;
}

/**
 * A copy of the graph in which frozen modules have the imports and entries that a normal build
 * gives them.
 */
export function withFrozenModules(
  { graph, plan }: { graph: Graph; plan: Plan },
  members: FrozenMember[],
  config: Config,
): ReportGraph {
  const result: ReportGraph = {
    ...(members.length > 0 ? copyOf(graph, plan) : { ...graph, plan }),
    ...{ absent: new Map(), bundlesByMember: new Map(), frozenSizes: new Map() },
  };
  if (members.length === 0) return result;
  const modulesByKey = new Map(result.site.modules.map((module) => [module.key, module]));
  const rules = rulesOf(config);
  for (const { key, path, packageLabel, group } of members) {
    if (modulesByKey.has(key)) continue;
    const target = { path, packageName: packageLabel && nameInLabel(packageLabel) };
    const tag = localeOf(group);
    const language = tag ? { tag, isNamed: false } : undefined;
    const module = plainModule({ key, packageLabel, language, mark: markFor(target, rules) });
    result.absent.set(module, target);
    modulesByKey.set(key, module);
  }

  for (const { key, bundle, size, imports, omittedImports } of members) {
    const module = modulesByKey.get(key) as SiteModule;
    result.bundlesByMember.set(module, bundle);
    result.frozenSizes.set(module, size);
    const missingImports = result.absent.has(module) ? imports : omittedImports;
    const targets = missingImports.flatMap((each) => modulesByKey.get(each) ?? []);
    module.imports.push(...targets.map((each) => plainImport(each, 'static')));
  }

  const entryBitsByMember = new Map(
    [...result.bundlesByMember.keys()].map((each) => [each, each.startedBy]),
  );
  spreadEntries(
    entryBitsByMember,
    (edge) => edge.active && isSync(edge) && entryBitsByMember.has(edge.target),
  );
  for (const [member, entries] of entryBitsByMember) member.startedBy = entries;
  return result;
}

/** Of the plan, the report reads only which modules were left out. */
function copyOf({ site, siteModules, keys }: Graph, plan: Plan): Graph & { plan: Plan } {
  const copies = new Map(site.modules.map((module) => [module, { ...module }]));
  const copy = (module: SiteModule): SiteModule => copies.get(module) as SiteModule;
  const byCopy = <Value>(map: ReadonlyMap<SiteModule, Value>): Map<SiteModule, Value> =>
    new Map([...map].map(([module, value]) => [copy(module), value]));
  for (const module of copies.values()) {
    module.imports = module.imports.map((edge) => ({ ...edge, target: copy(edge.target) }));
  }
  const entries = new Map(
    site.entries.map((each) => [each, { ...each, modules: each.modules.map(copy) }]),
  );
  return {
    site: {
      ...site,
      modules: [...copies.values()],
      entries: [...entries.values()],
      pages: site.pages.map((page) => ({
        ...page,
        entries: page.entries.flatMap((entry) => entries.get(entry) ?? []),
      })),
      sizes: byCopy(site.sizes),
    },
    siteModules: new Map([...siteModules].map(([original, module]) => [original, copy(module)])),
    keys,
    plan: { ...plan, leftOut: byCopy(plan.leftOut) },
  };
}
