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
import type { BuildRecord, Settings } from '../state/types';
import { findBoundary, joinBoundaries, type Boundary } from './boundary';
import { bundleName, groupWeight, LIBRARIES } from './groups';
import { findHiddenEffects, keptForAllPages, membersReaching } from './hidden-effects';
import {
  isStillCalledFor,
  recall,
  sameSettings,
  satisfies,
  versionsMatch,
  type Recalled,
} from './memory';
import { placeByProfile, placeByRules, type Eligible, type PlacementsByModule } from './profile';
import { loadsAtOnce, reach, type Obstacle, type Site, type SiteModule } from './site';

export interface PlanRequest {
  mode: 'learn' | 'manual';
  settings: Settings;
  remembered: BuildRecord | undefined;
  /** False in development, where nobody gains from a stable file. */
  keepUnused: boolean;
  /** If given, no bundle with another name may be made. */
  allowedNames?: ReadonlySet<string>;
}

export interface PlannedBundle {
  name: string;
  group: string;
  weight: number;
  members: Set<SiteModule>;
  boundary: Boundary;
  /** Whether the boundary has more than this build needs. */
  hasUnused: boolean;
}

export interface Plan {
  /** Lightest first. */
  bundles: PlannedBundle[];
  /** Modules that would be in a bundle but for an obstacle. */
  leftOut: Map<SiteModule, Obstacle>;
}

export function planBundles(site: Site, request: PlanRequest): Plan {
  const unsafe = new Set<SiteModule>();
  const eligible: Eligible = (module) =>
    !module.obstacle && module.mark.group !== false && !unsafe.has(module);
  let { keepUnused } = request;

  for (;;) {
    const bundles = draft(site, { ...request, keepUnused }, eligible);
    const members = bundles.flatMap((bundle) => [...bundle.members]);
    const risky = severalRuntimes(site)
      ? membersReaching(site, findHiddenEffects(site, keptForAllPages(members)), members)
      : [];
    if (risky.length > 0) risky.forEach((module) => unsafe.add(module));
    else if (unusedCodeWouldShow(site, bundles)) keepUnused = false;
    else return { bundles, leftOut: findLeftOut(site, request, unsafe) };
  }
}

function draft(site: Site, request: PlanRequest, eligible: Eligible): PlannedBundle[] {
  const { mode, settings, remembered, keepUnused, allowedNames } = request;
  const placements = place(site, request, eligible);
  const modulesByKey = new Map(site.modules.map((module) => [module.key, module]));
  const groups = new Set([
    ...[...placements.values()].map(({ group }) => group),
    ...[...(remembered?.bundles.values() ?? [])].map(({ group }) => group),
  ]);

  const bundles = [...groups].map((group): PlannedBundle => {
    const name = bundleName(group);
    const placed = [...placements].filter(([, placement]) => placement.group === group);
    const wanted = new Set(placed.map(([module]) => module));
    const record = remembered?.bundles.get(name);
    const recalled = record && recall(record, { site, modulesByKey, eligible, placements });

    let content: Content;
    if (!recalled) content = afresh(site, wanted);
    else if (mode === 'manual') content = extend(site, recalled, wanted, keepUnused);
    else if (
      keepUnused &&
      remembered &&
      isStillCalledFor(recalled.members, group) &&
      stillServes(recalled, wanted, site, remembered, settings)
    ) {
      content = keep(recalled.members, recalled.pinned, recalled.needed);
    } else content = afresh(site, wanted);

    const lightest = placed.reduce((least, [, { weight }]) => Math.min(least, weight), Infinity);
    const weight = placed.length > 0 ? lightest : groupWeight(group);
    return { name, group, weight, ...content };
  });

  return bundles
    .filter(({ name, members }) => members.size > 0 && (allowedNames?.has(name) ?? true))
    .sort((a, b) => a.weight - b.weight || (a.name < b.name ? -1 : 1));
}

function place(site: Site, request: PlanRequest, eligible: Eligible): PlacementsByModule {
  if (request.mode === 'manual') return placeByRules(site, eligible);
  const settled = request.remembered?.bundles.get(bundleName(LIBRARIES))?.modules ?? new Set();
  return placeByProfile(site, request.settings, eligible, settled);
}

type Content = Pick<PlannedBundle, 'members' | 'boundary' | 'hasUnused'>;

function afresh(site: Site, members: Set<SiteModule>): Content {
  return { members, boundary: findBoundary(site, members), hasUnused: false };
}

function keep(members: Set<SiteModule>, pinned: Boundary, needed: Boundary): Content {
  const boundary = joinBoundaries(pinned, needed);
  return { members, boundary, hasUnused: !satisfies(needed, pinned) };
}

/** Manual mode adds only what rules say, and exposes whatever the pages now need. */
function extend(
  site: Site,
  { members: recalled, pinned }: Recalled,
  ruled: Set<SiteModule>,
  keepUnused: boolean,
): Content {
  const all = new Set([...recalled, ...ruled]);
  const used = [...all].filter((module) => module.used);
  if (!keepUnused) return afresh(site, new Set(used));
  const members = reach(
    [...used, ...pinned.keys()],
    (edge) => loadsAtOnce(edge) && all.has(edge.target),
  );
  return keep(members, pinned, findBoundary(site, members));
}

function stillServes(
  { members, pinned, needed, whole }: Recalled,
  wanted: Set<SiteModule>,
  site: Site,
  remembered: BuildRecord,
  settings: Settings,
): boolean {
  return (
    whole &&
    sameSettings(settings, remembered.settings) &&
    versionsMatch(members, site, remembered) &&
    [...wanted].every((module) => members.has(module)) &&
    satisfies(pinned, needed)
  );
}

/** With one runtime, webpack itself keeps for all pages what any of them needs. */
function severalRuntimes({ entries, modules }: Site): boolean {
  return (
    new Set(entries.map(({ runtime }) => runtime)).size > 1 ||
    modules.some(({ imports }) => imports.some(({ kind }) => kind === 'worker'))
  );
}

/**
 * Pinning cannot be undone, so this errs on the safe side: it supposes that an unused export
 * revives every import that leads to a member, or to a module that no bundle could have taken.
 */
function unusedCodeWouldShow(site: Site, bundles: PlannedBundle[]): boolean {
  const stale = new Set(
    bundles.flatMap(({ hasUnused, members }) => (hasUnused ? [...members] : [])),
  );
  if (stale.size === 0) return false;
  const members = new Set(bundles.flatMap((bundle) => [...bundle.members]));
  const isKept = keptForAllPages(members);
  const mayRevive = (target: SiteModule): boolean =>
    members.has(target) ||
    !target.packageLabel ||
    target.obstacle !== undefined ||
    target.mark.group === false;
  const culprits = findHiddenEffects(
    site,
    (edge, importer) =>
      isKept(edge, importer) ||
      (stale.has(importer) && mayRevive(edge.target)) ||
      (edge.inlined && stale.has(edge.target)),
  );
  return culprits.size > 0;
}

function findLeftOut(
  site: Site,
  request: PlanRequest,
  unsafe: Set<SiteModule>,
): Map<SiteModule, Obstacle> {
  const allowed: Eligible = (module) => module.mark.group !== false;
  const leftOut = new Map<SiteModule, Obstacle>();
  for (const module of place(site, request, allowed).keys()) {
    if (module.obstacle) leftOut.set(module, module.obstacle);
  }
  for (const module of unsafe) leftOut.set(module, 'hidden-effects');
  return leftOut;
}
