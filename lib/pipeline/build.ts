import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Compilation } from 'webpack';
import type { Claims } from '../bundler/webpack/chunks/cache-groups';
import { multilingualEntries } from '../features/locales/server-languages';
import type { Pass } from '../features/freeze/passes';
import { Decision } from './decision';
import { createManifest, emitManifest } from '../bundler/webpack/output/manifest';
import { measureBundles } from '../bundler/webpack/output/measure';
import type { Manifest } from '../shared/manifest';
import { prepareGraph, type PreparedGraph } from '../bundler/webpack/graph';
import { Packages } from '../bundler/webpack/graph/packages';
import { dropProblemsOfRevived } from '../bundler/webpack/graph/remembered';
import { DEFAULT_BUILD } from '../shared/options/resolve';
import { EmittedPatches } from '../features/patches/emit';
import { LIBRARY_BUNDLE } from '../plan/shared-vendor';
import { PluginError, pluginErrors } from '../shared/errors';
import { notes } from '../report/log';
import type { Snapshot } from '../report/log/snapshot';
import { Reporting } from './reporting';
import { Reporter } from '../features/collect/reporter';
import type { CompilerState } from './compiler-state';
import { OtherBuilds, type BuiltPlan } from './other-builds';
import { readState, updateState } from '../state/file';
import type { BuildRecord } from '../state/types';
import { BrowsingFolder } from '../usage/hits/folder';
import { forBypass } from '../plan/frozen/record';
import { hasHotUpdates } from '../bundler/webpack/internals';
import { PLUGIN_NAME } from '../shared/plugin-name';
import { endStep } from '../bundler/webpack/output/taps';

/**
 * The plugin's part in one compilation. Each step needs the one before, so after an error the rest
 * do nothing, and webpack builds what it would without the plugin.
 */
export class Build {
  /** Set once the files are made, unless the build has failed. */
  reporting?: Reporting;
  private readonly packages: Packages;
  private remembered?: BuildRecord;
  /** What the state has for this build. In bypass mode `remembered` has the store's part too. */
  private sharing?: OtherBuilds;
  private settings: ReadonlyMap<string, string> = new Map();
  private prepared?: PreparedGraph;
  private decision?: Decision;
  private patches?: EmittedPatches;
  /** What the emitted manifest says. */
  private manifest?: Manifest;
  private reporter?: Reporter;
  private snapshot?: Snapshot;
  /** What to save, if this build saves. */
  private record?: BuildRecord;

  constructor(
    private readonly compilation: Compilation,
    private readonly session: CompilerState,
    private readonly pass: Pass = {},
  ) {
    this.packages = pass.frozen?.packages ?? new Packages(compilation);
  }

  get claims(): Claims | undefined {
    return this.decision;
  }

  /** Reads the state, and has webpack build what only the state still refers to. */
  async recall(): Promise<void> {
    const { compilation, session } = this;
    const { config } = session;
    session.warnings.forEach((warning) => this.warn(warning));
    const state = this.guarded(() => readState(config.stateFile));
    if (!state) {
      // Watched only while it is damaged, so that mending it starts a build and saving it does not.
      compilation.fileDependencies.add(config.stateFile);
      return;
    }
    const { frozen } = this.pass;
    const sharing = (this.sharing = new OtherBuilds(state, config, compilation.compiler.context));
    const { learned } = sharing;
    if (sharing.mayHaveOthers) this.settings = session.settings;
    this.remembered =
      config.mode === 'bypass' ? forBypass(learned, frozen?.store.frozen, config.css) : learned;
    this.prepared = await prepareGraph(compilation, this.remembered, {
      keepUnused: session.keepsUnused,
      packages: this.packages,
      roots: frozen?.roots ?? [],
      candidates: frozen ? undefined : sharing.candidates,
    });
  }

  /** Observes the module graph, plans the bundles, and sets webpack on the way to making them. */
  decide(): void {
    const { compilation, session, prepared, remembered, sharing } = this;
    if (!prepared || !sharing) return;
    this.prepared = undefined;
    dropProblemsOfRevived(compilation, prepared.revived);
    this.decision = this.guarded(
      () =>
        new Decision(compilation, session, {
          prepared,
          remembered,
          sharing,
          frozen: this.pass.frozen,
        }),
    );
    if (!this.decision) return;
    this.pass.freezing?.follow(this.decision, this.packages);
    const { build, collect } = session.config;
    if (collect && session.collects) {
      this.reporter = new Reporter(compilation, this.decision.layout, build, collect);
    }
  }

  /** Writes the patches, the manifest, the log and the report. */
  async emit(): Promise<void> {
    const { compilation, session, decision, sharing } = this;
    if (!decision || !sharing) return;
    const { bundles } = decision;
    const { mode, stateFile, build } = session.config;
    const isStateLost = !sharing.learned && this.pass.frozen?.store.frozen.learned !== undefined;
    const isStateMissing =
      mode !== 'learn' && !sharing.own && !this.pass.frozen && bundles.length === 0;
    if (isStateLost) this.warn(pluginErrors.stateLost(stateFile, build));
    else if (isStateMissing) this.warn(pluginErrors.stateMissing(stateFile, build));
    const isStale = Boolean(this.pass.frozen?.staleness.length);
    if (compilation.errors.length === 0 && !isStale) {
      this.patches = await EmittedPatches.emit(compilation, session);
    }
    const manifest = this.emitManifest(decision);

    const { files, fingerprints } = await measureBundles(compilation, bundles);
    if (hasHotUpdates(compilation))
      session.hotBundleNames = new Set(bundles.map(({ name }) => name));
    this.snapshot = { record: decision.toRecord(), fingerprints };
    const isEmitted =
      compilation.errors.length === 0 || compilation.options.optimization.emitOnErrors;
    if (!isEmitted || isStale) return;
    const { frozen } = this.pass;
    const [now, lacksState] = [this.snapshot, isStateLost || isStateMissing];
    const made = { decision, manifest, sharing, frozen, files, now, lacksState };
    const reporting = (this.reporting = new Reporting(compilation, session, made));
    reporting.log(this.patches?.log);
    this.share(decision, sharing);
    this.announceReporter();
    this.guarded(() => reporting.emit());
    if (session.cliRequest)
      session.cliRequest.checkResult = {
        ...reporting.statsCollector.findings,
        record: this.record,
      };
  }

  /** Call it after other plugins may have changed files. */
  checkFiles(): void {
    const { compilation, decision, manifest: emitted } = this;
    const { manifest: file } = this.session.config;
    endStep(compilation);
    this.patches?.dropOutdated();
    if (!decision || !emitted || !file) return;
    if (isDeepStrictEqual(this.createManifest(decision), emitted) && compilation.getAsset(file))
      return;
    for (const each of this.manifestFiles) compilation.deleteAsset(each);
    this.emitManifest(decision);
  }

  /** Call it once the files are written. */
  saveBesideOutput(): void {
    this.guarded(() => this.reporting?.writeOutside());
    if (this.compilation.errors.length === 0) this.guarded(() => this.patches?.save());
  }

  /** Call it only after a build without errors. */
  save(): void {
    const { session, snapshot, record, sharing } = this;
    if (snapshot && !session.cliRequest) session.rememberBuild(snapshot);
    if (!record || !sharing || !session.savesState) return;

    const { stateFile, build } = session.config;
    let behind: string[] = [];
    const isSaved = this.guarded(() =>
      updateState(stateFile, (state) => {
        state.builds.set(build, record);
        behind = sharing.findBehind(state);
      }),
    );
    if (isSaved) this.say(notes.saved(session.stateName));
    const mayBeCommon = session.stateName.startsWith('..') && build === DEFAULT_BUILD;
    if (isSaved && sharing.own && mayBeCommon) this.say(notes.nameless());
    if (behind.length > 0) this.say(notes.buildAgain(behind));
  }

  /** Makes the record to save, and says what keeps the library file from being the others'. */
  private share(decision: Decision, sharing: OtherBuilds): void {
    const { compilation, session, settings } = this;
    const { graph, plan } = decision;
    if (graph.site.pages.length === 0 && !sharing.own) return;
    const made: BuiltPlan = { compilation, graph, plan, settings };
    if (session.savesState || session.cliRequest) {
      this.record = sharing.toRecord(made, (bundles) => decision.toRecord(bundles));
    }
    if (!session.keepsUnused || this.pass.frozen) return;

    const { build } = session.config;
    const others = sharing.others.map(([name]) => name);
    if (session.savesState && !sharing.own && others.length > 0) {
      this.say(notes.firstOfItsName(build, others));
    }
    if (!decision.bundles.some(({ name }) => name === LIBRARY_BUNDLE)) return;
    const { inBytes, inAddress } = sharing.findDifferences(made);
    if (inBytes.length > 0) this.warn(pluginErrors.notShared(build, inBytes));
    if (inAddress.length > 0) this.say(notes.otherAddress(inAddress));
  }

  private announceReporter(): void {
    const { compilation, session, reporter } = this;
    const { collect, storeDir } = session.config;
    if (collect && !reporter && process.env.WEBPACK_SERVE) this.say(notes.notCollecting());
    if (!reporter || session.cliRequest) return;
    this.say(notes.collecting(reporter.url));
    const folder = new BrowsingFolder(storeDir);
    this.guarded(() => folder.writeEntryList(reporter.roster, compilation.options.mode));
  }

  /** Returns it, even if it is not wanted as a file. */
  private emitManifest(decision: Decision): Manifest {
    const { compilation } = this;
    const manifest = this.createManifest(decision);
    for (const file of this.manifestFiles) {
      this.guarded(() => {
        emitManifest(compilation, manifest, file);
        this.manifest = structuredClone(manifest);
      });
    }
    return manifest;
  }

  /** The manifest, and its copy if pages cannot count on finding that one. */
  private get manifestFiles(): string[] {
    const { templates, bundles = [] } = this.decision ?? {};
    const forPages = bundles.length > 0 && templates?.mayRecover && templates.manifest;
    const { manifest } = this.session.config;
    const isCopy = forPages && manifest && forPages !== path.posix.normalize(manifest);
    return manifest ? [manifest, ...(isCopy ? [forPages] : [])] : [];
  }

  private createManifest({ bundles, layout }: Decision): Manifest {
    const { compilation, patches } = this;
    const multilingual = multilingualEntries(compilation, layout);
    const { manifestForPages, isDevelopment } = this.session;
    const isReadByPages = manifestForPages !== undefined && !isDevelopment;
    const listing = { bundles, multilingual, isReadByPages, patches: patches?.listing };
    return createManifest(compilation, listing);
  }

  /** Turns a `Problem` into an error or a warning of the compilation. */
  private guarded<T>(step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof PluginError)) throw error;
      // The files are good even if the state or the release cannot be saved.
      if (error.code.endsWith('_UNWRITABLE')) this.warn(error);
      else this.compilation.errors.push(error);
      return undefined;
    }
  }

  private say(line: string): void {
    this.compilation.getLogger(PLUGIN_NAME).info(line);
  }

  private warn(problem: PluginError): void {
    this.compilation.warnings.push(problem);
  }
}
