/** What a store holds. Paths and keys are portable, as in the state. */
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
  /** A hash of what the state gave these bundles. Absent if rules alone made them. */
  learned?: string;
  packages: FrozenPackage[];
  bundles: FrozenBundle[];
  /** The members of the script bundles, and the barrel files that lead to them. */
  modules: FrozenModule[];
  /** What members import that is built as usual: stylesheets, images, externals. */
  externalDependencies: ExternalDependency[];
  /** The other builds of a member's file, as expose-loader makes one. */
  duplicateModules: string[];
  /** By key, the names that only dead code asked of a library's module that is built as usual. */
  unusedReexports: [string, string[]][];
  sheets: FrozenSheet[];
  replays: Replay[];
  /** The requests by which the site's own code reached all this. */
  entryRequests: EntryRequest[];
  inputs: InputValues;
}

/** The name of a file in the store. It starts with a hash of the content. */
export type BlobName = string;

export interface FrozenPackage extends PackageRecord {
  label: string;
  /** Where it was, relative to webpack's context. Looking there first saves following the route. */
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
  /** The parts of webpack's runtime that its text uses. */
  requirements: string[];
  /** A stylesheet's keys, in order. */
  sheets: string[];
}

export interface FrozenFile {
  name: string;
  blob: BlobName;
  info: Record<string, unknown>;
}

/** How a frozen text and the rest of the build refer to one module. */
export interface ModuleLink {
  id: string | number;
  /** The export paths that frozen text uses, of a module that is built as usual. */
  uses?: string[];
  /** Export paths with the short name that their last part has. */
  renames?: [path: string, name: string][];
}

export interface FrozenModule extends StubDescription {
  /** Its key with its loaders, if that differs. */
  qualified?: string;
  path: string;
  /** Absent for a barrel file that no bundle holds. */
  bundle?: string;
  /** Absent if it was merged into another member. */
  link?: ModuleLink;
  /** The export paths that outside code may use. Absent if outside code may not refer to it. */
  exposed?: string[];
  /** Names that the site imported although the module has no such export. */
  lacks?: string[];
  /** Built as usual, since a self-contained entry has a copy or a loader runs it. */
  isCompiledNormally?: boolean;
  /** Given if it is thawed, and another member imports it. */
  address?: ModuleRequest;

  /** For the report: an estimate of its part of the file, and the imports that were pruned. */
  gzipBytes?: number;
  pruned?: string[];
}

export interface ExternalDependency {
  key: string;
  /** Its key without what tells it from a twin. */
  plainKey: string;
  address: ModuleRequest;
  link?: ModuleLink;
  /** All that the frozen text assumes of it. Absent if only an idle edge leads to it. */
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

/** What the loaders made of a stylesheet or an asset. */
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

/** All that shaped the bundles: for each kind, each subject with what it was. */
export type InputValues = [kind: InputKind, subject: string, value: string][];

export interface Store {
  frozen: FrozenIndex;
  blobs: ReadonlyMap<BlobName, Buffer>;
  /** Of everything above. */
  checksum: string;
}
