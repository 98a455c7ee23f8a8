/**
 * What a store holds. Paths and keys are portable, as in the state. The fields are part of a
 * released format: to rename one, add it to field-names.ts.
 */
import type { StubDescription } from '../../../bundler/webpack/internals/stub-types';
import type { PackageRecord, Settings } from '../../../state/types';

export type {
  Edge,
  Effects,
  FrozenBlock,
  FrozenExport,
} from '../../../bundler/webpack/internals/stub-types';

export interface FrozenIndex {
  settings: Settings;
  /**
   * A hash of the part of the state that these bundles were made from. Absent if there was none.
   */
  learned?: string;
  packages: FrozenPackage[];
  bundles: FrozenBundle[];
  /** The members of the script bundles, and the barrel files that lead to them. */
  modules: FrozenModule[];
  /**
   * What frozen modules import from outside the bundles: stylesheets, images, webpack's externals.
   */
  externalDependencies: ExternalDependency[];
  /**
   * The keys of modules that have a frozen module's file but other loaders, such as expose-loader.
   */
  duplicateModules: string[];
  /**
   * For each unfrozen library module, the re-exports that only dead code imports. webpack still
   * follows those, and may find side effects.
   */
  unusedReexports: [string, string[]][];
  sheets: FrozenSheet[];
  replays: Replay[];
  /** The requests, such as `lodash/get`, with which the site's own code imports frozen modules. */
  entryRequests: EntryRequest[];
  inputs: InputValues;
}

/** The name of a file in the store. It starts with a hash of the content. */
export type BlobName = string;

export interface FrozenPackage extends PackageRecord {
  label: string;
  /**
   * Where it was installed, relative to webpack's context. Looking there first is faster than
   * following `route`.
   */
  folder: string;
}

export interface FrozenBundle {
  name: string;
  group: string;
  weight: number;
  type: 'js' | 'css';
  chunkId: string | number;
  file: FrozenFile;
  contentHash?: string;
  gzipBytes?: number;
  /** Source maps and licence files. */
  related: (FrozenFile & { relation: string; isAuxiliary: boolean })[];
  /** What its members' loaders emitted. */
  emitted: FrozenFile[];
  /** The parts of webpack's runtime that the bundle's code uses. */
  requirements: string[];
  /** For a CSS bundle, the keys of its sheets, in order. */
  sheets: string[];
}

export interface FrozenFile {
  name: string;
  blob: BlobName;
  info: Record<string, unknown>;
}

/** The id and the export names by which frozen code and the rest of the build refer to a module. */
export interface ModuleLink {
  id: string | number;
  /** The export paths that frozen code uses, if the module is compiled normally. */
  uses?: string[];
  /** Export paths, each with the mangled name of its last part. */
  renames?: [path: string, name: string][];
}

export interface FrozenModule extends StubDescription {
  /** Its key with its loaders, if that differs. */
  qualified?: string;
  path: string;
  /** Absent for a barrel file that no bundle holds. */
  bundle?: string;
  /** Absent if the module was concatenated into another. */
  link?: ModuleLink;
  /** The export paths that outside code may use. Absent if outside code may not refer to it. */
  exposed?: string[];
  /** Names that the site imported although the module has no such export. */
  lacks?: string[];
  /** True if it gets no stub, since a self-contained entry has a copy or a loader runs it. */
  isCompiledNormally?: boolean;
  /** Set if the module is compiled normally, and another frozen module imports it. */
  address?: ModuleRequest;

  /**
   * For the report: its estimated share of the file, and the imports that write/prune.ts dropped.
   */
  gzipBytes?: number;
  pruned?: string[];
}

export interface ExternalDependency {
  key: string;
  /** Its key without the suffix that tells apart several modules of one file. */
  plainKey: string;
  address: ModuleRequest;
  link?: ModuleLink;
  /**
   * What frozen code assumes of the module: see `shapeOf`. Absent if only an unused re-export leads
   * to it.
   */
  shape?: string;
}

/** How to ask webpack for a module. */
export interface ModuleRequest {
  issuer: string;
  layer?: string;
  category: string;
  /** Either a file's path, or a request. */
  path?: string;
  request: string;
  isStatic?: boolean;
  attributes?: object;
  /** The options of a computed request, with patterns as `{ source, flags }`. */
  context?: Record<string, unknown>;
}

export interface FrozenSheet {
  key: string;
  path: string;
  query: string;
  index: number;
  loaderCount: number;
  content: BlobName;
  sourceMap?: BlobName;
  layer?: string;
  supports?: string;
  media?: string;
}

/**
 * The loaders' stored output for a stylesheet or an asset. Later builds use it in place of the
 * loaders.
 */
export interface Replay {
  qualified: string;
  source: BlobName;
  sheets: string[];
  emitted: FrozenFile[];
}

export interface EntryRequest {
  request: string;
  category: string;
  keys: string[];
}

export type InputKind =
  | 'link'
  | 'setting'
  | 'file'
  | 'package'
  | 'listing'
  | 'tree'
  | 'stem'
  | 'rules'
  | 'request'
  | 'global';

/** All that the bundles depend on, such as `['file', 'lodash/get.js', '<hash>']`. */
export type InputValues = [kind: InputKind, subject: string, value: string][];

export interface Store {
  frozen: FrozenIndex;
  blobs: ReadonlyMap<BlobName, Buffer>;
  /** A hash of the index, which names each blob by its content. */
  checksum: string;
}
