import { withoutCssQualifiers } from '../../shared/names/module-keys';
import type { BuildRecord, BundleRecord } from '../../state/types';

/** What a build put in its bundles, so that the next build can say what changed. */
export interface BundleSnapshot {
  record: BuildRecord;
  /** Known only for a build that ran on this machine. */
  fingerprints?: ContentHashes;
}

export interface ContentHashes {
  /** The hash of each emitted bundle, by label. */
  bundles: Map<string, string>;
  /** The hash of each bundled module's source, by key. */
  sources: Map<string, string>;
}

/** A bundle's *label* tells a group's stylesheet from its script: `core-site.css`, `core-site`. */
export const bundleLabel = (name: string, type: 'js' | 'css'): string =>
  type === 'js' ? name : `${name}.css`;

/** A record's scripts and stylesheets alike, by label. */
export function bundlesIn({ bundles, styles }: BuildRecord): Map<string, RecordedContent> {
  const sheets = [...styles].map(([name, record]): [string, RecordedContent] => [
    bundleLabel(name, 'css'),
    { modules: new Set(record.sheets.map(withoutCssQualifiers)), exports: new Map() },
  ]);
  return new Map([...bundles, ...sheets]);
}

export type RecordedContent = Pick<BundleRecord, 'modules' | 'exports'>;
