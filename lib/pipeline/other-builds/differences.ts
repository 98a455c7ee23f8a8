/** Finds out why a build's shared vendor chunk differs from the one that other builds emit. */
import type { SiteGraph, SiteModule } from '../../plan/graph';
import { packagesIn } from '../../plan/shared-vendor';
import type { Plan } from '../../plan/types';
import { groupBy } from '../../shared/maps';
import { LIBRARIES } from '../../shared/names/groups';
import { packageOf } from '../../shared/names/package-names';
import { listSome, printable } from '../../shared/words';
import type { BuildRecord, BundleRecord } from '../../state/types';
import { FILE_URL_SETTINGS, SEPARATOR } from './settings';

const SHOWN_NAMES = new Map([
  ['output.chunkLoadingGlobal', 'output.uniqueName (or output.chunkLoadingGlobal)'],
  ['output.environment', 'target (or output.environment)'],
  [
    'a plugin that edits or replaces modules',
    'a BannerPlugin, IgnorePlugin or other plugin that edits code',
  ],
]);

export interface Differences {
  inContent: string[];
  inUrl: string[];
}

/** `lines` has this build's settings, both general and for the modules that both builds use. */
export function compareSettings(
  lines: string[],
  other: string,
  otherLines: Set<string>,
): Differences {
  const differences: Differences = { inContent: [], inUrl: [] };
  for (const line of lines.filter((each) => !otherLines.has(each))) {
    const [name = ''] = line.split(SEPARATOR);
    const valueIn = (text?: string): string => text?.slice((name + SEPARATOR).length) ?? 'unset';
    const here = valueIn(line);
    const there = valueIn([...otherLines].find((each) => each.startsWith(name + SEPARATOR)));
    const text = [here, there].some((value) => value.startsWith('#'))
      ? `is not the same in "${other}"`
      : `is ${here} here, and ${there} in "${other}"`;
    differences[FILE_URL_SETTINGS.includes(name) ? 'inUrl' : 'inContent'].push(
      printable(`${SHOWN_NAMES.get(name) ?? name} ${text}`),
    );
  }
  return differences;
}

export function compareVersions(
  members: Set<SiteModule>,
  { packages }: SiteGraph,
  [other, record]: [string, BuildRecord],
): string[] {
  const labels = new Set([...members].map(({ packageLabel }) => packageLabel));
  return [...packagesIn(record)].flatMap(([label, { version }]) => {
    const own = packages.get(label)?.version;
    return labels.has(label) && own !== version
      ? printable(`${label} is ${own} here, and ${version} in "${other}"`)
      : [];
  });
}

/**
 * Explains why the planned library bundle lacks modules of the shared vendor chunk, or has more.
 */
export function compareWithSharedVendor(
  sharedVendor: BundleRecord,
  packages: BuildRecord['packages'],
  { site, plan }: { site: SiteGraph; plan: Plan },
): string[] {
  const members = plan.bundles.find(({ group }) => group === LIBRARIES)?.members ?? new Set();
  const modulesByKey = new Map(site.modules.map((module) => [module.key, module]));
  const whyMissing = (key: string): string | undefined => {
    const module = modulesByKey.get(key);
    if (!module) return sharedVendor.exports.has(key) ? 'this build cannot find it' : undefined;
    if (members.has(module)) return undefined;
    if ((module.mark.group ?? LIBRARIES) !== LIBRARIES) return '"rules" put it elsewhere here';
    if (module.bailoutReason ?? plan.leftOut.has(module)) return 'this build has to leave it out';
    const isInOther = plan.bundles.some((bundle) => bundle.members.has(module));
    return isInOther ? '"locales" puts it in a language here' : undefined;
  };
  const missing = [...sharedVendor.modules].flatMap((key): [string, string][] => {
    const reason = whyMissing(key);
    return reason ? [[reason, packageOf(key, { packages }) ?? key]] : [];
  });

  const lines = [...groupBy(missing)].map(
    ([reason, names]) => `another build bundles ${listSome(names)}, but ${reason}`,
  );
  if ([...members].some(({ packageLabel }) => !packageLabel)) {
    lines.push("firstParty: 'libraries', or a rule, puts this build's own code in the file");
  }
  if (!plan.keepsUnused) {
    lines.push(
      'what other builds use of a library would run an import that a page here drops, so it was left out',
    );
  }
  return lines;
}
