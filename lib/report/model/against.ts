/** Compares a report with an earlier one, which may be from another machine. */
import { groupBy } from '../../shared/maps';
import { pluginErrors } from '../../shared/errors';
import { parseSettings } from '../../state/build-format';
import { decode } from '../../shared/files/encoding';
import { Field } from '../../shared/field';
import type { Settings } from '../../state/types';
import { findChange } from '../log/changes';
import type { PreviousBuild } from '../stats';
import type { Snapshot } from '../log/snapshot';
import {
  REPORT_VERSION,
  type BundleRow,
  type LibraryRow,
  type ModuleRow,
  type Report,
} from './types';

/** What a comparison takes from the report of one build. */
export interface EarlierReport extends PreviousBuild {
  settings?: Settings;
  bundles: Pick<BundleRow, 'name' | 'file' | 'hash' | 'gzipBytes'>[];
  libraries: Pick<LibraryRow, 'name' | 'version'>[];
  modules: Pick<ModuleRow, 'name' | 'bundle' | 'exports' | 'hash'>[];
}

export function changesAgainst(report: Report, earlier: EarlierReport): BundleRow[] {
  const settings = report.builds[0]?.settings as Settings;
  const before = snapshotOf(earlier, earlier.settings ?? settings);
  const now = snapshotOf(report, settings);
  return report.bundles.map((bundle) => ({
    ...bundle,
    ...findChange(bundle.name, { before, now }),
  }));
}

function snapshotOf(
  { bundles, libraries, modules }: Omit<EarlierReport, 'pages'>,
  settings: Settings,
): Snapshot {
  const membersByBundle = groupBy(modules.map((module) => [module.bundle, module]));
  const record: Snapshot['record'] = {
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

/** Returns a function from a build's name to its part. `file` is only for messages. */
export function parseEarlier(bytes: Buffer, file: string): (build: string) => EarlierReport {
  const unusable = (cause: string): Error => pluginErrors.reportUnusable(file, cause);
  const text = decode(bytes, unusable);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw unusable(text.trim() ? 'it is not JSON, or is cut short' : 'it is empty');
  }
  // The stats of a build have the report in a field.
  const root = new Field((json as { coreLibrary?: unknown })?.coreLibrary ?? json, unusable);
  const version = root.get('version').count(1);
  if (version > REPORT_VERSION) throw pluginErrors.reportNewer(file, version, REPORT_VERSION);

  const nameOf = (row: Field): { name: string } => ({ name: row.get('name').text() });
  const builds = new Map(
    root
      .get('builds')
      .list((row) => [nameOf(row).name, parseSettings(row.get('settings'))] as const),
  );
  const rows = <T>(list: string, parse: (row: Field) => T): Map<string, (T & { name: string })[]> =>
    groupBy(
      root.get(list).list((row) => [row.get('build').text(), { ...nameOf(row), ...parse(row) }]),
    );
  const files = rows('files', (row) => ({ hash: row.get('hash').text() }));
  const libraries = rows('libraries', (row) => ({ version: row.get('version').text() }));
  const bundles = rows('bundles', (row) => ({
    file: row.get('file').text(),
    hash: row.get('hash').text(),
    gzipBytes: row.get('gzipBytes').count(),
  }));
  const pages = rows('pages', (row) => ({
    first: {
      gzipBytes: row.get('first').get('gzipBytes').count(),
      requests: row.get('first').get('requests').amount(),
    },
  }));
  const modules = rows('modules', (row) => ({
    bundle: row.get('bundle').expect(isTextOrNull, 'a string or null'),
    exports: row.optional('exports', (paths) => paths.texts()),
    hash: row.optional('hash', (hash) => hash.text()),
  }));
  return (build) => ({
    settings: builds.get(build),
    files: files.get(build) ?? [],
    bundles: bundles.get(build) ?? [],
    pages: pages.get(build) ?? [],
    libraries: libraries.get(build) ?? [],
    modules: modules.get(build) ?? [],
  });
}

const isTextOrNull = (value: unknown): value is string | null =>
  value === null || typeof value === 'string';
