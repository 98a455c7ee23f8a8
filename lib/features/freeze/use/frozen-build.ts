import path from 'node:path';
import type { Compilation, Module } from 'webpack';
import { Packages } from '../../../bundler/webpack/graph/packages';
import { folderOfLocator, isLocator } from '../../../bundler/webpack/graph/pnp';
import { hasHotUpdates } from '../../../bundler/webpack/internals/config';
import { withFactoriesPaused } from '../../../bundler/webpack/internals/factories';
import { requestExports } from '../../../bundler/webpack/internals/lazy-reexports';
import { isStub } from '../../../bundler/webpack/internals/stub-module';
import { EARLIER, EARLY, LATE } from '../../../bundler/webpack/stages';
import { getCompilationHooks } from '../../../pipeline/hooks';
import type { Config } from '../../../shared/options/types';
import { PLUGIN_NAME } from '../../../shared/plugin-name';
import { InputHasher } from '../inputs/hasher';
import { moduleFinder } from '../inputs/module-finder';
import { PortablePaths } from '../inputs/portable-paths';
import { freezeMessages } from '../log';
import type { Store } from '../store/types';
import { findChanges, findNewGlobals, watchInputs } from './check-inputs';
import { describeStore } from './describe-store';
import { Linking } from './linking';
import { splitByRealIdentifiers } from './real-identifiers';
import { withFrozen, withFrozenStyles } from './record';
import { Replays } from './replay';
import { causes, StaleCauses } from './stale-causes';
import { emitStoredFiles } from './stored-files';
import { StubFactory } from './stub-factory';
import { duringMake, whileMinifying } from './timing';

export interface FrozenBuildOptions {
  config: Config;
  settings: ReadonlyMap<string, string>;
  /** The state file as the user would write it. */
  stateName: string;
  /** True if this run made the store. */
  isFresh: boolean;
}

/** What can be created only once the store's packages are found on this machine. */
interface Tools {
  stubFactory: StubFactory;
  replays: Replays;
  hasher: InputHasher;
  portablePaths: PortablePaths;
}

/**
 * Makes one compilation take its bundles from a store, and finds out whether that store is stale.
 */
export class FrozenBuild {
  private readonly trustsStore: boolean;
  private readonly staleCauses = new StaleCauses();
  private replays?: Replays;

  constructor(
    private readonly compilation: Compilation,
    private readonly store: Store,
    private readonly options: FrozenBuildOptions,
  ) {
    this.trustsStore = options.config.onStale === 'ignore' && !options.isFresh;
    compilation.hooks.executeModule.tap(EARLY, ({ module }) => {
      if (module && isStub(module)) this.staleCauses.add(causes.neededByLoader(module.frozen.key));
    });
    splitByRealIdentifiers(compilation);

    const packages = new Packages(compilation);
    const starting = withFactoriesPaused(
      compilation,
      this.findPortablePaths(packages),
      (portablePaths) => this.createTools(portablePaths),
    );
    duringMake(compilation, async () => {
      const tools = await starting;
      // Stub every frozen module, since a hot update disposes of each module that has left its
      // chunk.
      const stubs = hasHotUpdates(compilation.compiler) ? await tools.stubFactory.addAll() : [];
      this.tapPipeline(tools, packages, stubs);
    });
  }

  /** Why this build cannot use the store. The list is complete once the compilation has ended. */
  get staleReasons(): string[] {
    for (const file of this.replays?.edited ?? []) this.staleCauses.add(causes.sheetChanged(file));
    return this.staleCauses.list(this.trustsStore);
  }

  private tapPipeline(tools: Tools, packages: Packages, extraModules: Module[]): void {
    const { compilation, store, staleCauses, trustsStore } = this;
    const { config, stateName, isFresh } = this.options;
    const { frozen } = store;
    const hooks = getCompilationHooks(compilation);
    whileMinifying(compilation, () => this.checkInputs(tools));

    hooks.inputs.tap(LATE, (inputs) => ({
      ...inputs,
      packages,
      extraModules,
      planOptions: {
        ...inputs.planOptions,
        previous: withFrozenStyles(inputs.planOptions.previous, frozen, config.css),
        frozen: frozen.bundles.filter(({ type }) => type === 'js'),
      },
      frozen: {
        ...describeStore(frozen, inputs.planOptions.previous, tools.portablePaths),
        status: isFresh ? 'fresh' : trustsStore ? 'unchecked' : 'checked',
        isStale: () => this.staleReasons.length > 0,
      },
    }));
    hooks.graph.tap(LATE, (graph) => {
      const linking = new Linking(compilation, graph, { ...tools, staleCauses, trustsStore });
      hooks.plan.tap(EARLY, ({ plan, layout }) => {
        for (const { key } of plan.frozenEffects) staleCauses.add(causes.hiddenEffects(key));
        linking.addTo(layout, frozen);
        compilation.hooks.optimizeChunkModules.tap(EARLIER, () => linking.check(layout));
      });
    });
    // Early, so that other taps know which bundles are frozen.
    hooks.chunks.tap(EARLY, ({ bundles, styles }) => {
      for (const { bundle, key, isNew } of styles?.plan?.staleSheets ?? []) {
        staleCauses.add(isNew ? causes.sheetAdded(bundle, key) : causes.sheetRemoved(bundle, key));
      }
      emitStoredFiles(compilation, store, bundles);
    });
    hooks.record.tap(PLUGIN_NAME, (record) => withFrozen(record, frozen, config.css));
    hooks.result.tap(PLUGIN_NAME, ({ inputs, log }) => {
      if (inputs.frozen?.isBehindState) log.say(freezeMessages.storeIsBehind(stateName));
    });
  }

  private async checkInputs(tools: Tools): Promise<void> {
    const { compilation, trustsStore } = this;
    const { frozen } = this.store;
    const inputs = frozen.inputs.filter(([kind]) => !trustsStore || kind === 'link');
    const changes = await findChanges(frozen, inputs, tools);
    if (!trustsStore) {
      changes.push(...findNewGlobals(frozen, tools.hasher, tools.portablePaths));
      watchInputs(compilation, frozen, tools.portablePaths);
    }
    for (const cause of changes) this.staleCauses.add(cause);
  }

  private async findPortablePaths(packages: Packages): Promise<PortablePaths> {
    const { context } = this.compilation.compiler;
    const here = (folder: string): string | undefined =>
      isLocator(folder) ? folderOfLocator(folder, context) : path.resolve(context, folder);
    const stored = this.store.frozen.packages.map(
      (each) => [each.label, { ...each, folder: here(each.folder) }] as const,
    );
    return new PortablePaths(context, await packages.findStored(new Map(stored)));
  }

  private createTools(portablePaths: PortablePaths): Tools {
    const { compilation, store, staleCauses, trustsStore } = this;
    const find = moduleFinder(compilation);
    const replays = (this.replays = new Replays(compilation, store, portablePaths));
    const stubFactory = new StubFactory(compilation, {
      store,
      portablePaths,
      replays,
      find,
      staleCauses,
      trustsStore,
    });
    const hasher = new InputHasher(compilation, { ...this.options, portablePaths, find });
    // Stubs lack the dead code that imported these names, and webpack must still follow them.
    const namesByKey = new Map(store.frozen.unusedReexports);
    if (namesByKey.size > 0) {
      requestExports(
        compilation,
        (module) => namesByKey.get(portablePaths.keys.plain(module)) ?? [],
      );
    }
    return { stubFactory, replays, hasher, portablePaths };
  }
}
