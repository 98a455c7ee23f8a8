import { reachableFrom, type SiteGraph, type SiteModule } from './graph';
import { findHiddenEffects, keptForAllPages, membersReaching } from './hidden-effects';
import { membersOf, type PlannedBundle } from './types';

/** The members whose sharing would change which side effects some page runs, or their order. */
export function unsafeMembers(site: SiteGraph, members: SiteModule[]): SiteModule[] {
  if (!hasSeveralRuntimes(site)) return [];
  const unsafeImporters = findHiddenEffects(site, keptForAllPages(members));
  return unsafeImporters.size > 0 ? membersReaching(site, unsafeImporters, members) : [];
}

/** With one runtime, webpack itself keeps for all pages what any of them needs. */
function hasSeveralRuntimes({ entries, modules }: SiteGraph): boolean {
  return (
    new Set(entries.map(({ runtime }) => runtime)).size > 1 ||
    modules.some(({ imports }) => imports.some(({ kind }) => kind === 'worker'))
  );
}

/**
 * Whether keeping unused exports could make a page run a side effect that it does not run now.
 *
 * Pinning cannot be undone, so this errs on the safe side. It assumes that an unused export
 * activates every import of a member, and of a module that no bundle could have taken.
 */
export function unusedCodeHasEffects(site: SiteGraph, bundles: PlannedBundle[]): boolean {
  const withUnused = new Set(membersOf(bundles.filter(({ hasUnused }) => hasUnused)));
  if (withUnused.size === 0) return false;
  const members = new Set(membersOf(bundles));
  const isKept = keptForAllPages(members);
  const mayActivate = (target: SiteModule): boolean =>
    members.has(target) ||
    !target.packageLabel ||
    target.bailoutReason !== undefined ||
    target.mark.group === false;
  // A module outside the bundles that such an import reaches then has more exports in use too.
  const reachedOutside = reachableFrom(
    [...withUnused].flatMap(({ imports }) =>
      imports.flatMap(({ target }) => (mayActivate(target) && !members.has(target) ? target : [])),
    ),
    ({ target }) => !members.has(target),
  );
  const unsafeImporters = findHiddenEffects(
    site,
    (edge, importer) =>
      isKept(edge, importer) ||
      reachedOutside.has(importer) ||
      (withUnused.has(importer) && mayActivate(edge.target)) ||
      (edge.inlined && withUnused.has(edge.target)),
  );
  return unsafeImporters.size > 0;
}
