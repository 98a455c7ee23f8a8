export const MANIFEST_VERSION = 1;

/** File names are relative to `output.path`, and each list is in load order. */
export interface Manifest {
  version: number;
  publicPath: string;
  /** Lightest first. A bundle that would be empty is not listed. */
  bundles: Record<string, { group: string; files: string[] }>;
  /** Each entry's files, with those of the entries that it depends on. */
  entries: Record<string, Files>;
}

export interface Files {
  js: string[];
  css: string[];
}
