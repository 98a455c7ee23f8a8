/** The report, as `--json` prints it. docs/reference/report-json.md describes it, and a release only adds to it. */
import type { Mode, Origin, Profile, Visits } from '../../shared/options/types';
import type { Edit, Settings } from '../../state/types';

export const REPORT_VERSION = 1;

export interface Report {
  version: number;
  builds: BuildSummary[];
  bundles: BundleRow[];
  pages: PageRow[];
  libraries: LibraryRow[];
  orphans: OrphanRow[];
  advice: Row<Advice>[];
  choices: ChoiceRow[];
  files: Row<FileStats>[];
  modules: ModuleRow[];
}

/** Every row names its build. */
export type Row<Fields = object> = Fields & { build: string };

export interface Size {
  bytes: number;
  gzipBytes: number;
}

export interface Load {
  gzipBytes: number;
  requests: number;
}

export interface PageLoad extends Load {
  /** The part of `gzipBytes` that belongs to modules which the page does not import. */
  unusedBytes: number;
}

/** The scripts of an average visit. `cost` counts each request as `requestCost` bytes. */
export interface Forecast {
  first: Load;
  returning: Load;
  cost: number;
}

export interface BuildSummary {
  name: string;
  mode: Mode;
  profile: Profile;
  origins: Record<'mode' | 'profile', Origin>;
  /** The options that the bundles were learned with. */
  settings: Settings;
  development: boolean;
  /** What this build is compared with. */
  comparedWith: 'build' | 'report' | null;
  /** The bundles that the previous build had, and this build lacks. */
  gone: string[];
  /** The page views that logs and `collect()` have counted. */
  hits: number;
  visits: Visits;
  forecast: Forecast;
  learning: Learning;
}

export interface Learning {
  settled: boolean;
  /** How many learn builds in a row on this machine have learned nothing of the libraries. */
  quietBuilds: number;
  summary: string;
}

export interface Change {
  change: 'new' | 'unchanged' | 'presumed-unchanged' | 'changed';
  causes: string[];
}

export interface BundleStats extends Change {
  /** A CSS bundle's name ends in `.css`. */
  name: string;
  type: 'js' | 'css';
  group: string;
  file: string;
  frozen: boolean;
}

export interface BundleRow extends Row<BundleStats>, Size {
  hash: string;
  previous: { gzipBytes: number } | null;
  packages: string[];
  /** How many of the site's own modules it holds. */
  ownModules: number;
  pages: string[];
}

export interface FileStats extends Size {
  name: string;
  hash: string;
  /** The size of each patch to it, by the hash of the earlier file. */
  patches?: Record<string, number>;
}

export interface PageRow extends Row {
  name: string;
  entries: string[];
  hits: number;
  files: string[];
  first: PageLoad;
  /** For a visitor who comes from another page of the site, averaged over those pages. */
  following: PageLoad;
  /** For a visitor who has cached this page from the previous build. */
  afterDeploy: (PageLoad & { patchedBytes: number }) | null;
  previous: Load | null;
}

/** What libraries and orphans have in common. */
export interface EditableRow extends Row, Size {
  name: string;
  /** The name by which a saved choice refers to this row. */
  target: string | null;
  /** The part of the config that has set each field, and so overrules a choice. */
  setBy: { group?: string; minify?: string };
  /** False if none of its modules can go into a bundle. */
  movable: boolean;
  minify: boolean;
  pages: string[];
  hits: number;
  reason: string;
}

export interface LibraryRow extends EditableRow {
  version: string;
  bundles: string[];
  /** The part of `gzipBytes` that is in `bundles`. */
  sitewideBytes: number;
}

export interface OrphanRow extends EditableRow {
  version: string | null;
  type: 'js' | 'css';
  lazy: boolean;
  modules: string[];
  /** `saves` is in bytes a visit, and negative for a cost. */
  adoption: { group: string; saves: number } | null;
}

export interface Advice {
  kind: 'languages' | 'versions' | 'runs-twice' | 'css' | 'replan' | 'hits';
  /** The option or the command that the text recommends. */
  option: string;
  text: string;
}

export interface ChoiceRow extends Row<Edit> {
  status: 'applied' | 'pending' | 'overruled' | 'blocked' | 'unmatched';
  note: string;
}

/** `alone` is for workers and self-contained entries. */
export type Loading = 'start' | 'lazy' | 'alone' | 'never';

export interface ModuleRow extends Row, Size {
  name: string;
  /** Its file, without loaders and query. */
  path: string;
  package: string | null;
  type: 'js' | 'css' | 'other';
  bundle: string | null;
  loading: Loading;
  pageCount: number;
  /** How many files hold it. */
  copies: number;
  reason: string;
  /** Its importer on a shortest path from an entry. */
  importer: string | null;
  /** Given if an entry starts with it. */
  entry?: string;
  /** `exports` and `hash` are set for bundled modules. */
  exports?: string[];
  hash?: string;
}
