/** Which translations go to their language's bundle, and which of those the server adds. */
import { groupWeight, LOCALE, localeOf, subgroup } from '../names/groups';
import { fallbacksOf } from '../names/language-tags';
import type { Locales } from '../options/types';
import type { Eligible, PlacementsByModule } from './profile';
import { indexImporters, loadsAtOnce, reach, type Site, type SiteModule } from './site';
import type { PlannedBundle, PlanRequest } from './types';

/** From this many languages on one page, a file for each would cost more than it gives. */
export const MANY_LANGUAGES = 13;

const isLanguage = ({ language }: SiteModule): boolean => language !== undefined;

const withOwnImports = (roots: SiteModule[]): Set<SiteModule> =>
  reach(roots, (edge) => edge.active && loadsAtOnce(edge) && isLanguage(edge.target));

/** The translations that a module loads along with itself. */
export const languagesIn = ({ imports }: SiteModule): SiteModule[] =>
  imports
    .filter((edge) => edge.active && loadsAtOnce(edge) && isLanguage(edge.target))
    .map(({ target }) => target);

export const tagsOf = (modules: Iterable<SiteModule>): Set<string> =>
  new Set([...modules].flatMap(({ language }) => language?.tag ?? []));

/** The contexts whose languages are the server's to add. */
export function serverContexts(site: Site, { select }: Locales): SiteModule[] {
  if (select !== 'server') return [];
  return site.modules.filter((m) => m.used && m.context === 'sync' && languagesIn(m).length > 0);
}

/** `settled` has the keys in the remembered library bundle. */
export function placeLanguages(
  site: Site,
  request: PlanRequest,
  eligible: Eligible,
  settled: ReadonlySet<string>,
): PlacementsByModule {
  const placements: PlacementsByModule = new Map();
  const { locales, mode, settings, isHot } = request;
  if (!locales || !site.modules.some(isLanguage)) return placements;

  const entries = site.entries.filter(({ selfContained }) => !selfContained);
  const reached = reach(
    entries.flatMap(({ modules }) => modules),
    (edge) => edge.active && edge.kind !== 'worker',
  );
  const importers = [...reached].filter((module) => !isLanguage(module));
  const served = withOwnImports(serverContexts(site, locales).flatMap(languagesIn));
  const trimmed = withOwnImports(importers.filter((m) => m.isTrimmed).flatMap(languagesIn));
  // A library's default language, and languages that are always loaded together.
  const inseparable = withOwnImports(
    importers
      .filter((m) => m.packageLabel || m.context || tagsOf(languagesIn(m)).size >= MANY_LANGUAGES)
      .flatMap(languagesIn),
  );
  const isRecognisedWell = (module: SiteModule): boolean =>
    mode === 'learn' &&
    !inseparable.has(module) &&
    !module.mark.group &&
    Boolean(module.packageLabel ?? settings.firstParty);

  for (const module of reached) {
    const { language, mark } = module;
    if (!language || !eligible(module)) continue;
    // A hot update may import any language, and reaches only the files that a page has.
    const moves = !isHot && (language.isNamed || trimmed.has(module) || isRecognisedWell(module));
    if (!moves && !served.has(module)) continue;
    const group = subgroup(LOCALE, language.tag);
    placements.set(module, { group, weight: groupWeight(group) + (mark.weight ?? 0) });
  }

  // Helpers that one language alone uses would otherwise be a second request.
  const importersByModule = indexImporters(site.modules.filter(({ used }) => used));
  for (const [member, placement] of placements) {
    for (const { target } of member.imports.filter((edge) => edge.active && loadsAtOnce(edge))) {
      const isPrivate =
        target.used &&
        target.packageLabel === member.packageLabel &&
        importersByModule.get(target)?.every((m) => placements.get(m)?.group === placement.group);
      const isFree = !placements.has(target) && !target.mark.group && !settled.has(target.key);
      if (isPrivate && isFree && eligible(target)) placements.set(target, placement);
    }
  }
  return placements;
}

/** For each language bundle, the others that must come with it when a server adds it. */
export function findCompanions(
  bundles: PlannedBundle[],
  contexts: SiteModule[],
): Map<PlannedBundle, Set<PlannedBundle>> {
  const languages = bundles.filter(({ group }) => localeOf(group));
  const bundlesByTag = new Map(languages.map((bundle) => [localeOf(bundle.group), bundle]));
  const bundlesByMember = new Map(languages.flatMap((b) => [...b.members].map((m) => [m, b])));
  const offers = contexts.map((context) => tagsOf(languagesIn(context)));

  const neededBy = ({ group, members }: PlannedBundle): (PlannedBundle | undefined)[] => [
    ...[...members].flatMap(languagesIn).map((module) => bundlesByMember.get(module)),
    // Where moment has `fr-ca` and the site only `fr`, a page in fr-CA needs both.
    ...offers.map((tags) =>
      bundlesByTag.get(fallbacksOf(localeOf(group) ?? '').find((tag) => tags.has(tag))),
    ),
  ];
  return new Map(
    languages.map((bundle) => {
      const all = new Set([bundle]);
      for (const each of all) for (const next of neededBy(each)) if (next) all.add(next);
      all.delete(bundle);
      return [bundle, all];
    }),
  );
}
