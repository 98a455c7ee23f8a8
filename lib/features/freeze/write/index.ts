/** Watches a build in manual mode, and makes a store of its bundles. It changes nothing in them. */
import path from 'node:path';
import type { Compilation, Module } from 'webpack';
import type { Layout } from '../../../bundler/webpack/chunks/layout';
import type { BundleChunk } from '../../../bundler/webpack/chunks/bundle-chunk';
import { toSlashes } from '../../../shared/slashes';
import { moduleFinder } from '../inputs/finder';
import { mentioner } from '../../../bundler/webpack/config/globals';
import { PortablePaths } from '../inputs/portable-paths';
import { InputHasher, UNUSED } from '../inputs/hasher';
import {
  LINKING,
  SHAPING,
  SHAPING_LOADED,
  SHAPING_STYLES,
  SHAPING_URLS,
} from '../../../bundler/webpack/config/settings';
import type { Graph } from '../../../bundler/webpack/graph';
import type { Keys } from '../../../bundler/webpack/graph/keys';
import { packageFolderOf } from '../../../bundler/webpack/graph/location';
import type { InstalledPackage, Packages } from '../../../bundler/webpack/graph/packages';
import { locatorOf } from '../../../bundler/webpack/graph/pnp';
import type { Config } from '../../../shared/options/types';
import { isFreezable } from '../../../plan/frozen';
import type { BuildRecord, Settings } from '../../../state/types';
import { checksumOf } from '../store/format';
import { digestOfFreezable } from '../../../plan/frozen/digest';
import type { Frozen, InputKind, Inputs, Store } from '../store/types';
import { followedInVain } from '../../../bundler/webpack/internals/lazy-reexports';
import { isSheet, type SheetModule } from '../../../bundler/webpack/internals/mini-css';
import { PLUGIN_NAME as name } from '../../../shared/plugin-name';
import { Blobs, freezeBundle } from './files';
import { findReplays, freezeSheet } from './replays';
import { FrozenScripts, type FreezeContext } from './scripts';
import { findEntrances, InputList } from './input-list';

/** What one compilation's bundles hold. `bundles` is filled once webpack has split its chunks. */
interface Decided {
  graph: Graph;
  layout: Layout;
  remembered: BuildRecord | undefined;
  bundles: BundleChunk[];
  toRecord(): BuildRecord;
}

type FrozenContent = Omit<Frozen, 'packages' | 'inputs'>;

export class Freezing {
  /** False if the state has nothing for this build. */
  isLearned = false;
  private readonly executed = new Set<Module>();
  private readonly blobs = new Blobs();
  /** The folders of the packages that the store mentions. */
  private readonly folders = new Set<string>();
  private found?: { content: FrozenContent; subjects: InputList; packages: Packages };

  constructor(
    private readonly compilation: Compilation,
    private readonly config: Config,
    private readonly settings: ReadonlyMap<string, string>,
  ) {
    // A cache takes a package's files to be the same for as long as its version is.
    const { NormalModule } = compilation.compiler.webpack;
    NormalModule.getCompilationHooks(compilation).needBuild.tap(name, () => true);
    compilation.hooks.executeModule.tap({ name, stage: -1 }, ({ module }) => {
      if (module) this.executed.add(module);
    });
  }

  follow(decision: Decided, packages: Packages): void {
    const { compilation, executed } = this;
    const { graph, remembered } = decision;
    this.isLearned = remembered !== undefined;
    const portable = this.portableBy(graph.keys);
    const around = { compilation, graph, executed, portable };
    const stage = compilation.compiler.webpack.Compilation.PROCESS_ASSETS_STAGE_ANALYSE;

    let finish: (() => void) | undefined;
    compilation.hooks.optimizeChunkModules.tap({ name, stage: -2 }, () => {
      finish = this.readGraph(decision, around, packages);
    });
    compilation.hooks.processAssets.tap({ name, stage }, () => finish?.());
  }

  /** Nothing if the build has no bundle to freeze. */
  async toStore(): Promise<Store | undefined> {
    if (!this.found) return undefined;
    const { compilation, config, settings, blobs } = this;
    const { content, subjects } = this.found;
    const { context } = compilation.compiler;
    const extra = subjects.files.flatMap((file) => packageFolderOf(file, context) ?? []);
    const all = await this.found.packages.list(extra);
    const listed = subjects.list(this.portableBy(new PortablePaths(context, all).keys));

    const installed = withoutLinks(all, this.folders);
    const places = new PortablePaths(context, new Map(installed));
    const probe = new InputHasher(compilation, {
      config,
      settings,
      places,
      find: moduleFinder(compilation),
    });
    const measured = await Promise.all(
      [...settingsThatMatter(content, subjects), ...listed].map(
        async ([kind, subject]): Promise<Inputs[number]> => [
          kind,
          subject,
          await probe.measure(kind, subject),
        ],
      ),
    );
    const inputs = [...measured, ...globalInputs(probe, subjects)];
    const packages = installed.map(([folder, { label, version, route }]) => ({
      label,
      version,
      route,
      folder: locatorOf(folder, context) ?? toSlashes(path.relative(context, folder)),
    }));
    // Through JSON, so that this build works from just what a later one will read.
    const frozen = JSON.parse(
      JSON.stringify({
        ...content,
        packages: sortedBy(packages, ({ label }) => label),
        inputs: sortedBy(inputs, ([kind, subject]) => `${kind} ${subject}`),
      }),
    ) as Frozen;
    return { frozen, blobs, checksum: checksumOf(frozen) };
  }

  /** Returns what is left to do once the files are final. */
  private readGraph(decision: Decided, around: FreezeContext, packages: Packages): () => void {
    const { compilation, config, blobs } = this;
    const { siteModules, keys } = around.graph;
    const bundles = decision.bundles.filter(({ group, modulesByKey }) =>
      isFreezable(
        group,
        [...modulesByKey.values()].flatMap((each) => siteModules.get(each) ?? []),
      ),
    );
    const chunks = new Set(bundles.map(({ chunk }) => chunk));
    const scripts = new FrozenScripts(
      decision.layout.bundles.filter(({ chunk }) => chunk && chunks.has(chunk)),
      around,
    );
    const sheets = sheetsOf(bundles);
    const keysBySheet = new Map(sheets.map(([key, sheet]) => [sheet, key]));
    const replays = findReplays(keysBySheet, scripts.outsiders.keys(), around, blobs);

    const unread = new Set([...scripts.modules.keys(), ...replays.keys()]);
    const subjects = new InputList(around, [compilation.compiler.outputPath, config.storeDir]);
    subjects.addModules(unread);
    for (const module of [...unread, ...keysBySheet.keys()]) subjects.addRules(module);
    const entrances = findEntrances(unread, around);
    const plainKeys = new Set([...scripts.modules.keys()].map((module) => keys.plain(module)));
    const twins = [...compilation.modules].filter(
      (module) => !scripts.modules.has(module) && plainKeys.has(keys.plain(module)),
    );

    const askedInVain = [...siteModules].flatMap(([module, { key, packageLabel, used }]) => {
      const isBuilt = packageLabel && used && !scripts.modules.has(module);
      const names = isBuilt ? followedInVain(module, compilation) : [];
      return names.length > 0 ? [[key, names] as [string, string[]]] : [];
    });

    return () => {
      if (bundles.length === 0) return;
      scripts.link();
      const settings: Settings = decision.toRecord().settings;
      const content: FrozenContent = {
        settings,
        learned: decision.remembered && digestOfFreezable(decision.remembered),
        bundles: bundles.flatMap((bundle) => freezeBundle(bundle, compilation, blobs) ?? []),
        modules: sortedBy(scripts.modules.values(), ({ key }) => key),
        outsiders: sortedBy(scripts.outsiders.values(), ({ key }) => key),
        twins: twins.map((module) => keys.qualified(module)).sort(),
        askedInVain: sortedBy(askedInVain, ([key]) => key),
        sheets: sheets.map((sheet) => freezeSheet(sheet, around, blobs)),
        replays: sortedBy(replays.values(), ({ qualified }) => qualified),
        entrances,
      };
      this.found = { content, subjects, packages };
    };
  }

  private portableBy(keys: Keys): (file: string) => string {
    return (file) => {
      const folder = packageFolderOf(file, this.compilation.compiler.context);
      if (folder) this.folders.add(folder);
      return keys.portable(file);
    };
  }
}

const sheetsOf = (bundles: BundleChunk[]): [string, SheetModule][] =>
  bundles
    .flatMap(({ modulesByKey }) => [...modulesByKey])
    .filter((pair): pair is [string, SheetModule] => isSheet(pair[1]));

/** Each package in `wanted`, once, by its real folder. */
function withoutLinks(
  all: Map<string, InstalledPackage>,
  wanted: Set<string>,
): [string, InstalledPackage][] {
  const left = new Set([...wanted].map((folder) => all.get(folder)));
  return [...all].filter(([, installed]) => left.delete(installed));
}

function settingsThatMatter(
  { sheets, replays }: FrozenContent,
  { usesLoaders }: InputList,
): [InputKind, string][] {
  const hasUrls = replays.some((replay) => replay.emitted.length > 0);
  const shaping = [
    ...SHAPING,
    ...(sheets.length > 0 ? SHAPING_STYLES : []),
    ...(usesLoaders || sheets.length > 0 ? SHAPING_LOADED : []),
    ...(hasUrls ? SHAPING_URLS : []),
  ];
  return [
    ...LINKING.map((each): [InputKind, string] => ['link', each]),
    ...shaping.map((each): [InputKind, string] => ['setting', each]),
  ];
}

/** Unused names are listed too, so that a later build searches the sources for new ones only. */
function globalInputs({ globals, disk }: InputHasher, subjects: InputList): Inputs {
  let sources: string[] | undefined;
  const isMentioned = (global: string): boolean => {
    sources ??= subjects.files.map((file) => String(disk.read(file) ?? ''));
    return sources.some(mentioner(global));
  };
  return [...globals].map(([global, value]) => {
    const isUsed = global.startsWith('Define')
      ? subjects.usedGlobals.has(global)
      : isMentioned(global);
    return ['global', global, isUsed ? value : UNUSED];
  });
}

function sortedBy<T>(items: Iterable<T>, keyOf: (item: T) => string): T[] {
  return [...items].sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
}
