import type { SiteGraph } from '../../plan/graph';
import { changedSettings } from '../../plan/previous-bundles';
import { covers, WHOLE } from '../../shared/names/export-paths';
import { packageOf } from '../../shared/names/package-names';
import { listSome } from '../../shared/words';
import type { Settings } from '../../state/types';
import type { Change } from '../model/types';
import { findNewImporters } from './new-imports';
import { bundlesIn, type BundleSnapshot, type RecordedContent } from './snapshot';

export interface Comparison {
  /** Needed to name the modules that import a new export. */
  site?: SiteGraph;
  before: BundleSnapshot | undefined;
  now: BundleSnapshot;
}

/** Whether a bundle has changed since `before`, and why. */
export function findChange(label: string, { site, before, now }: Comparison): Change {
  const old = before && bundlesIn(before.record).get(label);
  const current = bundlesIn(now.record).get(label);
  if (!before || !old || !current) return { change: 'new', causes: [] };

  const oldBytes = before.fingerprints?.bundles.get(label);
  if (oldBytes && oldBytes === now.fingerprints?.bundles.get(label))
    return { change: 'unchanged', causes: [] };

  const changed = (...causes: string[]): Change => ({ change: 'changed', causes });
  const causes = [
    ...settingChanges(before.record.settings, now.record.settings),
    ...contentChanges({ bundle: old, snapshot: before }, { bundle: current, snapshot: now }, site),
  ];
  if (causes.length > 0) return changed(...causes);
  const [oldOrder, order] = [old, current].map(({ modules }) => [...modules].join('\n'));
  const isSheet = !now.record.bundles.has(label);
  if (isSheet && oldOrder !== order) return changed('pages now import its sheets in another order');
  // With no earlier build on this machine, the bytes cannot be compared.
  if (!oldBytes) return { change: 'presumed-unchanged', causes: [] };
  if (isSheet) return changed('same sheets, but other weights, or another config or minimizer');
  const hasOwnCode = [...current.modules].some((key) => !packageOf(key, now.record));
  return changed(
    hasOwnCode
      ? 'same sources, but other exports in use, other library ids or another config'
      : 'same sources, but another config, output.uniqueName, loader or minimizer',
  );
}

export function describeChange(label: string, comparison: Comparison): string {
  const { change, causes } = findChange(label, comparison);
  if (change === 'presumed-unchanged') return 'modules and exports unchanged';
  return change === 'changed' ? `changed: ${causes.join('; ')}` : change;
}

function settingChanges(before: Settings, now: Settings): string[] {
  return changedSettings(before, now).map(
    (key) => `${key} is now ${JSON.stringify(now[key]) ?? 'unset'}`,
  );
}

interface BundleVersion {
  bundle: RecordedContent;
  snapshot: BundleSnapshot;
}

function contentChanges(before: BundleVersion, now: BundleVersion, site?: SiteGraph): string[] {
  const [oldOwners, owners] = [ownersOf(before), ownersOf(now)];
  const upgraded = new Map<string, string>();
  for (const [label, { version }] of now.snapshot.record.packages) {
    const old = before.snapshot.record.packages.get(label)?.version;
    if (old === undefined || old === version || !owners.has(label)) continue;
    upgraded.set(label, `${label} ${old} → ${version}`);
  }

  const ownerIn = (version: BundleVersion, key: string): string =>
    packageOf(key, version.snapshot.record) ?? key;
  const stays = (owner: string): boolean =>
    owners.has(owner) && oldOwners.has(owner) && !upgraded.has(owner);
  const edited = [...now.bundle.modules].filter((key) => {
    const old = before.snapshot.fingerprints?.sources.get(key);
    return old && old !== now.snapshot.fingerprints?.sources.get(key) && stays(ownerIn(now, key));
  });
  const gained = exportsOnlyIn(now, before, (key) => stays(ownerIn(now, key)));
  const dropped = exportsOnlyIn(before, now, (key) => stays(ownerIn(before, key)));

  const importers =
    site && gained.length > 0 ? findNewImporters(site, before.bundle, now.bundle) : [];

  const namesByCause: [cause: string, names: string[], remark?: string][] = [
    ['added', [...owners].filter((owner) => !oldOwners.has(owner))],
    ['updated', [...upgraded.values()]],
    ['now exposes', gained, importers.length > 0 ? ` (for ${listSome(importers)})` : ''],
    ['edited', edited],
    ['removed', [...oldOwners].filter((owner) => !owners.has(owner))],
    ['no longer exposes', dropped],
  ];
  const causes = namesByCause.flatMap(([cause, names, remark = '']) =>
    names.length > 0 ? [`${cause} ${listSome(names)}${remark}`] : [],
  );
  if (causes.length > 0) return causes;

  const onlyIn = (a: BundleVersion, b: BundleVersion): string[] =>
    [...a.bundle.modules].filter((key) => !b.bundle.modules.has(key));
  const [joined, left] = [onlyIn(now, before), onlyIn(before, now)];
  return [
    ...(joined.length > 0 ? [`added ${listSome(joined)}`] : []),
    ...(left.length > 0 ? [`removed ${listSome(left)}`] : []),
  ];
}

/** The packages in a bundle, and each of the site's own modules. */
const ownersOf = ({ bundle, snapshot }: BundleVersion): Set<string> =>
  new Set([...bundle.modules].map((key) => packageOf(key, snapshot.record) ?? key));

function exportsOnlyIn(
  version: BundleVersion,
  other: BundleVersion,
  isOfInterest: (key: string) => boolean,
): string[] {
  // The log names only a few exports, so list public files before those like `lodash/_baseGet.js`.
  const isPrivate = ([key]: [string, unknown]): number => Number(key.includes('/_'));
  const publicFirst = [...version.bundle.exports].sort((a, b) => isPrivate(a) - isPrivate(b));
  return publicFirst.flatMap(([key, paths]) => {
    if (!isOfInterest(key)) return [];
    const known = other.bundle.exports.get(key);
    const extra = [...paths].filter((path) => !known || !covers(known, path));
    if (known && extra.length === 0) return [];
    if (extra.includes(WHOLE)) return [known ? `all of ${key}` : key];
    const named = extra.filter((path) => known || path !== 'default');
    return named.length > 0 ? named.map((path) => `${path} of ${key}`) : [key];
  });
}
