/**
 * The stats that a build caches for the report, as JSON. The report adds hits and choices, which
 * may change without a build. The stats are enough to plan again, and so to predict a choice's
 * effect.
 */
import type {
  BailoutReason,
  EstimatedSize as Estimate,
  Language,
  SelfContainedReason,
  SiteModule,
} from '../../plan/graph';
import { fileInKey } from '../../shared/names/module-keys';
import type { Config, Locales, Mark } from '../../shared/options/types';
import { targetOf } from '../../state/choose';
import type { PackageRecord } from '../../state/types';
import type {
  Advice,
  BundleStats,
  FileStats,
  Learning,
  Load,
  ModuleRow,
  Size,
} from '../model/types';

/** Raise it with any change of these types. Cached stats of another version are ignored. */
export const STATS_VERSION = 3;

export interface BuildStats {
  build: string;
  isDevelopment: boolean;
  options: Pick<
    Config,
    | 'css'
    | 'mode'
    | 'profile'
    | 'origins'
    | 'minPages'
    | 'firstParty'
    | 'visits'
    | 'everyPage'
    | 'storeDir'
  > & { excludeEntries: string[]; patches: boolean; locales: Pick<Locales, 'select'> | false };
  /** The relative path from the state's folder to webpack's context. */
  folder: string;
  /** The build's record, as JSON in the state's format. */
  record: string;
  learning: Learning;
  entries: {
    name: string;
    dependOn: string[];
    modules: number[];
    selfContained?: SelfContainedReason;
  }[];
  pages: PageStats[];
  packages: [label: string, PackageRecord][];
  splitChunksMinSize?: number;
  /** Sorted by key. Other fields refer to a module by its position here. */
  modules: ModuleStats[];
  reasons: string[];
  files: FileStats[];
  bundles: BundleStats[];
  previousBuild?: PreviousBuild;
  advice: Advice[];
}

export interface PageStats {
  name: string;
  entries: string[];
  /** Each file's position, and how many of its gzipped bytes the page does not use. */
  files: [file: number, unused: number][];
}

export interface ModuleStats
  extends Size, Pick<ModuleRow, 'type' | 'loading' | 'entry' | 'hash' | 'copies'> {
  key: string;
  /** Set if the path cannot be derived from the key. */
  path?: string;
  packageLabel?: string;
  mark?: Mark;
  /** The rule, loader mark or choice that has set each field of the mark. */
  markSources?: MarkSources;
  bailoutReason?: BailoutReason;
  language?: Language;
  context?: SiteModule['context'];
  isTrimmed?: boolean;
  /** In hex. */
  startedBy: string;
  pageCount: number;
  /** The positions of the modules that it imports, after tree shaking. */
  syncImports: number[];
  lazyImports?: number[];
  importer?: number;
  /** The planner's size estimates. */
  estimate?: [source: number, compressed: number];
  bundle?: string;
  /** For a stylesheet in no bundle: the positions of the files that hold it. */
  files?: number[];
  /** True for a stylesheet that no bundle can take. */
  cannotMove?: boolean;
  /** The lazy chunks that hold it, as `collect()` names them. */
  chunks?: string[];
  /** A position in `reasons`. Absent for the script module that a stylesheet is extracted from. */
  reason?: number;
}

export const isShipped = ({ reason, loading, bundle }: ModuleStats): boolean =>
  reason !== undefined && (loading !== 'never' || bundle !== undefined);

export const pathOf = ({ key, path }: ModuleStats): string => path ?? fileInKey(key);

export const targetIn = ({ folder }: BuildStats, module: ModuleStats): string | undefined =>
  targetOf(pathOf(module), module.packageLabel, folder);

export const SAVED_CHOICE = 'a saved choice';
export type MarkSources = Partial<Record<'group' | 'minify', string>>;

/** Roughly what gzip leaves of code that is not minified. */
const UNMINIFIED_RATIO = 0.27;

export const shippedSize = ({ source, compressed }: Estimate, { minify }: Mark): number =>
  minify === false ? Math.max(compressed, Math.round(source * UNMINIFIED_RATIO)) : compressed;

/** What returning visitors have in their cache. */
export interface PreviousBuild {
  files: Pick<FileStats, 'name' | 'hash'>[];
  bundles: { name: string; gzipBytes: number }[];
  pages: { name: string; first: Load }[];
}

export function previousBuildOf({ files, bundles, pages }: BuildStats): PreviousBuild {
  const bytesByFile = new Map(files.map(({ name, gzipBytes }) => [name, gzipBytes]));
  return {
    files: files.map(({ name, hash }) => ({ name, hash })),
    bundles: bundles.map(({ name, file }) => ({ name, gzipBytes: bytesByFile.get(file) ?? 0 })),
    pages: pages.map(({ name, files: loaded }) => ({
      name,
      first: {
        gzipBytes: loaded.reduce((sum, [at]) => sum + (files[at]?.gzipBytes ?? 0), 0),
        requests: loaded.length,
      },
    })),
  };
}
