/** A bypass build has only the frozen modules that it needs. The report shows them all. */
import type { FrozenBuild } from '../freeze/use/frozen-build';
import { localeOf } from '../../shared/names/groups';
import { markFor, rulesOf, type RuleTarget } from '../../shared/options/rules';
import type { Config } from '../../shared/options/types';
import { spreadEntries } from '../../plan/pages';
import {
  loadsAtOnce,
  plainImport,
  plainModule,
  type SiteGraph,
  type SiteModule,
  type EstimatedSize,
} from '../../plan/graph';
import { nameInLabel, packageOf } from '../../shared/names/package-names';

export interface Thawed {
  /** The frozen members that the build does not have. */
  absent: Map<SiteModule, RuleTarget>;
  bundlesByMember: Map<SiteModule, string>;
  sizes: Map<SiteModule, EstimatedSize>;
}

/** Gives the site's frozen members the imports and the pages that they would have in a normal build. */
export function thaw(site: SiteGraph, build: FrozenBuild, config: Config): Thawed {
  const { frozen } = build.store;
  const packages = new Map(frozen.packages.map((each) => [each.label, each]));
  const present = new Map(site.modules.map((module) => [module.key, module]));
  const members = frozen.modules.filter(({ bundle }) => bundle);
  const rules = rulesOf(config);
  const tags = new Map(frozen.bundles.map(({ name, group }) => [name, localeOf(group)]));
  const absent = new Map<SiteModule, RuleTarget>();
  const modulesByKey = new Map(present);
  for (const { key, path, bundle = '' } of members.filter((each) => !present.has(each.key))) {
    const [packageLabel, tag] = [packageOf(key, { packages }), tags.get(bundle)];
    const subject = {
      path: build.locate(path) ?? path,
      packageName: packageLabel && nameInLabel(packageLabel),
    };
    const language = tag ? { tag, isNamed: false } : undefined;
    const module = plainModule({ key, packageLabel, language, mark: markFor(subject, rules) });
    absent.set(module, subject);
    modulesByKey.set(key, module);
  }

  const thawed: Thawed = { absent, bundlesByMember: new Map(), sizes: new Map() };
  for (const { key, bundle = '', size, gzipBytes, edges, pruned = [] } of members) {
    const module = modulesByKey.get(key) as SiteModule;
    thawed.bundlesByMember.set(module, bundle);
    thawed.sizes.set(module, { source: size, compressed: gzipBytes ?? size });
    const kept = present.has(key)
      ? []
      : edges.filter((edge) => !edge.isIdle && edge.kind !== 'lazy');
    const targets = [...pruned, ...kept.map(({ to }) => to)].flatMap(
      (to) => modulesByKey.get(to) ?? [],
    );
    module.imports = [...module.imports, ...targets.map((each) => plainImport(each, 'static'))];
  }

  const starters = new Map(
    [...thawed.bundlesByMember.keys()].map((member) => [member, member.startedBy]),
  );
  spreadEntries(starters, (edge) => edge.active && loadsAtOnce(edge) && starters.has(edge.target));
  for (const [member, entries] of starters) member.startedBy = entries;
  return thawed;
}
