/**
 * In bypass mode one run of webpack may take several compilations, and only the last is emitted.
 *
 * To freeze, a compilation in manual mode is recorded and thrown away. A second compilation then
 * uses the new store. So the first build equals the second, and an unusable store is never saved.
 */
import type { Compilation, Compiler } from 'webpack';
import { resolveAgainNextTime } from '../../bundler/webpack/internals/factories';
import { hasInternals } from '../../bundler/webpack/internals/probes';
import { replaceCompile, type Compile } from '../../bundler/webpack/internals/recompile';
import { LAST } from '../../bundler/webpack/stages';
import { CompilerState } from '../../pipeline/compiler-state';
import { pluginErrors } from '../../shared/errors';
import { PluginError } from '../../shared/errors/plugin-error';
import { PLUGIN_NAME } from '../../shared/plugin-name';
import { freezeMessages } from './log';
import { StoreRepository } from './store/repository';
import type { Store } from './store/types';
import { FrozenBuild } from './use/frozen-build';
import { tapMake } from './use/timing';
import { StoreRecorder } from './write';

export function compileWithStore(compiler: Compiler, state: CompilerState): void {
  const passes = new Passes(compiler, state);
  tapMake(compiler);
  replaceCompile(compiler, (compile) => passes.run(compile));
}

/** One compilation. It has no `work` if webpack lacks something that freezing needs. */
interface Pass<Work> {
  compilation: Compilation;
  work?: Work;
}

class Passes {
  private compileOnce!: Compile;
  private onNewCompilation?: (compilation: Compilation) => void;
  private knownRepository?: StoreRepository;

  constructor(
    private readonly compiler: Compiler,
    private readonly state: CompilerState,
  ) {
    // By now other plugins have set the compilation up, and no module is created yet.
    compiler.hooks.compilation.tap(LAST, (compilation) => {
      if (compilation.compiler === compiler) this.onNewCompilation?.(compilation);
    });
  }

  /** Created late, since its folder depends on whether the development server adds hot updates. */
  private get repository(): StoreRepository {
    const { config, policy } = this.state;
    return (this.knownRepository ??= new StoreRepository(this.compiler, config, policy));
  }

  async run(compile: Compile): Promise<Compilation> {
    this.compileOnce = compile;
    const { repository, state } = this;
    const mayRebuild = state.config.onStale === 'rebuild';
    if (state.policy.forcesFreeze) return this.freeze([]);

    let store: Store | undefined;
    try {
      store = repository.read();
    } catch (error) {
      if (!(error instanceof PluginError)) throw error;
      // A store from a newer version of the plugin is replaced only on request.
      if (mayRebuild && error.code !== 'CORE_LIBRARY_STORE_NEWER') {
        const fault = error.code.endsWith('MISSING') ? 'missing' : 'damaged';
        return this.freeze([`the store is ${fault}`]);
      }
      return this.waitForRebuild((await this.compile(() => undefined)).compilation, error);
    }
    if (!store) return this.freeze([]);

    const { compilation, work } = await this.compileWith(store, false);
    const staleReasons = work?.staleReasons ?? [];
    if (staleReasons.length === 0) return this.waitForRebuild(compilation);
    if (mayRebuild) return this.freeze(staleReasons);
    return this.waitForRebuild(compilation, pluginErrors.stale(staleReasons, repository.command));
  }

  private waitForRebuild(compilation: Compilation, error?: PluginError): Compilation {
    compilation.fileDependencies.add(this.repository.index);
    if (error) compilation.errors.unshift(error);
    return compilation;
  }

  private async freeze(causes: string[]): Promise<Compilation> {
    const { repository } = this;
    const { config, settings, policy } = this.state;
    this.compiler.purgeInputFileSystem();
    const recording = await this.compile(
      (each) => new StoreRecorder(each, { config, settings, policy }),
    );
    const recorder = recording.work;
    if (!recorder?.hasRun || recording.compilation.errors.length > 0) return recording.compilation;
    if (!recorder.isLearned && repository.hasLearnedStore()) {
      recording.compilation.errors.push(pluginErrors.stateLost(config.stateFile, config.build));
      return recording.compilation;
    }

    const store = await recorder.toStore();
    const used = store && (await this.compileWith(store, true));
    const { compilation } = used ?? recording;
    const staleReasons = used?.work?.staleReasons ?? [];
    if (staleReasons.length > 0)
      compilation.errors.unshift(pluginErrors.cannotFreeze(staleReasons));
    if (compilation.errors.length === 0 && !policy.isReadOnly)
      this.save(compilation, store, causes);
    return compilation;
  }

  private save(compilation: Compilation, store: Store | undefined, causes: string[]): void {
    const { repository } = this;
    try {
      repository.write(store);
      if (this.state.policy.forcesFreeze) repository.dropHotStore();
    } catch (error) {
      if (!(error instanceof PluginError)) throw error;
      compilation.errors.push(error);
      return;
    }
    const logger = compilation.getLogger(PLUGIN_NAME);
    const { displayPaths, isLocal } = repository;
    if (causes.length > 0) logger.info(freezeMessages.wasStale(causes));
    if (store)
      logger.info(freezeMessages.froze(store.frozen.bundles.length, displayPaths, isLocal));
    else logger.info(freezeMessages.nothingFrozen());
  }

  private compileWith(store: Store, isFresh: boolean): Promise<Pass<FrozenBuild>> {
    const { config, settings, stateName } = this.state;
    const options = { config, settings, stateName, isFresh };
    return this.compile((each) => new FrozenBuild(each, store, options));
  }

  private async compile<Work>(start: (compilation: Compilation) => Work): Promise<Pass<Work>> {
    let work: Work | undefined;
    this.onNewCompilation = (compilation) => {
      if (!hasInternals(compilation, 'bundles') || !hasInternals(compilation, 'freeze')) return;
      // The next compilation may have a stub where this one has the module.
      resolveAgainNextTime(compilation);
      work = start(compilation);
    };
    const compilation = await this.compileOnce();
    this.onNewCompilation = undefined;
    return { compilation, work };
  }
}
