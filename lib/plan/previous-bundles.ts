import { covers } from '../shared/names/export-paths';
import { isNamedGroup, localeOf } from '../shared/names/groups';
import type { BuildRecord, BundleRecord, Settings } from '../state/types';
import type { Boundary } from './boundary';
import { reachableFrom, type SiteGraph, type SiteModule } from './graph';
import type { Eligible, PlacementsByModule } from './profile';

/** A bundle from the state file, with this build's modules in place of keys. */
export interface RestoredBundle {
  members: Set<SiteModule>;
  /** What the state says is exposed. It holds third-party modules only. */
  pinned: Boundary;
  /** False if a member is gone, or now belongs elsewhere. */
  isComplete: boolean;
}

export interface RestoreContext {
  modulesByKey: ReadonlyMap<string, SiteModule>;
  eligible: Eligible;
  /** The groups that this build has selected. They override the state. */
  placements: PlacementsByModule;
}

/** The keys in the previous bundles of the groups that `accepts` selects. */
export function previousKeys(
  record: BuildRecord | undefined,
  accepts: (group: string) => unknown,
): Set<string> {
  const bundles = [...(record?.bundles.values() ?? [])];
  return new Set(bundles.flatMap(({ group, modules }) => (accepts(group) ? [...modules] : [])));
}

export function restoreBundle(bundle: BundleRecord, context: RestoreContext): RestoredBundle {
  const { modulesByKey, eligible, placements } = context;
  const members = new Set<SiteModule>();
  const pinned: Boundary = new Map();
  for (const key of bundle.modules) {
    const module = modulesByKey.get(key);
    if (!module || !eligible(module)) continue;
    // Code that the site's authors stopped using must stop shipping.
    if (!module.used && !module.packageLabel) continue;
    const group = placements.get(module)?.group ?? module.mark.group ?? bundle.group;
    if (group !== bundle.group) continue;
    members.add(module);
    const paths = bundle.exports.get(key);
    if (paths) pinned.set(module, paths);
  }
  const isComplete = members.size === bundle.modules.size;
  return { members, pinned, isComplete };
}

/** Whether all of `needed` is in `available`. The site's own modules are ignored. */
export function satisfies(available: Boundary, needed: Boundary): boolean {
  return [...needed].every(([module, paths]) => {
    if (!module.packageLabel) return true;
    const exposed = available.get(module);
    return exposed !== undefined && [...paths].every((path) => covers(exposed, path));
  });
}

/** A named group or a language may hold only its own modules and what they import. */
export function holdsOnlyItsOwn(members: Set<SiteModule>, group: string): boolean {
  const tag = localeOf(group);
  if (!tag && !isNamedGroup(group)) return true;
  const marked = [...members].filter(({ mark, language }) =>
    tag ? language?.tag === tag : mark.group === group,
  );
  return reachableFrom(marked, ({ target }) => members.has(target)).size === members.size;
}

export function versionsMatch(
  members: Iterable<{ packageLabel?: string }>,
  site: SiteGraph,
  record: BuildRecord,
): boolean {
  return [...members].every(
    ({ packageLabel: label }) =>
      !label || site.packages.get(label)?.version === record.packages.get(label)?.version,
  );
}

export function changedSettings(before: Settings, now: Settings): (keyof Settings)[] {
  return (Object.keys({ ...before, ...now }) as (keyof Settings)[]).filter(
    (key) => JSON.stringify(before[key]) !== JSON.stringify(now[key]),
  );
}
