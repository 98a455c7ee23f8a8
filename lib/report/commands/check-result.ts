import type { BuildRecord } from '../../state/types';

/** The result of a dry run, for commands such as `core-library check`. */
export interface CheckResult {
  /** What the build would save. Absent if it has no page. */
  record?: BuildRecord;
  entries: string[];
  /** What each page loads at start. Sizes are gzipped. */
  pages: { name: string; bytes: number; requests: number }[];
  bundles: { name: string; bytes: number }[];
}
