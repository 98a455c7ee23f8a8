import { isDeepStrictEqual } from 'node:util';
import type { Compilation } from 'webpack';
import { copiesIn } from '../bundler/webpack/output/chunk-files';
import type { FrozenBuild } from '../features/freeze/use/frozen-build';
import type { Decision } from './decision';
import { StatsCollector } from '../features/report/stats-collector';
import { emitReport } from '../features/report/emit';
import { cliRequestOf } from './cli-request';
import { filesOfBundles, type Manifest } from '../shared/manifest';
import { sourceReader } from '../bundler/webpack/graph';
import { LIBRARY_BUNDLE } from '../plan/shared-vendor';
import { editNotes } from '../report/log/other-plugins';
import { adviceOnContexts } from '../features/locales/log';
import type { Log } from '../shared/log';
import { describeBuild, notes, type BuildOutcome } from '../report/log';
import { bundlesIn } from '../report/log/snapshot';
import type { CompilerState } from './compiler-state';
import type { OtherBuilds } from './other-builds';
import type { BuildRecord } from '../state/types';
import { hasHotUpdates } from '../bundler/webpack/internals';
import { PLUGIN_NAME } from '../shared/plugin-name';

interface Made extends Pick<BuildOutcome, 'files' | 'now' | 'lacksState'> {
  decision: Decision;
  manifest: Manifest;
  sharing: OtherBuilds;
  frozen: FrozenBuild | undefined;
}

/** What one compilation tells people: the log and the report. Make it before the files are written. */
export class Reporting {
  readonly statsCollector: StatsCollector;
  private readonly outcome: BuildOutcome;
  /** Nothing in development, which calls for other bundles than the state has. */
  private readonly learned?: BuildRecord;
  private write?: () => void;

  constructor(
    private readonly compilation: Compilation,
    private readonly session: CompilerState,
    private readonly made: Made,
  ) {
    const { decision, frozen, files, now, lacksState } = made;
    const { graph, plan, styles = { unsupported: [] } } = decision;
    const learned = (this.learned = session.isDevelopment ? undefined : decision.remembered);
    const last = session.lastBuild(hasHotUpdates(compilation));
    // What was learned has the other builds' library file, which this one may never have used.
    const { own } = made.sharing;
    const isApart =
      own && !frozen && [own, now.record].every((each) => !bundlesIn(each).has(LIBRARY_BUNDLE));
    this.outcome = {
      ...{ plan, styles, files, now, lacksState },
      site: graph.site,
      before: lacksState ? undefined : (last ?? (learned && { record: isApart ? own : learned })),
      config: session.config,
      languageAdvice: adviceOnContexts(graph.site.modules, plan, sourceReader(graph)),
      store: frozen?.status,
      isForVisitors: !session.isDevelopment,
    };
    this.statsCollector = new StatsCollector(compilation, { ...made, outcome: this.outcome });
  }

  log(ofPatches: Log | undefined): void {
    const { session, learned, outcome } = this;
    const { decision, frozen, sharing } = this.made;
    const { config, now } = outcome;
    const log = describeBuild(outcome);
    const chosen = (['mode', 'profile'] as const)
      .filter((field) => config.origins[field] === 'choice' && !session.cliRequest)
      .map((field) => `${field} to '${config[field]}'`);
    if (chosen.length > 0) log.say(notes.chosen(chosen, session.stateName));
    const wrapped = session.edits.found.get('edited-scripts');
    if (wrapped) log.say(wrapped);
    this.warnTemplates(log);
    if (decision.lacksServerSelect) log.say(notes.noServerSelect());
    const followsState = config.mode === 'manual' && learned;
    if (followsState && !isDeepStrictEqual(bundlesIn(learned), bundlesIn(now.record)))
      log.say(notes.stateIsBehind(session.stateName));
    if (frozen?.isBehind(sharing.learned)) log.say(notes.storeIsBehind(session.stateName));

    const logger = this.compilation.getLogger(PLUGIN_NAME);
    const logs = ofPatches ? [log, ofPatches] : [log];
    for (const line of logs.flatMap(({ summary }) => summary)) logger.info(line);
    for (const line of logs.flatMap(({ details }) => details)) logger.log(line);
  }

  /** For the option `report`. This and `writeOutside` throw a `Problem`. */
  emit(): void {
    const { config, cliRequest } = this.session;
    if (config.report && !cliRequest)
      this.write = emitReport(this.compilation, this.statsCollector.report, config.report);
  }

  writeOutside(): void {
    this.write?.();
  }

  /** Call it once it is known that this compilation's files are the ones to be written. */
  prepareFacts(): void {
    if (this.session.isRelease) this.statsCollector.prepare();
  }

  /** Call it only after a build without errors. */
  async saveFacts(): Promise<void> {
    if (this.session.isRelease) await this.statsCollector.save();
    const cliRequest = cliRequestOf(this.compilation.compiler);
    if (cliRequest?.job === 'report' || cliRequest?.job === 'build')
      cliRequest.stats = this.statsCollector.facts;
  }

  /** Names the entries that have a bundle, and a template that may not list it. */
  private warnTemplates(log: Log): void {
    const { decision, manifest } = this.made;
    const { unknown = [], listedAsOneFile = [], canLookUp } = decision.templates ?? {};
    const bundles = new Set(filesOfBundles(Object.values(manifest.bundles)));
    const entries = [...unknown].filter((name) => {
      const { js = [], css = [] } = manifest.entries[name] ?? {};
      return [...js, ...css].some((file) => bundles.has(file));
    });
    if (entries.length > 0 && !this.session.config.knowsTemplates) {
      const facts = { holdHashes: !canLookUp, mayGiveStrings: listedAsOneFile.length > 0 };
      log.list((names) => notes.templatesUnknown(names, facts), entries);
    }
    if (decision.names?.areAloneInRoot && decision.bundles.some(({ type }) => type === 'js'))
      log.say(notes.bundlesInRoot());
    const copies = [...copiesIn(this.compilation)];
    if (copies.length > 0 && this.session.config.manifest) log.say(editNotes.copies(copies));
  }
}
