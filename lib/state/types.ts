import type { Css, FirstParty, Profile, Visits } from '../shared/options/types';

export interface State {
  /** What each build has learned, by its name. */
  builds: Map<string, BuildRecord>;
  traffic: Traffic;
  history?: ChangeCounts;
  /** By `choiceKey`. */
  choices: Map<string, SavedChoice>;
}

export const emptyState = (): State => ({
  builds: new Map(),
  traffic: { sources: new Map(), replaced: new Set() },
  choices: new Map(),
});

export interface BuildRecord {
  settings: Settings;
  /** The packages that have a module in a bundle, by the label that starts those modules' keys. */
  packages: Map<string, PackageRecord>;
  bundles: Map<string, BundleRecord>;
  /** The stylesheet bundles. A named group may have one of these and a script. */
  styles: Map<string, StyleRecord>;
  /** Present if the build has a name of its own, or the state has other builds. */
  sharing?: SharingRecord;
}

/** What other builds must know of this one to make the same library file. */
export interface SharingRecord {
  /** Counts the record's changes while the state had other builds. `merge` takes the higher. */
  revision: number;
  /** The settings that affect its libraries' code, as lines of `name = value`. */
  recipe: Set<string>;
  /** The packages of the modules in `unbundled`. */
  packages: Map<string, PackageRecord>;
  /** The third-party modules that it uses and would not put in the library file by itself. */
  unbundled: Map<string, UnbundledRecord>;
}

export interface UnbundledRecord {
  /** The entry files of the pages that load it at start. */
  pages: string[];
  /** The export paths in use, whichever chunk its importers are in. Absent if there is none. */
  exports?: Set<string>;
  /** What it uses of other third-party modules. */
  imports: ExportsByKey;
}

/** The options that shaped the record. When they change, nothing unused is kept. */
export interface Settings {
  profile: Profile;
  minPages: number;
  firstParty: FirstParty;
  excludeEntries: string[];
  /** These two are given only under the adaptive profile, and only if the options give them. */
  visits?: Partial<Visits>;
  patches?: true;
}

export interface PackageRecord {
  version: string;
  /** How the site reaches the package: `['d3', 'd3-array']` if d3 depends on it. */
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
  /** The option `css` when it was planned. */
  css: Css;
  /** The key of each sheet, in order. Weights may move them when the file is written. */
  sheets: string[];
  /** The sheets that were not safe to add. Only a sheet in neither list calls for a new plan. */
  passedOver: string[];
}

export const BROWSING = 'browsing';

export interface Traffic {
  /** By a digest of each log's lines, or `browsing`. */
  sources: Map<string, TrafficSource>;
  /** The digests of logs that must not count again, which a merge would otherwise bring back. */
  replaced: Set<string>;
}

/** All but `lines` is rounded. */
export interface TrafficSource {
  /** How many lines the digest is of, so that the same log is known when it has grown. */
  lines: number;
  views: PageViews[];
  /** Absent if the source does not tell visitors apart. */
  visits?: VisitTotals;
}

/** The views of the pages that load just these entries of a build. */
export interface PageViews {
  build: string;
  entries: string[];
  views: number;
}

export interface VisitTotals {
  count: number;
  /** The mean number of pages in a visit. */
  pages: number;
  /** The share of visits by someone who had come before. */
  returning: number;
}

/** How many commits changed each file and package, of `commits` that changed any, in `days`. */
export interface ChangeCounts {
  commits: number;
  days: number;
  /** By path from the state's folder. */
  files: Map<string, number>;
  packages: Map<string, number>;
}

export interface Edit {
  field: 'mode' | 'profile' | 'group' | 'minify';
  /** For `group` and `minify`: a package's name, or a file's path from the state's folder. */
  target?: string;
  /** `null` undoes the choice. */
  value: string | false | null;
}

export interface SavedChoice extends Edit {
  /** How often it was made or undone. It tells `merge` which copy is the later. */
  revision: number;
  /** Set if the group's bundle already had a module of the target. An undo then leaves it there. */
  wasThere?: true;
}
