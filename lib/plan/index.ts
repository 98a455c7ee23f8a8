/**
 * Decides what each bundle holds and exposes.
 *
 * A bundle's bytes follow from its *members* and its *boundary*: the members that outside code
 * refers to, with the exports that it uses. The boundary is *pinned*, which means that webpack is
 * told that all of it is in use on every page. So as long as members and boundary stay the same,
 * no edit of a page can reach the bundle.
 *
 * The profile says what this build *wants* in each bundle. If the remembered bundle holds all that
 * is wanted and exposes all that is needed, it is *kept* as it is, with whatever has fallen out of
 * use. If not, visitors must download it again anyway, so it is planned *afresh*, without the
 * unused parts. Both ways the next build keeps it, which is why the first build equals the second.
 *
 * Dropping unused code at once would give smaller files, and a new download of every library for
 * each function that a page stops calling.
 */
import { draft, place } from './draft';
import { frozenEffects, givenBundles } from './frozen';
import { byWeight } from './groups';
import { serverContexts } from './locales';
import type { Eligible } from './profile';
import { unsafeMembers, unusedCodeWouldShow } from './safety';
import type { Obstacle, Site, SiteModule } from './site';
import type { Plan, PlanRequest } from './types';

export function planBundles(site: Site, request: PlanRequest): Plan {
  const unsafe = new Set<SiteModule>();
  const eligible: Eligible = (module) =>
    !module.obstacle && module.mark.group !== false && !module.frozen && !unsafe.has(module);
  const given = givenBundles(site, request);
  let { keepUnused } = request;

  for (;;) {
    const drafted = draft(site, { ...request, keepUnused }, eligible).filter(
      ({ name }) => !given.some((each) => each.name === name),
    );
    const bundles = [...given, ...drafted].sort(byWeight);
    const risky = unsafeMembers(site, bundles).filter(({ frozen }) => !frozen);
    if (risky.length > 0) risky.forEach((module) => unsafe.add(module));
    else if (keepUnused && unusedCodeWouldShow(site, bundles)) keepUnused = false;
    else {
      return {
        bundles,
        keepsUnused: keepUnused,
        leftOut: findLeftOut(site, request, unsafe),
        serverContexts: serverContexts(site, request.locales || {}),
        frozenEffects: given.length > 0 ? frozenEffects(site, bundles) : [],
      };
    }
  }
}

function findLeftOut(
  site: Site,
  request: PlanRequest,
  unsafe: Set<SiteModule>,
): Map<SiteModule, Obstacle> {
  const allowed: Eligible = (module) => module.mark.group !== false && !module.frozen;
  const leftOut = new Map<SiteModule, Obstacle>();
  for (const module of place(site, request, allowed).keys()) {
    if (module.obstacle) leftOut.set(module, module.obstacle);
  }
  for (const module of unsafe) leftOut.set(module, 'hidden-effects');
  return leftOut;
}
