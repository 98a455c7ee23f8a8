/** Records a compilation in manual mode, and makes a store of its bundles without changing them. */
import path from 'node:path';
import type { Compilation, Module } from 'webpack';
import type { BundleChunk } from '../../../bundler/webpack/chunks/bundle-chunk';
import { createUsageTest } from '../../../bundler/webpack/config/globals';
import {
  CODE_SETTINGS,
  CSS_URL_SETTINGS,
  LOADER_SETTINGS,
  LOADING_SETTINGS,
  STYLE_SETTINGS,
} from '../../../bundler/webpack/config/settings';
import type { Keys } from '../../../bundler/webpack/graph/keys';
import { packageFolderOf } from '../../../bundler/webpack/graph/location';
import type { InstalledPackage, Packages } from '../../../bundler/webpack/graph/packages';
import { locatorOf } from '../../../bundler/webpack/graph/pnp';
import { findUnusedReexports } from '../../../bundler/webpack/internals/lazy-reexports';
import { isSheet, type SheetModule } from '../../../bundler/webpack/internals/mini-css';
import { EARLIER, EARLY, FILES_FINAL } from '../../../bundler/webpack/stages';
import { getCompilationHooks } from '../../../pipeline/hooks';
import type { Policy } from '../../../pipeline/policy';
import type { Chunks } from '../../../pipeline/types';
import { isFreezable } from '../../../plan/frozen';
import { digestOfFreezable } from '../../../plan/frozen/digest';
import { byText } from '../../../shared/compare';
import type { Config } from '../../../shared/options/types';
import { PLUGIN_NAME } from '../../../shared/plugin-name';
import { toSlashes } from '../../../shared/slashes';
import { InputHasher, UNUSED } from '../inputs/hasher';
import { moduleFinder } from '../inputs/module-finder';
import { PortablePaths } from '../inputs/portable-paths';
import { checksumOf } from '../store/format';
import type { FrozenIndex, InputKind, InputValues, Store } from '../store/types';
import { findEntryRequests } from './entry-requests';
import { Blobs, freezeBundle } from './files';
import { InputList } from './input-list';
import { findReplays, freezeSheet } from './replays';
import { FrozenScripts, type FreezeContext } from './scripts';

interface StoreRecorderOptions {
  config: Config;
  settings: ReadonlyMap<string, string>;
  policy: Policy;
}

type FrozenContent = Omit<FrozenIndex, 'packages' | 'inputs'>;

export class StoreRecorder {
  /** False if the pipeline has ended before it made any chunk. */
  hasRun = false;
  /** False if the state has nothing for this build. */
  isLearned = false;
  private readonly executed = new Set<Module>();
  private readonly blobs = new Blobs();
  /** The folders of the packages that the store mentions. */
  private readonly folders = new Set<string>();
  private recorded?: { content: FrozenContent; inputList: InputList; packages: Packages };

  constructor(
    private readonly compilation: Compilation,
    private readonly options: StoreRecorderOptions,
  ) {
    // Rebuild every module: webpack's cache misses edits to a package whose version is unchanged.
    const { NormalModule } = compilation.compiler.webpack;
    NormalModule.getCompilationHooks(compilation).needBuild.tap(PLUGIN_NAME, () => true);
    compilation.hooks.executeModule.tap(EARLY, ({ module }) => {
      if (module) this.executed.add(module);
    });
    getCompilationHooks(compilation).chunks.tap(PLUGIN_NAME, (chunks) => this.record(chunks));
  }

  private record(chunks: Chunks): void {
    const { compilation, executed } = this;
    const { graph, inputs } = chunks;
    this.hasRun = true;
    this.isLearned = inputs.planOptions.previous !== undefined;
    const portable = this.portableBy(graph.keys);
    const context = { compilation, graph, executed, portable };

    let finish: (() => void) | undefined;
    compilation.hooks.optimizeChunkModules.tap(EARLIER, () => {
      finish = this.recordModules(chunks, context);
    });
    compilation.hooks.processAssets.tap(FILES_FINAL, () => finish?.());
  }

  /** Undefined if the build has no bundle to freeze. */
  async toStore(): Promise<Store | undefined> {
    if (!this.recorded) return undefined;
    const { compilation, blobs } = this;
    const { config, settings } = this.options;
    const { content, inputList } = this.recorded;
    const { context } = compilation.compiler;
    const extra = inputList.files.flatMap((file) => packageFolderOf(file, context) ?? []);
    const all = await this.recorded.packages.list(extra);
    const listed = inputList.list(this.portableBy(new PortablePaths(context, all).keys));

    const installed = withoutLinks(all, this.folders);
    const portablePaths = new PortablePaths(context, new Map(installed));
    const hasher = new InputHasher(compilation, {
      config,
      settings,
      portablePaths,
      find: moduleFinder(compilation),
    });
    const measured = await Promise.all(
      [...settingsThatMatter(content, inputList), ...listed].map(
        async ([kind, subject]): Promise<InputValues[number]> => [
          kind,
          subject,
          await hasher.measure(kind, subject),
        ],
      ),
    );
    const inputs = [...measured, ...globalInputs(hasher, inputList)];
    const packages = installed.map(([folder, { label, version, route }]) => ({
      label,
      version,
      route,
      folder: locatorOf(folder, context) ?? toSlashes(path.relative(context, folder)),
    }));
    // Copied through JSON, so that this build uses exactly what a later build will read.
    const frozen = JSON.parse(
      JSON.stringify({
        ...content,
        packages: sortedBy(packages, ({ label }) => label),
        inputs: sortedBy(inputs, ([kind, subject]) => `${kind} ${subject}`),
      }),
    ) as FrozenIndex;
    return { frozen, blobs, checksum: checksumOf(frozen) };
  }

  /** Returns a function that completes the recording, to be called once the files are final. */
  private recordModules(
    { bundles: all, layout, settings, inputs }: Chunks,
    context: FreezeContext,
  ): () => void {
    const { compilation, blobs } = this;
    const { config, policy } = this.options;
    const { previous } = inputs.planOptions;
    const { siteModules, keys } = context.graph;
    const bundles = all.filter(({ group, modulesByKey }) =>
      isFreezable(
        group,
        [...modulesByKey.values()].flatMap((each) => siteModules.get(each) ?? []),
      ),
    );
    const chunks = new Set(bundles.map(({ chunk }) => chunk));
    const scripts = new FrozenScripts(
      layout.bundles.filter(({ chunk }) => chunk && chunks.has(chunk)),
      context,
    );
    const sheets = sheetsOf(bundles);
    const keysBySheet = new Map(sheets.map(([key, sheet]) => [sheet, key]));
    const replays = findReplays(keysBySheet, scripts.externalDependencies.keys(), context, blobs);

    const skipped = new Set([...scripts.modules.keys(), ...replays.keys()]);
    const inputList = new InputList(context, [compilation.compiler.outputPath, config.storeDir]);
    inputList.addModules(skipped);
    for (const module of [...skipped, ...keysBySheet.keys()]) inputList.addRules(module);
    const entryRequests = findEntryRequests(skipped, context);
    const plainKeys = new Set([...scripts.modules.keys()].map((module) => keys.plain(module)));
    const duplicateModules = [...compilation.modules].filter(
      (module) => !scripts.modules.has(module) && plainKeys.has(keys.plain(module)),
    );

    const unusedReexports = [...siteModules].flatMap(([module, { key, packageLabel, used }]) => {
      const isBuilt = packageLabel && used && !scripts.modules.has(module);
      const names = isBuilt ? findUnusedReexports(module, compilation) : [];
      return names.length > 0 ? [[key, names] as [string, string[]]] : [];
    });

    return () => {
      if (bundles.length === 0) return;
      scripts.link();

      const content: FrozenContent = {
        settings,
        learned: previous && digestOfFreezable(previous),
        bundles: bundles.flatMap(
          (bundle) => freezeBundle(bundle, compilation, blobs, policy) ?? [],
        ),
        modules: sortedBy(scripts.modules.values(), ({ key }) => key),
        externalDependencies: sortedBy(scripts.externalDependencies.values(), ({ key }) => key),
        duplicateModules: duplicateModules.map((module) => keys.qualified(module)).sort(),
        unusedReexports: sortedBy(unusedReexports, ([key]) => key),
        sheets: sheets.map((sheet) => freezeSheet(sheet, context, blobs)),
        replays: sortedBy(replays.values(), ({ qualified }) => qualified),
        entryRequests,
      };
      this.recorded = { content, inputList, packages: inputs.packages };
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
  const affecting = [
    ...CODE_SETTINGS,
    ...(sheets.length > 0 ? STYLE_SETTINGS : []),
    ...(usesLoaders || sheets.length > 0 ? LOADER_SETTINGS : []),
    ...(hasUrls ? CSS_URL_SETTINGS : []),
  ];
  return [
    ...LOADING_SETTINGS.map((each): [InputKind, string] => ['link', each]),
    ...affecting.map((each): [InputKind, string] => ['setting', each]),
  ];
}

/**
 * Unused globals are listed too, so that a later build searches the sources only for new globals.
 */
function globalInputs({ globals, disk }: InputHasher, inputList: InputList): InputValues {
  let sources: string[] | undefined;
  const isMentioned = (global: string): boolean => {
    sources ??= inputList.files.map((file) => String(disk.read(file) ?? ''));
    return sources.some(createUsageTest(global));
  };
  return [...globals].map(([global, value]) => {
    const isUsed = global.startsWith('Define')
      ? inputList.usedGlobals.has(global)
      : isMentioned(global);
    return ['global', global, isUsed ? value : UNUSED];
  });
}

function sortedBy<T>(items: Iterable<T>, keyOf: (item: T) => string): T[] {
  return [...items].sort(byText(keyOf));
}
