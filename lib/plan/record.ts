import type { Config, Css } from '../shared/options/types';
import type { BuildRecord, BundleRecord, Settings } from '../state/types';
import type { SiteGraph } from './graph';
import type { StyleBundle } from './styles/types';
import { membersOf, type PlannedBundle } from './types';

type PlanningConfig = Pick<
  Config,
  'profile' | 'minPages' | 'firstParty' | 'excludeEntries' | 'visits'
>;

export function settingsOf(config: PlanningConfig & { patches: object | boolean }): Settings {
  const { profile, minPages, firstParty, excludeEntries, visits, patches } = config;
  const { pages, returning, requestCost } = visits;
  const hasVisits = (pages ?? returning ?? requestCost) !== undefined;
  return {
    profile,
    minPages,
    firstParty,
    excludeEntries: excludeEntries.map(String).sort(),
    ...(profile === 'adaptive' && hasVisits && { visits: { pages, returning, requestCost } }),
    ...(profile === 'adaptive' && patches && { patches: true }),
  };
}

/** What the state must hold for a later build to make these bundles again. */
export function toRecord(
  { scripts: bundles, styles, css }: { scripts: PlannedBundle[]; styles: StyleBundle[]; css: Css },
  site: SiteGraph,
  settings: Settings,
): BuildRecord {
  // A bundle's code has the ids of the modules that it imports, so their labels must not change.
  const labels = new Set<string | undefined>();
  for (const member of membersOf(bundles)) {
    labels.add(member.packageLabel);
    for (const { target } of member.imports) {
      // The adaptive profile may leave any import to the pages.
      const mayBeOutside = settings.profile === 'adaptive' && member.packageLabel;
      if (mayBeOutside || target.bailoutReason || target.mark.group === false)
        labels.add(target.packageLabel);
    }
  }
  for (const sheet of styles.flatMap(({ sheets }) => sheets)) labels.add(sheet.packageLabel);
  return {
    settings,
    packages: new Map([...site.packages].filter(([label]) => labels.has(label))),
    bundles: new Map(bundles.map((bundle) => [bundle.name, toBundleRecord(bundle)])),
    styles: new Map(
      styles.map(({ name, learned: { sheets, passedOver } }) => [
        name,
        { css, sheets: sheets.map(({ key }) => key), passedOver },
      ]),
    ),
  };
}

function toBundleRecord({ group, members, boundary }: PlannedBundle): BundleRecord {
  // Unused exports of the site's own code are never kept, so there is no need to record them.
  const exposed = [...boundary].filter(([module]) => module.packageLabel);
  return {
    group,
    modules: new Set([...members].map(({ key }) => key)),
    exports: new Map(exposed.map(([module, paths]) => [module.key, paths])),
  };
}
