/**
 * Decides what each bundle holds and exposes.
 *
 * A bundle's bytes follow from its *members* and its *boundary*: the members that outside code
 * refers to, with the exports that it uses. The boundary is *pinned*, which means that webpack is
 * told that all of it is in use on every page. So as long as members and boundary stay the same,
 * no edit of a page can reach the bundle.
 *
 * The profile says what this build *wants* in each bundle; `adaptive/` has the default one. If the
 * remembered bundle holds all that is wanted and exposes all that is needed, it is *kept* as it is,
 * with whatever has fallen out of use. If not, visitors must download it again anyway, so it is
 * planned *afresh*, without the unused parts. Both ways the next build keeps it, which is why the
 * first build equals the second.
 *
 * Dropping unused code at once would give smaller files, and a new download of every library for
 * each function that a page stops calling.
 */
import { byWeight } from '../shared/names/groups';
import { choose, isAdaptive, placeByCount } from './selection';
import { draft } from './draft';
import { frozenEffects, givenBundles } from './frozen';
import { serverContexts } from './locales';
import type { Eligible } from './profile';
import { unsafeMembers, unusedCodeWouldShow } from './safety';
import type { BailoutReason, SiteGraph, SiteModule } from './graph';
import { membersOf, type Plan, type PlanOptions } from './types';

export function planBundles(site: SiteGraph, request: PlanOptions): Plan {
  const unsafe = new Set<SiteModule>();
  const eligible: Eligible = (module) =>
    !module.bailoutReason && module.mark.group !== false && !module.frozen && !unsafe.has(module);
  const given = givenBundles(site, request);
  let { keepUnused } = request;

  // What the adaptive profile may take must not depend on what it happened to try first.
  const candidates = (): SiteModule[] =>
    site.modules.filter((module) => module.pageCount > 0 && eligible(module));
  if (isAdaptive(request))
    for (const module of unsafeMembers(site, candidates())) unsafe.add(module);
  let choice = choose(site, request, eligible);

  for (;;) {
    const drafted = draft(site, { ...request, keepUnused }, choice).filter(
      ({ name }) => !given.some((each) => each.name === name),
    );
    const bundles = [...given, ...drafted].sort(byWeight);
    const members = membersOf(bundles);
    const risky = unsafeMembers(site, members).filter(({ frozen }) => !frozen);
    if (risky.length > 0) {
      risky.forEach((module) => unsafe.add(module));
      choice = choose(site, request, eligible);
    } else if (keepUnused && unusedCodeWouldShow(site, bundles)) keepUnused = false;
    else {
      return {
        bundles,
        keepsUnused: keepUnused,
        leftOut: findLeftOut(site, request, unsafe),
        serverContexts: serverContexts(site, request.locales || {}),
        frozenEffects: given.length > 0 ? frozenEffects(site, bundles) : [],
        adaptation: choice.adaptation,
      };
    }
  }
}

function findLeftOut(
  site: SiteGraph,
  request: PlanOptions,
  unsafe: Set<SiteModule>,
): Map<SiteModule, BailoutReason> {
  const allowed: Eligible = (module) => module.mark.group !== false && !module.frozen;
  const leftOut = new Map<SiteModule, BailoutReason>();
  const wanted = placeByCount(site, request, allowed);
  for (const module of wanted.keys()) {
    if (module.bailoutReason) leftOut.set(module, module.bailoutReason);
  }
  for (const module of unsafe) {
    if (!isAdaptive(request) || wanted.has(module)) leftOut.set(module, 'hidden-effects');
  }
  return leftOut;
}
