/** What the two ways of drafting a stylesheet bundle have in common. */
import { bundleName, groupWeight } from '../../shared/names/groups';
import { indexByKey } from '../graph';
import { changedSettings, versionsMatch } from '../previous-bundles';
import type { Sheet, StyleBundle, StyleFile, StyleRequest, StyleGraph } from './types';
import type { StyleTargets } from './targets';

export interface Drafting {
  styling: StyleGraph;
  request: StyleRequest;
  wishes: StyleTargets;
}

export interface RecalledSheets {
  /** Those that still exist and still belong to the group, in their order. */
  sheets: Sheet[];
  passedOver: string[];
  /** Whether they would make the very file that they made before. */
  isIntact: boolean;
}

export function recallSheets(
  group: string,
  { styling, request, wishes }: Drafting,
): RecalledSheets {
  const { remembered, settings, css, mode } = request;
  const record = remembered?.styles.get(bundleName(group));
  if (!remembered || !record) return { sheets: [], passedOver: [], isIntact: false };
  const sheetsByKey = indexByKey(styling.sheets);
  const sheets = record.sheets
    .flatMap((key) => sheetsByKey.get(key) ?? [])
    .filter((sheet) => wishes.groupOf(sheet) === group);
  const isIntact =
    sheets.length === record.sheets.length &&
    record.css === css &&
    (mode === 'manual' || changedSettings(remembered.settings, settings).length === 0) &&
    versionsMatch(sheets, styling.site, remembered);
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
