export const MANIFEST_VERSION = 1;
export const DEFAULT_MANIFEST = 'core-library.manifest.json';

/** File names are relative to `output.path`, and each list is in load order. */
export interface Manifest {
  version: number;
  publicPath: string;
  /** Lightest first. A bundle that would be empty is not listed. */
  bundles: Record<string, ManifestBundle>;
  /** Each entry's files, with those of the entries that it depends on. */
  entries: Record<string, ManifestEntry>;
  /** A hash of each bundle's file that has none in its name, for an entry that must load it itself. */
  versions?: Record<string, string>;
  /** With the option `patches`: those of each file that has any, from its newest release first. */
  patches?: Record<string, ManifestPatch[]>;
  /** With the option `patches`: each file that has a hash in its name, with `[hash]` in its place. */
  hashed?: Record<string, string>;
}

export interface ManifestPatch {
  /** The SHA-256 of the earlier release, in hex. */
  from: string;
  file: string;
}

export interface ManifestBundle {
  group: string;
  files: string[];
  theme?: string;
  /** A BCP 47 tag, such as `pt-BR`. */
  locale?: string;
  /** For the `media` attribute of its stylesheet's link. */
  media?: string;
  /** The other language bundles to add with this one. */
  requires?: string[];
}

export interface Files {
  js: string[];
  css: string[];
}

export interface ManifestEntry extends Files {
  /** Present if the build has languages, and adding one would do nothing for this entry. */
  locales?: false;
}

export const filesOfBundles = (bundles: ManifestBundle[]): string[] =>
  bundles.flatMap(({ files }) => files);

/** Joins lists without repeats. The bundles go together, by weight, where the first was. */
export function scriptsInOrder(lists: string[][], bundles: Manifest['bundles']): string[] {
  const files = new Set(lists.flat());
  const present = filesOfBundles(Object.values(bundles)).filter((file) => files.has(file));
  const all = [...files];
  const first = Math.max(
    0,
    all.findIndex((file) => present.includes(file)),
  );
  return [...new Set([...all.slice(0, first), ...present, ...all.slice(first)])];
}

/** Joins lists without repeats, and with the first theme only. Nothing moves: order is the cascade. */
export function sheetsInOrder(lists: string[][], bundles: Manifest['bundles']): string[] {
  const files = [...new Set(lists.flat())];
  if (files.length < 2) return files;
  const themes = filesOfBundles(Object.values(bundles).filter(({ theme }) => theme));
  const theme = files.find((file) => themes.includes(file));
  return files.filter((file) => file === theme || !themes.includes(file));
}
