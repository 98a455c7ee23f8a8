import { withoutCssQualifiers } from '../../shared/names/module-keys';
import type { BuildRecord, BundleRecord } from '../../state/types';

/** What a build put in its bundles: enough to tell the next one what changed. */
export interface Snapshot {
  record: BuildRecord;
  /** Known only for a build that ran on this machine. */
  fingerprints?: Fingerprints;
}

export interface Fingerprints {
  /** Of each emitted bundle's bytes, by label. */
  bundles: Map<string, string>;
  /** Of each member's source, by key. */
  sources: Map<string, string>;
}

/** Tells a group's stylesheet from its script. */
export const labelOf = (name: string, type: 'js' | 'css'): string =>
  type === 'js' ? name : `${name}.css`;

/** A record's scripts and stylesheets alike, by label. */
export function bundlesIn({ bundles, styles }: BuildRecord): Map<string, RecordedContent> {
  const sheets = [...styles].map(([name, record]): [string, RecordedContent] => [
    labelOf(name, 'css'),
    { modules: new Set(record.sheets.map(withoutCssQualifiers)), exports: new Map() },
  ]);
  return new Map([...bundles, ...sheets]);
}

export type RecordedContent = Pick<BundleRecord, 'modules' | 'exports'>;
