/** Planning in bypass mode, where the frozen bundles come from the store and cannot change. */
import { covers } from '../../shared/names/export-paths';
import {
  bundleName,
  isNamedGroup,
  LIBRARIES,
  parseGroup,
  SITE,
  STYLES,
} from '../../shared/names/groups';
import type { BuildRecord } from '../../state/types';
import { pathsUsedBy, reachableFrom, type SiteGraph, type SiteModule } from '../graph';
import { findHiddenEffects, keptForAllPages, type IsKept } from '../hidden-effects';
import { membersOf, type PlannedBundle, type PlanOptions } from '../types';

/** The site's own code changes too often to be frozen, unless it is a theme or a translation. */
export function isFreezable(group: string, members: { packageLabel?: string }[]): boolean {
  if (isNamedGroup(group)) return members.every(({ packageLabel }) => packageLabel);
  return group === STYLES || ![SITE, STYLES].includes(parseGroup(group).group);
}

/** Undoes `firstParty: 'libraries'`. `isOwn` tells the site's keys from those of packages. */
export function withOwnCodeApart(
  record: BuildRecord,
  isOwn: (key: string) => boolean,
): BuildRecord {
  const libraries = record.bundles.get(bundleName(LIBRARIES));
  if (!libraries || record.settings.firstParty !== 'libraries') return record;
  const keys = [...libraries.modules];
  const own = [...(record.bundles.get(bundleName(SITE))?.modules ?? []), ...keys.filter(isOwn)];
  const bundles = new Map(record.bundles)
    .set(bundleName(LIBRARIES), {
      ...libraries,
      modules: new Set(keys.filter((key) => !isOwn(key))),
    })
    .set(bundleName(SITE), { group: SITE, modules: new Set(own), exports: new Map() });
  return { ...record, bundles };
}

export function frozenBundlesOf(
  site: SiteGraph,
  { frozen = [], keepUnused }: PlanOptions,
): PlannedBundle[] {
  return frozen.map(({ name, group, weight }) => {
    const members = site.modules.filter(
      (module) =>
        module.frozen?.bundle === name &&
        (module.used || keepUnused || !module.frozen.isCompiledNormally),
    );
    const linked = members.flatMap((member) =>
      member.usedByFrozen ? [[member, new Set(member.usedByFrozen)] as const] : [],
    );
    return {
      name,
      group,
      weight,
      members: new Set(members),
      boundary: new Map(linked),
      hasUnused: false,
    };
  });
}

/** The modules through which frozen code would run a side effect that a page no longer runs. */
export function frozenEffects(site: SiteGraph, bundles: PlannedBundle[]): SiteModule[] {
  const isKept = keptForAllPages(membersOf(bundles));
  // Frozen code keeps these modules' exports in use, which may activate any of their imports.
  const affected = reachableFrom(
    site.modules.filter((module) => !module.frozen && usesMoreThanSite(module, site)),
    ({ target }) => !target.frozen,
  );
  const follows: IsKept = (edge, importer) =>
    importer.frozen ? edge.isFrozen : affected.has(importer) || isKept(edge, importer);
  return [...findHiddenEffects(site, follows)];
}

function usesMoreThanSite(module: SiteModule, { modules }: SiteGraph): boolean {
  if (!module.usedByFrozen?.length || module.imports.length === 0) return false;
  const importers = modules.filter(({ counted }) => counted);
  const used = new Set(pathsUsedBy(importers, module));
  return module.usedByFrozen.some((path) => !covers(used, path));
}
