/**
 * What each step passes to the next step and to its hooks. Each result includes the earlier ones.
 */
import type { Module } from 'webpack';
import type { BundleChunk } from '../bundler/webpack/chunks/bundle-chunk';
import { BundleNames } from '../bundler/webpack/chunks/bundle-names';
import type { Layout } from '../bundler/webpack/chunks/layout';
import type { Graph } from '../bundler/webpack/graph';
import { Packages } from '../bundler/webpack/graph/packages';
import { Templates } from '../bundler/webpack/other-plugins/templates';
import { PageFiles } from '../bundler/webpack/output/page-files';
import type { EstimatedSize } from '../plan/graph';
import type { Sheet, StylePlan } from '../plan/styles/types';
import type { Plan, PlanOptions } from '../plan/types';
import type { BuildOutcome } from '../report/log';
import type { Advice } from '../report/model/types';
import { Log } from '../shared/log';
import type { Manifest } from '../shared/manifest';
import type { BuildRecord, Settings, State } from '../state/types';
import { OtherBuilds } from './other-builds';

export interface BuildInputs {
  /** The state file, with the records of all builds. */
  state: State;
  /** This build's record, with the vendor chunk that it shares with other builds. */
  previousRecord: BuildRecord | undefined;
  hasOtherBuilds: boolean;
  planOptions: PlanOptions;
  /** Whether the site's own stylesheets must stay out of the libraries' stylesheet bundle. */
  keepsOwnSheetsApart: boolean;
  packages: Packages;
  /** Modules to include in the graph even if no entry imports them. */
  extraModules: Module[];
  /** Set if some bundles come from the store, and are not compiled. */
  frozen?: FrozenInputs;
}

export interface FrozenInputs {
  /** `fresh` if this run made the store. `unchecked` if its inputs were not checked for changes. */
  status: 'fresh' | 'checked' | 'unchecked';
  /** False for bundles frozen by the plugin's first release, which push to webpack's own global. */
  usesOwnQueue: boolean;
  /** The keys of each stylesheet bundle's sheets, in order, by group. */
  sheetsByGroup: ReadonlyMap<string, string[]>;
  /** The folder of the stylesheet bundles, since their `url()`s may be relative to it. */
  sheetFolder: string | undefined;
  /** Whether the bundles were planned from a state when they were frozen. */
  wasLearned: boolean;
  /** Whether the state has changed since then, so that a rebuild would freeze other bundles. */
  isBehindState: boolean;
  /** Whether the store is unusable for this build. Known once the files are final. */
  isStale(): boolean;
  /** All modules in the frozen scripts. The graph has only the ones that webpack needs. */
  listMembers(): FrozenMember[];
}

export interface FrozenMember {
  key: string;
  /** Absolute, if its package is installed. */
  path: string;
  packageLabel: string | undefined;
  bundle: string;
  group: string;
  size: EstimatedSize;
  /** The keys of the modules that it imports synchronously. */
  imports: string[];
  /** The part of `imports` that its `SiteModule` lacks. */
  omittedImports: string[];
}

export interface ChunkPlan {
  inputs: BuildInputs;
  graph: Graph;
  plan: Plan;
  /** The plan, in terms of webpack's modules and chunks. */
  layout: Layout;
  /** The settings that the plan was made with. In manual mode, they come from the state. */
  settings: Settings;
}

export interface ConfigChunks extends ChunkPlan {
  templates: Templates;
  names: BundleNames;
}

export interface Chunks extends ConfigChunks {
  /** Scripts and stylesheets, in the order of their weights. */
  bundles: BundleChunk[];
  /** Set if a feature has read the stylesheets. */
  styles?: PlannedStyles;
}

export interface PlannedStyles {
  /** webpack's module for each extracted sheet. */
  modulesBySheet: ReadonlyMap<Sheet, Module>;
  /** Absent if the stylesheets are left as they are. */
  plan?: StylePlan;
}

export interface BuildResult extends Chunks {
  manifest: Manifest;
  /** The bundles' files, and how they differ from the last build's. */
  outcome: BuildOutcome;
  pageFiles: PageFiles;
  /** Printed once the hook `result` has run. */
  log: Log;
  /** For the report. */
  advice: Advice[];
}

/** Steps also pass on the other builds that share the state. The hooks' types leave them out. */
export type WithOtherBuilds<Value> = Value & { otherBuilds: OtherBuilds };
