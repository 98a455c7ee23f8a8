import type { BuildRecord } from '../state/types';

/** What a build put in its bundles: enough to tell the next one what changed. */
export interface Snapshot {
  record: BuildRecord;
  /** Known only for a build that ran on this machine. */
  fingerprints?: Fingerprints;
}

export interface Fingerprints {
  /** Of each emitted bundle's bytes. */
  bundles: Map<string, string>;
  /** Of each member's source, by key. */
  sources: Map<string, string>;
}
