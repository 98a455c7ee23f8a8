/** Compares a report with an earlier one, which may be from another machine. */
import { groupBy } from '../../shared/maps';
import type { Settings } from '../../state/types';
import { findChange } from '../log/changes';
import type { BundleSnapshot } from '../log/snapshot';
import type { PreviousBuild } from '../stats';
import type { BundleRow, LibraryRow, ModuleRow, Report } from './types';

/** What a comparison takes from the report of one build. */
export interface PreviousReport extends PreviousBuild {
  settings?: Settings;
  bundles: Pick<BundleRow, 'name' | 'file' | 'hash' | 'gzipBytes'>[];
  libraries: Pick<LibraryRow, 'name' | 'version'>[];
  modules: Pick<ModuleRow, 'name' | 'bundle' | 'exports' | 'hash'>[];
}

export function bundleChangesSince(report: Report, previous: PreviousReport): BundleRow[] {
  const settings = report.builds[0]?.settings as Settings;
  const before = snapshotOf(previous, previous.settings ?? settings);
  const now = snapshotOf(report, settings);
  return report.bundles.map((bundle) => ({
    ...bundle,
    ...findChange(bundle.name, { before, now }),
  }));
}

function snapshotOf(
  { bundles, libraries, modules }: Omit<PreviousReport, 'pages'>,
  settings: Settings,
): BundleSnapshot {
  const membersByBundle = groupBy(modules.map((module) => [module.bundle, module]));
  const record: BundleSnapshot['record'] = {
    settings,
    packages: new Map(libraries.map(({ name, version }) => [name, { version, route: [] }])),
    bundles: new Map(),
    styles: new Map(),
  };
  for (const { name } of bundles) {
    const members = membersByBundle.get(name) ?? [];
    const keys = members.map((member) => member.name);
    const exports = new Map(
      members.flatMap((member) => (member.exports ? [[member.name, new Set(member.exports)]] : [])),
    );
    if (name.endsWith('.css'))
      record.styles.set(name.slice(0, -4), { css: 'safe', sheets: keys, passedOver: [] });
    else record.bundles.set(name, { group: name, modules: new Set(keys), exports });
  }
  const fingerprints = {
    bundles: new Map(bundles.map(({ name, file, hash }) => [name, `${hash} ${file}`])),
    sources: new Map(modules.flatMap(({ name, hash }) => (hash ? [[name, hash]] : []))),
  };
  return { record, fingerprints };
}
