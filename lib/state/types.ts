import type { Css, FirstParty, Profile } from '../options/types';

/** What was learned, by the name of the build that learned it. */
export type State = Map<string, BuildRecord>;

export interface BuildRecord {
  settings: Settings;
  /** The packages that have a module in a bundle, by the label that starts those modules' keys. */
  packages: Map<string, PackageRecord>;
  bundles: Map<string, BundleRecord>;
  /** The stylesheet bundles. A named group may have one of these and a script. */
  styles: Map<string, StyleRecord>;
}

/** The options that shaped the record. When they change, nothing unused is kept. */
export interface Settings {
  profile: Profile;
  minPages: number;
  firstParty: FirstParty;
  excludeEntries: string[];
}

export interface PackageRecord {
  version: string;
  /** The names to resolve, each from the one before, to get from the site to this package. */
  route: string[];
}

export interface BundleRecord {
  group: string;
  /** The portable key of each member. */
  modules: Set<string>;
  exports: ExportsByKey;
}

/**
 * The members that outside code refers to, with the export paths that it uses. An empty set means
 * that the module is imported for its effects alone.
 */
export type ExportsByKey = Map<string, Set<string>>;

export interface StyleRecord {
  /** The option that it was planned under. */
  css: Css;
  /** The key of each sheet, in order. Weights may move them when the file is written. */
  sheets: string[];
  /** Wanted, but not safe to add. Only a sheet that is in neither list calls for a new plan. */
  passedOver: string[];
}
