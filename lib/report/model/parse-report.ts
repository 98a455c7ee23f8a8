/** Reads the earlier report that `core-library report --against` names. */
import * as v from 'valibot';
import { pluginErrors } from '../../shared/errors';
import { decode } from '../../shared/files/encoding';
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
import type { PreviousReport } from './previous-report';
import { REPORT_VERSION } from './types';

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
