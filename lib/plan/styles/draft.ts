/** What `forced.ts` and `safe.ts` have in common. */
import { bundleName, groupWeight } from '../../shared/names/groups';
import { indexByKey } from '../graph';
import { changedSettings, versionsMatch } from '../previous-bundles';
import type { StyleTargets } from './targets';
import type { Sheet, StyleBundle, StyleFile, StyleGraph, StyleOptions } from './types';

export interface SheetContext {
  graph: StyleGraph;
  options: StyleOptions;
  targets: StyleTargets;
}

export interface RestoredSheets {
  /** Those that still exist and still belong to the group, in their order. */
  sheets: Sheet[];
  passedOver: string[];
  /** Whether they would make exactly the same file as before. */
  isIntact: boolean;
}

export function restoreSheets(
  group: string,
  { graph, options, targets }: SheetContext,
): RestoredSheets {
  const { previous, settings, css, mode } = options;
  const record = previous?.styles.get(bundleName(group));
  if (!previous || !record) return { sheets: [], passedOver: [], isIntact: false };
  const sheetsByKey = indexByKey(graph.sheets);
  const sheets = record.sheets
    .flatMap((key) => sheetsByKey.get(key) ?? [])
    .filter((sheet) => targets.groupOf(sheet) === group);
  const isIntact =
    sheets.length === record.sheets.length &&
    record.css === css &&
    (mode === 'manual' || changedSettings(previous.settings, settings).length === 0) &&
    versionsMatch(sheets, graph.site, previous);
  return { sheets, passedOver: record.passedOver, isIntact };
}

export function bundleOf(group: string, sheets: Sheet[], files: Set<StyleFile>): StyleBundle {
  const lightest = sheets.reduce((least, { mark }) => Math.min(least, mark.weight ?? 0), Infinity);
  const imported = new Set(sheets.filter(({ bytes }) => bytes > 0).map(({ media }) => media));
  return {
    name: bundleName(group),
    group,
    weight: groupWeight(group) + lightest,
    sheets,
    files,
    media:
      sheets.findLast(({ mark }) => mark.media)?.mark.media ??
      (imported.size === 1 ? [...imported][0] : undefined),
    learned: { sheets, passedOver: [] },
  };
}
