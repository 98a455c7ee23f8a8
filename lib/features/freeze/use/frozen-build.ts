import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { Compilation, Module } from 'webpack';
import type { Layout } from '../../../bundler/webpack/chunks/layout';
import type { BundleChunk } from '../../../bundler/webpack/chunks/bundle-chunk';
import { moduleFinder } from '../inputs/finder';
import { PortablePaths } from '../inputs/portable-paths';
import { InputHasher } from '../inputs/hasher';
import type { Graph } from '../../../bundler/webpack/graph';
import { Packages } from '../../../bundler/webpack/graph/packages';
import { folderOfLocator, isLocator } from '../../../bundler/webpack/graph/pnp';
import type { Config } from '../../../shared/options/types';
import type { StylePlan } from '../../../plan/styles/types';
import type { Plan } from '../../../plan/types';
import type { BuildRecord } from '../../../state/types';
import { digestOfFreezable } from '../../../plan/frozen/digest';
import { forBypass } from '../../../plan/frozen/record';
import type { Store } from '../store/types';
import { hasHotUpdates, withFactoriesHeld } from '../../../bundler/webpack/internals';
import { askForNames } from '../../../bundler/webpack/internals/lazy-reexports';
import { PLUGIN_NAME as name } from '../../../shared/plugin-name';
import { isStub } from '../../../bundler/webpack/internals/stub-module';
import { causes, Causes } from './causes';
import { findChanges, findNewGlobals, watchInputs } from './check-inputs';
import { Linking } from './linking';
import { splitByRealIdentifiers } from './real-identifiers';
import { Replays } from './replay';
import { emitStoredFiles } from './stored-files';
import { StubFactory } from './stub-factory';

export interface FrozenBuildOptions {
  config: Config;
  settings: ReadonlyMap<string, string>;
  /** True if this run made the store. */
  isFresh: boolean;
}

/** The part of one compilation that takes its bundles from a store. The steps come in this order. */
export class FrozenBuild {
  readonly packages: Packages;
  /** The stand-ins that exist although nothing may import them. */
  roots: Module[] = [];
  private readonly trustsStore: boolean;
  private readonly found = new Causes();
  private readonly starting: Promise<void>;
  private started?: {
    swap: StubFactory;
    replays: Replays;
    probe: InputHasher;
    places: PortablePaths;
  };
  private linking?: Linking;

  constructor(
    private readonly compilation: Compilation,
    readonly store: Store,
    private readonly terms: FrozenBuildOptions,
  ) {
    this.packages = new Packages(compilation);
    this.starting = withFactoriesHeld(compilation, this.findPlaces(), (places) =>
      this.start(places),
    );
    this.trustsStore = terms.config.onStale === 'ignore' && !terms.isFresh;
    compilation.hooks.executeModule.tap({ name, stage: -1 }, ({ module }) => {
      if (module && isStub(module)) this.found.add(causes.neededByLoader(module.frozen.key));
    });
    splitByRealIdentifiers(compilation);
    whileMinifying(compilation, () => this.inspect());
  }

  get status(): 'fresh' | 'checked' | 'unchecked' {
    return this.terms.isFresh ? 'fresh' : this.trustsStore ? 'unchecked' : 'checked';
  }

  /** Why the store does not serve this build. Complete once the compilation is. */
  get staleness(): string[] {
    for (const file of this.started?.replays.edited ?? [])
      this.found.add(causes.sheetChanged(file));
    return this.found.list(this.trustsStore);
  }

  /** Whether the state has learned anything since that a rebuild would freeze. */
  isBehind(learned: BuildRecord | undefined): boolean {
    const record = forBypass(learned, undefined, this.terms.config.css);
    return record !== undefined && digestOfFreezable(record) !== this.store.frozen.learned;
  }

  /** Where a portable path is on this machine. */
  locate(portable: string): string | undefined {
    return this.started?.places.absolute(portable);
  }

  /** Runs beside the building of the site's modules. */
  async make(): Promise<void> {
    await this.starting;
    // An update removes from the page every module that has left a chunk.
    if (hasHotUpdates(this.compilation)) this.roots = (await this.started?.swap.addAll()) ?? [];
  }

  annotate(graph: Graph): void {
    const { compilation, started, found, trustsStore } = this;
    if (started) this.linking = new Linking(compilation, graph, { ...started, found, trustsStore });
  }

  link(plan: Plan, layout: Layout): void {
    for (const { key } of plan.frozenEffects) this.found.add(causes.hiddenEffects(key));
    this.linking?.addTo(layout, this.store.frozen);
    this.compilation.hooks.optimizeChunkModules.tap({ name, stage: -2 }, () => {
      this.linking?.check(layout);
    });
  }

  emit(bundles: BundleChunk[], styles: StylePlan | undefined): void {
    for (const { bundle, key, isNew } of styles?.staleSheets ?? []) {
      this.found.add(isNew ? causes.sheetAdded(bundle, key) : causes.sheetRemoved(bundle, key));
    }
    emitStoredFiles(this.compilation, this.store, bundles);
  }

  private async inspect(): Promise<void> {
    const { compilation, started, trustsStore } = this;
    const { frozen } = this.store;
    if (!started) return;
    const inputs = frozen.inputs.filter(([kind]) => !trustsStore || kind === 'link');
    const changes = await findChanges(frozen, inputs, started);
    if (!trustsStore) {
      changes.push(...findNewGlobals(frozen, started.probe, started.places));
      watchInputs(compilation, frozen, started.places);
    }
    for (const cause of changes) this.found.add(cause);
  }

  private async findPlaces(): Promise<PortablePaths> {
    const { context } = this.compilation.compiler;
    const here = (folder: string): string | undefined =>
      isLocator(folder) ? folderOfLocator(folder, context) : path.resolve(context, folder);
    const stored = this.store.frozen.packages.map(
      (each) => [each.label, { ...each, folder: here(each.folder) }] as const,
    );
    return new PortablePaths(context, await this.packages.findStored(new Map(stored)));
  }

  private start(places: PortablePaths): void {
    const { compilation, store, found, trustsStore } = this;
    const find = moduleFinder(compilation);
    const replays = new Replays(compilation, store, places);
    const swap = new StubFactory(compilation, { store, places, replays, find, found, trustsStore });
    const probe = new InputHasher(compilation, { ...this.terms, places, find });
    // Dead code in the frozen libraries is no longer there to ask.
    const namesByKey = new Map(store.frozen.askedInVain);
    if (namesByKey.size > 0) {
      askForNames(compilation, (module) => namesByKey.get(places.keys.plain(module)) ?? []);
    }
    this.started = { swap, replays, probe, places };
  }
}

/** The main thread is idle while a minimizer's workers run, so work done then takes no time. */
function whileMinifying({ hooks, compiler }: Compilation, work: () => Promise<void>): void {
  const stage = compiler.webpack.Compilation.PROCESS_ASSETS_STAGE_OPTIMIZE_SIZE;
  let outcome: Promise<PromiseSettledResult<void>[]> | undefined;
  hooks.processAssets.tap({ name, stage: stage - 1 }, () => {
    // The wait lets the workers start first.
    outcome = Promise.allSettled([setImmediate().then(work)]);
  });
  hooks.processAssets.tapPromise({ name, stage: stage + 1 }, async () => {
    const [result] = (await outcome) ?? [];
    if (result?.status === 'rejected') throw result.reason;
  });
}
