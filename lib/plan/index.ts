/**
 * Decides which modules each bundle holds, and which exports it exposes. A *bundle* is a chunk that
 * pages share.
 *
 * A bundle's bytes depend on two things: its *members*, and its *boundary*, which is the members
 * that outside code imports, with the exports that it uses. The boundary is *pinned*: webpack is
 * told that every page uses all of it. So while members and boundary stay the same, no edit of a
 * page can change the bundle.
 *
 * The profile says which modules this build wants in each bundle; `adaptive/` has the default
 * profile. If the previous bundle, from the state file, holds all those modules and exposes all
 * that pages need, it is kept as it is, even with code that is now unused. If not, visitors must
 * download it again anyway, so it is planned from scratch, without the unused code. Either way the
 * next build keeps it, which is why the second build equals the first.
 *
 * Dropping unused code at once would give smaller files. But each time a page stopped calling a
 * function, visitors would download every library again.
 */
import { byWeight } from '../shared/names/groups';
import { draftBundles } from './draft';
import { frozenBundlesOf, frozenEffects } from './frozen';
import type { BailoutReason, SiteGraph, SiteModule } from './graph';
import { serverContexts } from './locales';
import type { Eligible } from './profile';
import { unsafeMembers, unusedCodeHasEffects } from './safety';
import { isAdaptive, placeByCount, selectModules } from './selection';
import { membersOf, type Plan, type PlanOptions } from './types';

export function planBundles(site: SiteGraph, options: PlanOptions): Plan {
  const unsafe = new Set<SiteModule>();
  const eligible: Eligible = (module) =>
    !module.bailoutReason && module.mark.group !== false && !module.frozen && !unsafe.has(module);
  const frozenBundles = frozenBundlesOf(site, options);
  let { keepUnused } = options;

  // Rule out unsafe modules first, or the result would depend on what the search tried first.
  const candidates = (): SiteModule[] =>
    site.modules.filter((module) => module.pageCount > 0 && eligible(module));
  if (isAdaptive(options))
    for (const module of unsafeMembers(site, candidates())) unsafe.add(module);
  let selection = selectModules(site, options, eligible);

  // Each round that finds a risk gives up some sharing, or the unused code, so the loop ends.
  for (;;) {
    const drafted = draftBundles(site, { ...options, keepUnused }, selection).filter(
      ({ name }) => !frozenBundles.some((each) => each.name === name),
    );
    const bundles = [...frozenBundles, ...drafted].sort(byWeight);
    const members = membersOf(bundles);
    const newlyUnsafe = unsafeMembers(site, members).filter(({ frozen }) => !frozen);
    if (newlyUnsafe.length > 0) {
      newlyUnsafe.forEach((module) => unsafe.add(module));
      selection = selectModules(site, options, eligible);
    } else if (keepUnused && unusedCodeHasEffects(site, bundles)) keepUnused = false;
    else {
      return {
        bundles,
        keepsUnused: keepUnused,
        leftOut: findLeftOut(site, options, unsafe),
        serverContexts: serverContexts(site, options.locales || {}),
        frozenEffects: frozenBundles.length > 0 ? frozenEffects(site, bundles) : [],
        adaptivePlan: selection.adaptivePlan,
      };
    }
  }
}

/** The modules that would be in a bundle but for a bailout, for the log and the report. */
function findLeftOut(
  site: SiteGraph,
  options: PlanOptions,
  unsafe: Set<SiteModule>,
): Map<SiteModule, BailoutReason> {
  const allowed: Eligible = (module) => module.mark.group !== false && !module.frozen;
  const leftOut = new Map<SiteModule, BailoutReason>();
  const wanted = placeByCount(site, options, allowed);
  for (const module of wanted.keys()) {
    if (module.bailoutReason) leftOut.set(module, module.bailoutReason);
  }
  for (const module of unsafe) {
    if (!isAdaptive(options) || wanted.has(module)) leftOut.set(module, 'hidden-effects');
  }
  return leftOut;
}
