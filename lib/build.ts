import { isDeepStrictEqual } from 'node:util';
import type { Compilation } from 'webpack';
import type { Claims } from './apply/cache-groups';
import { multilingualEntries } from './apply/server-languages';
import type { Pass } from './bypass/passes';
import { forBypass } from './bypass/record';
import { Reporter } from './collect/reporter';
import { Decision } from './decision';
import { Dossier } from './dossier';
import { createManifest, emitManifest } from './emit/manifest';
import type { Manifest } from './emit/manifest-format';
import { measureBundles } from './emit/measure';
import { emitReport } from './emit/report';
import { errandOf } from './errand';
import { prepare, sourceReader, type Groundwork } from './observe';
import { Packages } from './observe/packages';
import { dropProblemsOfRevived } from './observe/remembered';
import { DEFAULT_BUILD } from './options/resolve';
import { Patches } from './patches';
import { Problem, problems } from './problems';
import { describeBuild, notes, type BundleFile, type Outcome } from './report/log';
import type { Report } from './report/model/types';
import { bundlesIn, type Snapshot } from './report/snapshot';
import type { Session } from './session';
import { Sharing, type Made } from './sharing';
import { LIBRARY_BUNDLE } from './sharing/pool';
import { readState, updateState } from './state/file';
import type { BuildRecord } from './state/types';
import { BrowsingFolder } from './store/browsing';
import { hasHotUpdates } from './webpack/internals';
import { PLUGIN_NAME } from './webpack/name';

/**
 * The plugin's part in one compilation. Each step needs the one before, so after an error the rest
 * do nothing, and webpack builds what it would without the plugin.
 */
export class Build {
  private readonly packages: Packages;
  private remembered?: BuildRecord;
  /** What the state has for this build. In bypass mode `remembered` has the store's part too. */
  private sharing?: Sharing;
  private settings: ReadonlyMap<string, string> = new Map();
  private groundwork?: Groundwork;
  private decision?: Decision;
  private patches?: Patches;
  private reporter?: Reporter;
  private snapshot?: Snapshot;
  private dossier?: Dossier;
  private writeReport?: () => void;
  /** What to save, if this build saves. */
  private record?: BuildRecord;

  constructor(
    private readonly compilation: Compilation,
    private readonly session: Session,
    private readonly pass: Pass = {},
  ) {
    this.packages = pass.frozen?.packages ?? new Packages(compilation);
  }

  get claims(): Claims | undefined {
    return this.decision;
  }

  /** Nothing if the build has failed. */
  get report(): Report | undefined {
    return this.dossier?.report;
  }

  /** Reads the state, and has webpack build what only the state still refers to. */
  async recall(): Promise<void> {
    const { compilation, session } = this;
    const { config } = session;
    session.warnings.forEach((warning) => this.warn(warning));
    const state = this.reporting(() => readState(config.stateFile));
    if (!state) {
      // Watched only while it is damaged, so that mending it starts a build and saving it does not.
      compilation.fileDependencies.add(config.stateFile);
      return;
    }
    const { frozen } = this.pass;
    const sharing = (this.sharing = new Sharing(state, config, compilation.compiler.context));
    const { learned } = sharing;
    if (sharing.mayHaveCompany) this.settings = session.settings;
    this.remembered =
      config.mode === 'bypass' ? forBypass(learned, frozen?.store.frozen, config.css) : learned;
    this.groundwork = await prepare(compilation, this.remembered, {
      keepUnused: session.keepsUnused,
      packages: this.packages,
      roots: frozen?.roots ?? [],
      candidates: frozen ? undefined : sharing.candidates,
    });
  }

  /** Observes the module graph, plans the bundles, and sets webpack on the way to making them. */
  decide(): void {
    const { compilation, session, groundwork, remembered, sharing } = this;
    if (!groundwork || !sharing) return;
    this.groundwork = undefined;
    dropProblemsOfRevived(compilation, groundwork.revived);
    this.decision = this.reporting(
      () =>
        new Decision(compilation, session, {
          groundwork,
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
    if (isStateLost) this.warn(problems.stateLost(stateFile, build));
    else if (isStateMissing) this.warn(problems.stateMissing(stateFile, build));
    const isStale = Boolean(this.pass.frozen?.staleness.length);
    if (compilation.errors.length === 0 && !isStale) {
      this.patches = await Patches.emit(compilation, session);
    }
    const manifest = this.emitManifest(decision);

    const { files, fingerprints } = measureBundles(compilation, bundles);
    if (hasHotUpdates(compilation))
      session.hotBundleNames = new Set(bundles.map(({ name }) => name));
    this.snapshot = { record: decision.toRecord(), fingerprints };
    const isEmitted =
      compilation.errors.length === 0 || compilation.options.optimization.emitOnErrors;
    if (!isEmitted || isStale) return;
    const outcome = this.outcomeOf(decision, files, this.snapshot, isStateLost || isStateMissing);
    this.log(decision, outcome);
    this.share(decision, sharing);
    this.announceReporter();

    const { frozen } = this.pass;
    const dossier = new Dossier(compilation, { decision, outcome, manifest, sharing, frozen });
    this.dossier = dossier;
    const { errand, config } = session;
    const { report } = config;
    if (report && !errand)
      this.writeReport = this.reporting(() => emitReport(compilation, dossier.report, report));
    if (errand) errand.findings = { ...dossier.findings, record: this.record };
  }

  /** Call it after other plugins may have changed files. */
  checkPatches(): void {
    const { manifest } = this.session.config;
    if (!this.patches?.dropOutdated() || !this.decision || !manifest) return;
    this.compilation.deleteAsset(manifest);
    this.emitManifest(this.decision);
  }

  /** Call it before the files are written. */
  prepareFacts(): void {
    if (this.session.isRelease) this.dossier?.prepare();
  }

  /** Call it only after a build without errors. */
  async saveFacts(): Promise<void> {
    const { compilation, session, dossier } = this;
    if (session.isRelease) await dossier?.save();
    const errand = errandOf(compilation.compiler);
    if (errand?.job === 'report' || errand?.job === 'build') errand.facts = dossier?.facts;
  }

  /** Call it once the files are written. */
  saveBesideOutput(): void {
    this.reporting(() => this.writeReport?.());
    if (this.compilation.errors.length === 0) this.reporting(() => this.patches?.save());
  }

  /** Call it only after a build without errors. */
  save(): void {
    const { session, snapshot, record, sharing } = this;
    if (snapshot && !session.errand) session.rememberBuild(snapshot);
    if (!record || !sharing || !session.savesState) return;

    const { stateFile, build } = session.config;
    let behind: string[] = [];
    const isSaved = this.reporting(() =>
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
  private share(decision: Decision, sharing: Sharing): void {
    const { compilation, session, settings } = this;
    const { observation, plan } = decision;
    if (observation.site.pages.length === 0 && !sharing.own) return;
    const made: Made = { compilation, observation, plan, settings };
    if (session.savesState || session.errand) {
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
    if (inBytes.length > 0) this.warn(problems.notShared(build, inBytes));
    if (inAddress.length > 0) this.say(notes.otherAddress(inAddress));
  }

  private announceReporter(): void {
    const { compilation, session, reporter } = this;
    const { collect, storeDir } = session.config;
    if (collect && !reporter && process.env.WEBPACK_SERVE) this.say(notes.notCollecting());
    if (!reporter || session.errand) return;
    this.say(notes.collecting(reporter.url));
    const folder = new BrowsingFolder(storeDir);
    this.reporting(() => folder.writeRoster(reporter.roster, compilation.options.mode));
  }

  /** Returns it, even if it is not wanted as a file. */
  private emitManifest({ bundles, layout }: Decision): Manifest {
    const { compilation, session, patches } = this;
    const { manifest: file } = session.config;
    const multilingual = multilingualEntries(compilation, layout);
    const manifest = createManifest(compilation, {
      bundles,
      multilingual,
      patches: patches?.listing,
    });
    if (file) this.reporting(() => emitManifest(compilation, manifest, file));
    return manifest;
  }

  /** Development calls for other bundles than the state has. */
  private get learned(): BuildRecord | undefined {
    return this.session.isDevelopment ? undefined : this.remembered;
  }

  private outcomeOf(
    decision: Decision,
    files: BundleFile[],
    now: Snapshot,
    lacksState: boolean,
  ): Outcome {
    const { session, learned } = this;
    const { observation, plan, styles = { unsupported: [] } } = decision;
    const last = session.lastBuild(hasHotUpdates(this.compilation));
    return {
      site: observation.site,
      plan,
      styles,
      files,
      before: lacksState ? undefined : (last ?? (learned && { record: learned })),
      now,
      config: session.config,
      sourceOf: sourceReader(observation),
      store: this.pass.frozen?.status,
      lacksState,
      isForVisitors: !session.isDevelopment,
    };
  }

  private log(decision: Decision, outcome: Outcome): void {
    const { session, learned, sharing } = this;
    const { config, now } = outcome;
    const log = describeBuild(outcome);
    const chosen = (['mode', 'profile'] as const)
      .filter((field) => config.origins[field] === 'choice' && !session.errand)
      .map((field) => `${field} to '${config[field]}'`);
    if (chosen.length > 0) log.say(notes.chosen(chosen, session.stateName));
    if (decision.lacksServerSelect) log.say(notes.noServerSelect());
    if (
      config.mode === 'manual' &&
      learned &&
      !isDeepStrictEqual(bundlesIn(learned), bundlesIn(now.record))
    ) {
      log.say(notes.stateIsBehind(session.stateName));
    }
    if (this.pass.frozen?.isBehind(sharing?.learned))
      log.say(notes.storeIsBehind(session.stateName));
    const logger = this.compilation.getLogger(PLUGIN_NAME);
    const logs = this.patches ? [log, this.patches.log] : [log];
    for (const line of logs.flatMap(({ summary }) => summary)) logger.info(line);
    for (const line of logs.flatMap(({ details }) => details)) logger.log(line);
  }

  private reporting<T>(step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      // The files are good even if the state or the release cannot be saved.
      if (error.code.endsWith('_UNWRITABLE')) this.warn(error);
      else this.compilation.errors.push(error);
      return undefined;
    }
  }

  private say(line: string): void {
    this.compilation.getLogger(PLUGIN_NAME).info(line);
  }

  private warn(problem: Problem): void {
    this.compilation.warnings.push(problem);
  }
}
