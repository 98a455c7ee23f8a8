import { isDeepStrictEqual } from 'node:util';
import type { Compilation } from 'webpack';
import type { FrozenBuild } from './bypass/frozen-build';
import type { Decision } from './decision';
import { Dossier } from './dossier';
import { emitReport } from './emit/report';
import { errandOf } from './errand';
import type { Manifest } from './manifest';
import type { FileType } from './names/file-types';
import { sourceReader } from './observe';
import { adviceOnContexts } from './report/languages';
import type { Log } from './report/lines';
import { describeBuild, notes, type Outcome } from './report/log';
import { bundlesIn } from './report/snapshot';
import type { Session } from './session';
import type { Sharing } from './sharing';
import type { BuildRecord } from './state/types';
import { hasHotUpdates } from './webpack/internals';
import { PLUGIN_NAME } from './webpack/name';

interface Made extends Pick<Outcome, 'files' | 'now' | 'lacksState'> {
  decision: Decision;
  manifest: Manifest;
  sharing: Sharing;
  frozen: FrozenBuild | undefined;
}

/** What one compilation tells people: the log and the report. Make it before the files are written. */
export class Reporting {
  readonly dossier: Dossier;
  private readonly outcome: Outcome;
  /** Nothing in development, which calls for other bundles than the state has. */
  private readonly learned?: BuildRecord;
  private write?: () => void;

  constructor(
    private readonly compilation: Compilation,
    private readonly session: Session,
    private readonly made: Made,
  ) {
    const { decision, frozen, files, now, lacksState } = made;
    const { observation, plan, styles = { unsupported: [] } } = decision;
    const learned = (this.learned = session.isDevelopment ? undefined : decision.remembered);
    const last = session.lastBuild(hasHotUpdates(compilation));
    this.outcome = {
      ...{ plan, styles, files, now, lacksState },
      site: observation.site,
      before: lacksState ? undefined : (last ?? (learned && { record: learned })),
      config: session.config,
      languageAdvice: adviceOnContexts(observation.site.modules, plan, sourceReader(observation)),
      store: frozen?.status,
      isForVisitors: !session.isDevelopment,
    };
    this.dossier = new Dossier(compilation, { ...made, outcome: this.outcome });
  }

  log(ofPatches: Log | undefined): void {
    const { session, learned, outcome } = this;
    const { decision, frozen, sharing } = this.made;
    const { config, now } = outcome;
    const log = describeBuild(outcome);
    const chosen = (['mode', 'profile'] as const)
      .filter((field) => config.origins[field] === 'choice' && !session.errand)
      .map((field) => `${field} to '${config[field]}'`);
    if (chosen.length > 0) log.say(notes.chosen(chosen, session.stateName));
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
    const { config, errand } = this.session;
    if (config.report && !errand)
      this.write = emitReport(this.compilation, this.dossier.report, config.report);
  }

  writeOutside(): void {
    this.write?.();
  }

  /** Call it once it is known that this compilation's files are the ones to be written. */
  prepareFacts(): void {
    if (this.session.isRelease) this.dossier.prepare();
  }

  /** Call it only after a build without errors. */
  async saveFacts(): Promise<void> {
    if (this.session.isRelease) await this.dossier.save();
    const errand = errandOf(this.compilation.compiler);
    if (errand?.job === 'report' || errand?.job === 'build') errand.facts = this.dossier.facts;
  }

  /** Names the entries for which a hand-written template lacks a bundle that the last build did not have. */
  private warnTemplates(log: Log): void {
    const { before, files } = this.outcome;
    const { decision, manifest } = this.made;
    const known = before && bundlesIn(before.record);
    const added = new Set(files.flatMap(({ label, file }) => (known?.has(label) ? [] : file)));
    const needing = (names: string[], type: FileType): string[] =>
      names.filter((name) => manifest.entries[name]?.[type].some((file) => added.has(file)));
    const scripts = needing(decision.oneFileEntries, 'js');
    if (scripts.length > 0) log.list(notes.noLongerOneFile, scripts);
    const sheets = needing(Object.keys(manifest.entries), 'css');
    if (sheets.length > 0) log.list(notes.stylesMoved, sheets);
  }
}
