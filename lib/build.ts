import { isDeepStrictEqual } from 'node:util';
import type { Compilation } from 'webpack';
import { applyLayout } from './apply';
import type { Claims } from './apply/cache-groups';
import { toLayout } from './apply/layout';
import { emitManifest } from './emit/manifest';
import { measureBundles } from './emit/measure';
import { observe, prepare, type Groundwork } from './observe';
import { dropProblemsOfRevived } from './observe/remembered';
import { planBundles } from './plan';
import { checkEntryNames } from './plan/pages';
import { settingsOf, toRecord } from './plan/record';
import type { Site } from './plan/site';
import type { Plan } from './plan/types';
import { Problem, problems } from './problems';
import { describeBuild, notes, type BundleFile } from './report/log';
import type { Snapshot } from './report/snapshot';
import type { Session } from './session';
import { readState, saveRecord } from './state/file';
import type { BuildRecord } from './state/types';
import { hasHotUpdates, withConstantsInlined } from './webpack/internals';
import { PLUGIN_NAME } from './webpack/name';

interface Decision {
  site: Site;
  plan: Plan;
  record: BuildRecord;
  claims: Claims;
}

/**
 * The plugin's part in one compilation. Each step needs the one before, so after an error the rest
 * do nothing, and webpack builds what it would without the plugin.
 */
export class Build {
  private remembered?: BuildRecord;
  /** The names in the state, if this build's is not among them. */
  private otherBuilds?: string[];
  private groundwork?: Groundwork;
  private decision?: Decision;
  private snapshot?: Snapshot;

  constructor(
    private readonly compilation: Compilation,
    private readonly session: Session,
  ) {}

  get claims(): Claims | undefined {
    return this.decision?.claims;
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
    this.remembered = state.get(config.build);
    if (!this.remembered && state.size > 0 && session.savesState)
      this.otherBuilds = [...state.keys()];
    const hasRules = config.rules.some(({ group }) => group);
    if (config.mode === 'manual' && !this.remembered && !hasRules) {
      this.warn(problems.stateMissing(config.stateFile, config.build));
    }
    this.groundwork = await prepare(compilation, this.remembered, !session.isDevelopment);
  }

  /** Observes the module graph, plans the bundles, and sets webpack on the way to making them. */
  decide(): void {
    const { groundwork } = this;
    if (!groundwork) return;
    this.groundwork = undefined;
    dropProblemsOfRevived(this.compilation, groundwork.revived);
    this.decision = this.reporting(() => this.planAndApply(groundwork));
  }

  /** Writes the manifest and the log. */
  emit(): void {
    if (!this.decision) return;
    const { compilation, session } = this;
    const { record, claims } = this.decision;
    const { manifest } = session.config;
    if (manifest) this.reporting(() => emitManifest(compilation, claims.layout.bundles, manifest));

    const { files, fingerprints } = measureBundles(compilation, claims.layout);
    if (hasHotUpdates(compilation)) session.hotBundleNames = new Set(fingerprints.bundles.keys());
    this.snapshot = { record, fingerprints };
    const isEmitted =
      compilation.errors.length === 0 || compilation.options.optimization.emitOnErrors;
    if (isEmitted) this.log(this.decision, files, this.snapshot);
  }

  /** Call it only after a build without errors. */
  save(): void {
    const { session, snapshot, decision } = this;
    if (!snapshot || !decision) return;
    session.rememberBuild(snapshot);
    if (!session.savesState || (decision.site.pages.length === 0 && !this.remembered)) return;

    const { stateFile, build } = session.config;
    if (this.reporting(() => saveRecord(stateFile, build, snapshot.record))) {
      this.compilation.getLogger(PLUGIN_NAME).info(notes.saved(session.stateName));
    }
  }

  private planAndApply(groundwork: Groundwork): Decision {
    const { compilation, session, remembered } = this;
    const { config, isDevelopment, chunkIdSuffix } = session;
    checkEntryNames([...compilation.entries.keys()], config);
    const settings = settingsOf(config);

    const { observation, plan } = withConstantsInlined(compilation, () => {
      const observed = observe(compilation, config, groundwork);
      const planned = planBundles(observed.site, {
        mode: config.mode === 'manual' ? 'manual' : 'learn',
        settings,
        remembered,
        keepUnused: !isDevelopment,
        allowedNames: session.hotBundleNames,
      });
      return { observation: observed, plan: planned };
    });

    const layout = toLayout(plan, observation);
    const claims = applyLayout(compilation, layout, { stable: !isDevelopment, chunkIdSuffix });
    const { site } = observation;
    // Manual mode goes by the settings that the state was learned with.
    const shapedBy = config.mode === 'manual' ? (remembered?.settings ?? settings) : settings;
    return { site, plan, claims, record: toRecord(plan.bundles, site, shapedBy) };
  }

  private log({ site, plan }: Decision, files: BundleFile[], now: Snapshot): void {
    const { session, remembered, otherBuilds } = this;
    const { mode, build } = session.config;
    const learned = session.isDevelopment ? undefined : remembered;
    const before = session.lastBuild ?? (learned && { record: learned });
    const { summary, details } = describeBuild({ site, plan, files, before, now });
    if (otherBuilds && files.length > 0) summary.push(notes.firstOfItsName(build, otherBuilds));
    if (mode === 'manual' && learned && !isDeepStrictEqual(learned.bundles, now.record.bundles)) {
      summary.push(notes.stateIsBehind(session.stateName));
    }
    const logger = this.compilation.getLogger(PLUGIN_NAME);
    for (const line of summary) logger.info(line);
    for (const line of details) logger.log(line);
  }

  private reporting<T>(step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      // The files are good even if the state cannot be saved.
      if (error.code === 'CORE_LIBRARY_STATE_UNWRITABLE') this.warn(error);
      else this.compilation.errors.push(error);
      return undefined;
    }
  }

  private warn(problem: Problem): void {
    this.compilation.warnings.push(problem);
  }
}
