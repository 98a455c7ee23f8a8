import { findHiddenEffects, keptForAllPages, membersReaching } from './hidden-effects';
import { reach, type SiteGraph, type SiteModule } from './graph';
import { membersOf, type PlannedBundle } from './types';

/** The members that cannot be shared without some page noticing. */
export function unsafeMembers(site: SiteGraph, members: SiteModule[]): SiteModule[] {
  if (!hasSeveralRuntimes(site)) return [];
  const culprits = findHiddenEffects(site, keptForAllPages(members));
  return culprits.size > 0 ? membersReaching(site, culprits, members) : [];
}

/** With one runtime, webpack itself keeps for all pages what any of them needs. */
function hasSeveralRuntimes({ entries, modules }: SiteGraph): boolean {
  return (
    new Set(entries.map(({ runtime }) => runtime)).size > 1 ||
    modules.some(({ imports }) => imports.some(({ kind }) => kind === 'worker'))
  );
}

/**
 * Pinning cannot be undone, so this errs on the safe side: it supposes that an unused export
 * revives every import that leads to a member, or to a module that no bundle could have taken.
 */
export function unusedCodeWouldShow(site: SiteGraph, bundles: PlannedBundle[]): boolean {
  const stale = new Set(membersOf(bundles.filter(({ hasUnused }) => hasUnused)));
  if (stale.size === 0) return false;
  const members = new Set(membersOf(bundles));
  const isKept = keptForAllPages(members);
  const mayRevive = (target: SiteModule): boolean =>
    members.has(target) ||
    !target.packageLabel ||
    target.bailoutReason !== undefined ||
    target.mark.group === false;
  // What such an import leads to outside the bundles then has more of its exports in use.
  const beyond = reach(
    [...stale].flatMap(({ imports }) =>
      imports.flatMap(({ target }) => (mayRevive(target) && !members.has(target) ? target : [])),
    ),
    ({ target }) => !members.has(target),
  );
  const culprits = findHiddenEffects(
    site,
    (edge, importer) =>
      isKept(edge, importer) ||
      beyond.has(importer) ||
      (stale.has(importer) && mayRevive(edge.target)) ||
      (edge.inlined && stale.has(edge.target)),
  );
  return culprits.size > 0;
}
