/**
 * In bypass mode one run of webpack may take several compilations, and only the last is emitted.
 *
 * Freezing is a compilation in manual mode, which is watched and thrown away. One that uses the new
 * store follows at once. So the first build equals the second, and a store that would not serve is
 * never saved.
 */
import type { Compilation, Compiler } from 'webpack';
import { cliRequestOf } from '../../pipeline/cli-request';
import { REBUILD } from '../../pipeline/cli-request';
import { Freezing } from './write';
import { PluginError, pluginErrors } from '../../shared/errors';
import { notes } from '../../report/log';
import type { CompilerState } from '../../pipeline/compiler-state';
import type { Store } from './store/types';
import { resolveAgainNextTime } from '../../bundler/webpack/internals';
import { PLUGIN_NAME } from '../../shared/plugin-name';
import { replaceCompile, type Compile } from '../../bundler/webpack/internals/recompile';
import { FrozenBuild } from './use/frozen-build';
import { StoreRepository } from './store/repository';

/** What one compilation does besides a manual build. */
export interface Pass {
  freezing?: Freezing;
  frozen?: FrozenBuild;
}

type Begin = (compilation: Compilation) => Pass;

export class Passes {
  private compileOnce!: Compile;
  private next: Begin = () => ({});
  private current: Pass = {};
  private knownRepository?: StoreRepository;

  constructor(
    private readonly compiler: Compiler,
    private readonly session: CompilerState,
  ) {
    replaceCompile(compiler, (compile) => {
      this.compileOnce = compile;
      return this.run();
    });
    compiler.hooks.make.tapPromise(PLUGIN_NAME, async () => this.current.frozen?.make());
  }

  begin(compilation: Compilation): Pass {
    // The next compilation may have a stand-in where this one has the module.
    resolveAgainNextTime(compilation);
    return (this.current = this.next(compilation));
  }

  /** Not known until every plugin is applied, the development server's among them. */
  private get repository(): StoreRepository {
    return (this.knownRepository ??= new StoreRepository(this.compiler, this.session.config));
  }

  /** Whether someone has asked for a new store, by command or in the UI. */
  private get isAsked(): boolean {
    return REBUILD in this.compiler || cliRequestOf(this.compiler)?.job === 'build';
  }

  private async run(): Promise<Compilation> {
    const { repository } = this;
    const mayRepair = this.session.config.onStale === 'rebuild';
    if (this.isAsked) return this.freeze([]);

    let store: Store | undefined;
    try {
      store = repository.read();
    } catch (error) {
      if (!(error instanceof PluginError)) throw error;
      // A newer release's store is not ours to replace unasked.
      if (mayRepair && error.code !== 'CORE_LIBRARY_STORE_NEWER') {
        return this.freeze([
          `the store is ${error.code.endsWith('MISSING') ? 'missing' : 'damaged'}`,
        ]);
      }
      return this.waitForRebuild((await this.compile(() => ({}))).compilation, error);
    }
    if (!store) return this.freeze([]);

    const { compilation, staleness } = await this.compileWith(store, false);
    if (staleness.length === 0) return this.waitForRebuild(compilation);
    if (mayRepair) return this.freeze(staleness);
    return this.waitForRebuild(compilation, pluginErrors.stale(staleness, repository.command));
  }

  private waitForRebuild(compilation: Compilation, problem?: PluginError): Compilation {
    compilation.fileDependencies.add(this.repository.index);
    if (problem) compilation.errors.unshift(problem);
    return compilation;
  }

  private async freeze(causes: string[]): Promise<Compilation> {
    const { repository } = this;
    const { config, settings } = this.session;
    this.compiler.purgeInputFileSystem();
    const watched = await this.compile((each) => ({
      freezing: new Freezing(each, config, settings),
    }));
    if (watched.compilation.errors.length > 0) return watched.compilation;

    if (!watched.pass.freezing?.isLearned && repository.holdsLearned()) {
      watched.compilation.errors.push(pluginErrors.stateLost(config.stateFile, config.build));
      return watched.compilation;
    }

    const store = await watched.pass.freezing?.toStore();
    const { compilation, staleness } = store
      ? await this.compileWith(store, true)
      : { compilation: watched.compilation, staleness: [] };
    if (staleness.length > 0) compilation.errors.unshift(pluginErrors.cannotFreeze(staleness));
    if (compilation.errors.length > 0 || this.session.cliRequest) return compilation;

    try {
      repository.write(store);
      if (this.isAsked) repository.dropHotStore();
    } catch (error) {
      if (!(error instanceof PluginError)) throw error;
      compilation.errors.push(error);
      return compilation;
    }
    const logger = compilation.getLogger(PLUGIN_NAME);
    if (causes.length > 0) logger.info(notes.wasStale(causes));
    if (!store) logger.info(notes.nothingFrozen());
    else
      logger.info(notes.froze(store.frozen.bundles.length, repository.places, repository.isLocal));
    return compilation;
  }

  private async compileWith(
    store: Store,
    isFresh: boolean,
  ): Promise<{ compilation: Compilation; staleness: string[] }> {
    const { config, settings } = this.session;
    const terms = { config, settings, isFresh };
    const { compilation, pass } = await this.compile((each) => ({
      frozen: new FrozenBuild(each, store, terms),
    }));
    return { compilation, staleness: pass.frozen?.staleness ?? [] };
  }

  private async compile(begin: Begin): Promise<{ compilation: Compilation; pass: Pass }> {
    this.next = begin;
    const compilation = await this.compileOnce();
    const pass = this.current;
    this.current = {};
    return { compilation, pass };
  }
}
