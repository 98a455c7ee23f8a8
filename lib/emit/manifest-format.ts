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

/** Joins lists without repeats. The bundles go together, by weight, where the first was. */
export function inLoadOrder(lists: string[][], bundleFiles: string[]): string[] {
  const files = [...new Set(lists.flat())];
  const first = files.findIndex((file) => bundleFiles.includes(file));
  if (first < 0) return files;
  const bundles = bundleFiles.filter((file) => files.includes(file));
  return [...new Set([...files.slice(0, first), ...bundles, ...files.slice(first)])];
}
