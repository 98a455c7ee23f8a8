/** Which translations go to their language's bundle, and which of those the server adds. */
import { groupBy } from '../shared/maps';
import { groupWeight, LOCALE, localeOf, subgroup } from '../shared/names/groups';
import { fallbacksOf } from '../shared/names/language-tags';
import type { Locales } from '../shared/options/types';
import {
  indexImporters,
  isActiveSync,
  loadsOnPage,
  reachableFrom,
  type Import,
  type SiteGraph,
  type SiteModule,
} from './graph';
import { LanguageLoads, translationOf } from './language-loads';
import { previousKeys } from './previous-bundles';
import type { Eligible, PlacementsByModule } from './profile';
import type { PlannedBundle, PlanOptions } from './types';

/** With this many languages on one page, a file for each would cost more than it saves. */
export const MANY_LANGUAGES = 13;

const isLanguage = ({ language }: SiteModule): boolean => language !== undefined;

const loadsLanguage = (edge: Import): boolean => isActiveSync(edge) && isLanguage(edge.target);

const withOwnImports = (roots: SiteModule[]): Set<SiteModule> =>
  reachableFrom(roots, loadsLanguage);

/** The translations that a module loads along with itself. */
export const languagesIn = ({ imports }: SiteModule): SiteModule[] =>
  imports.filter(loadsLanguage).map(({ target }) => target);

export const tagsOf = (modules: Iterable<SiteModule>): Set<string> =>
  new Set([...modules].flatMap(({ language }) => language?.tag ?? []));

/** The context modules whose languages the server adds, under `locales.select: 'server'`. */
export function serverContexts(site: SiteGraph, { select }: Locales): SiteModule[] {
  if (select !== 'server') return [];
  return site.modules.filter((m) => m.used && m.context === 'sync' && languagesIn(m).length > 0);
}

/**
 * Places translations in their language's bundle. A translation is *forced* there if the config
 * says so. Any other joins only if no page would download much more for it.
 */
export function placeLanguages(
  site: SiteGraph,
  options: PlanOptions,
  eligible: Eligible,
  previousLibraryKeys: ReadonlySet<string>,
): PlacementsByModule {
  const placements: PlacementsByModule = new Map();
  const { locales, mode, settings, isHot } = options;
  if (!locales || !site.modules.some(isLanguage)) return placements;

  const entries = site.entries.filter(({ selfContained }) => !selfContained);
  const reached = reachableFrom(
    entries.flatMap(({ modules }) => modules),
    loadsOnPage,
  );
  const importers = [...reached].filter((module) => !isLanguage(module));
  const addedByServer = withOwnImports(serverContexts(site, locales).flatMap(languagesIn));
  const trimmed = withOwnImports(importers.filter((m) => m.isTrimmed).flatMap(languagesIn));
  // A library's default language, and languages that are always loaded together.
  const inseparable = withOwnImports(
    importers
      .filter((m) => m.packageLabel || m.context || tagsOf(languagesIn(m)).size >= MANY_LANGUAGES)
      .flatMap(languagesIn),
  );
  const previousMembers = previousKeys(options.previous, localeOf);
  const wasMember = ({ key }: SiteModule): boolean => previousMembers.has(key);
  const mayAdd = (module: SiteModule): boolean => mode === 'learn' || wasMember(module);
  const isSafeToMove = (module: SiteModule): boolean =>
    mayAdd(module) &&
    !inseparable.has(module) &&
    !translationOf(module)?.isAmongMany &&
    !module.mark.group &&
    Boolean(module.packageLabel ?? settings.firstParty);
  // A hot update may import any language, but reaches only the files that a page has loaded. And in
  // the library bundle, the languages that `locales.keep` leaves would differ from build to build.
  const isForced = (module: SiteModule): boolean =>
    addedByServer.has(module) ||
    (!isHot && Boolean(module.language?.isNamed || (module.packageLabel && trimmed.has(module))));
  const mayJoin = (module: SiteModule): boolean =>
    !isHot && !isForced(module) && (trimmed.has(module) || isSafeToMove(module));

  const importersByModule = indexImporters(site.modules.filter(({ used }) => used));
  /**
   * Adds the modules that only this language imports, which would otherwise take a second request.
   */
  const addHelpers = (members: Set<SiteModule>, accepts: (helper: SiteModule) => boolean): void => {
    for (const member of members) {
      for (const { target } of member.imports.filter(isActiveSync)) {
        const isPrivate =
          target.used &&
          target.packageLabel === member.packageLabel &&
          importersByModule.get(target)?.every((importer) => members.has(importer));
        const isUnplaced =
          !members.has(target) &&
          !target.language &&
          !target.mark.group &&
          !previousLibraryKeys.has(target.key);
        if (isPrivate && isUnplaced && eligible(target) && accepts(target)) members.add(target);
      }
    }
  };

  const translations = [...reached].filter(
    (module) => module.language && eligible(module) && (isForced(module) || mayJoin(module)),
  );
  let loads: LanguageLoads | undefined;
  for (const [tag = '', modules] of groupBy(translations.map((m) => [m.language?.tag, m]))) {
    const members = new Set(modules.filter(isForced));
    addHelpers(members, () => true);
    if (modules.some(mayJoin)) {
      const [forced, check] = [[...members], (loads ??= new LanguageLoads(site, reached))];
      const chosen = check.select(modules.filter(mayJoin), forced, wasMember);
      for (const module of chosen) members.add(module);
      addHelpers(members, (helper) => {
        const fits = mayAdd(helper) && check.allows([...chosen, helper], forced);
        if (fits) chosen.push(helper);
        return fits;
      });
    }
    const group = subgroup(LOCALE, tag);
    const weights = modules.filter((m) => members.has(m)).map(({ mark }) => mark.weight ?? 0);
    const weight = groupWeight(group) + Math.min(...weights);
    for (const module of members) placements.set(module, { group, weight });
  }
  return placements;
}

/** For each language bundle, the others that must come with it when a server adds it. */
export function findRequiredLanguages(
  bundles: PlannedBundle[],
  contexts: SiteModule[],
): Map<PlannedBundle, Set<PlannedBundle>> {
  const languages = bundles.filter(({ group }) => localeOf(group));
  const bundlesByTag = new Map(languages.map((bundle) => [localeOf(bundle.group), bundle]));
  const bundlesByMember = new Map(languages.flatMap((b) => [...b.members].map((m) => [m, b])));
  const tagsOfContexts = contexts.map((context) => tagsOf(languagesIn(context)));

  const neededBy = ({ group, members }: PlannedBundle): (PlannedBundle | undefined)[] => [
    ...[...members].flatMap(languagesIn).map((module) => bundlesByMember.get(module)),
    // Where moment has `fr-ca` and the site only `fr`, a page in fr-CA needs both.
    ...tagsOfContexts.map((tags) =>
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
