/** Compares a report with an earlier one, which may be from another machine. */
import * as v from 'valibot';
import { pluginErrors } from '../../shared/errors';
import { decode } from '../../shared/files/encoding';
import { groupBy } from '../../shared/maps';
import {
  count,
  isObject,
  listOf,
  numberUpTo,
  object,
  parseJson,
  string,
  strings,
  validate,
  versioned,
} from '../../shared/validate';
import { settingsSchema } from '../../state/build-format';
import type { Settings } from '../../state/types';
import { findChange } from '../log/changes';
import type { Snapshot } from '../log/snapshot';
import type { PreviousBuild } from '../stats';
import {
  REPORT_VERSION,
  type BundleRow,
  type LibraryRow,
  type ModuleRow,
  type Report,
} from './types';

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

const ROW = { build: string, name: string };

const reportSchema = object({
  builds: listOf(object({ name: string, settings: settingsSchema })),
  files: listOf(object({ ...ROW, hash: string })),
  libraries: listOf(object({ ...ROW, version: string })),
  bundles: listOf(object({ ...ROW, file: string, hash: string, gzipBytes: count })),
  pages: listOf(object({ ...ROW, first: object({ gzipBytes: count, requests: numberUpTo() }) })),
  modules: listOf(
    object({
      ...ROW,
      bundle: v.nullable(v.string('must be a string or null')),
      exports: v.optional(strings),
      hash: v.optional(string),
    }),
  ),
});

/** Returns a function that gives each build's part of the report. `file` is only for messages. */
export function parsePreviousReport(
  bytes: Buffer,
  file: string,
): (build: string) => PreviousReport {
  const unusable = (cause: string): Error => pluginErrors.reportUnusable(file, cause);
  const text = decode(bytes, unusable);
  const whole = parseJson(text);
  if (whole === undefined)
    throw unusable(text.trim() ? 'it is not JSON, or is cut short' : 'it is empty');
  // webpack's stats have the report in a field.
  const json = (isObject(whole) ? whole.coreLibrary : undefined) ?? whole;
  const { version } = validate(versioned, json, unusable);
  if (version > REPORT_VERSION) throw pluginErrors.reportNewer(file, version, REPORT_VERSION);

  const report = validate(reportSchema, json, unusable);
  return (build) => {
    const isOfBuild = (row: { build: string }): boolean => row.build === build;
    return {
      settings: report.builds.findLast(({ name }) => name === build)?.settings,
      files: report.files.filter(isOfBuild),
      bundles: report.bundles.filter(isOfBuild),
      pages: report.pages.filter(isOfBuild),
      libraries: report.libraries.filter(isOfBuild),
      modules: report.modules.filter(isOfBuild),
    };
  };
}
