/** What the page asks about and edits: the builds' facts, the hits and the state. */
import fs from 'node:fs';
import { sha256 } from '../../shared/sha256';
import type { BuildStats } from '../../report/stats';
import { reportOnAll } from '../../report/model';
import { predict } from '../../report/model/predict';
import type { Prediction } from '../../report/model/prediction';
import type { UiSnapshot } from '../../report/protocol';
import { applyEdits } from '../../state/choose';
import { readState, updateState } from '../../state/file';
import { formatState } from '../../state/format';
import type { Edit, State } from '../../state/types';
import { BrowsingFolder } from '../../usage/hits/folder';
import type { Project } from '../project';

const versionOf = (state: State): string => sha256(formatState(state));

export class UiSession {
  private builds: BuildStats[];
  private builtAt: number;
  private known?: UiSnapshot;

  constructor(
    private readonly project: Project,
    private readonly stateName: string,
  ) {
    this.builds = project.builds;
    this.builtAt = project.folder.time;
  }

  get stamp(): string {
    const { stateFile, folder } = this.project;
    const hits = this.builds.map(({ options }) => new BrowsingFolder(options.storeDir).hitsFile);
    const files = [stateFile, ...hits].map((file) => fs.statSync(file, { throwIfNoEntry: false }));
    return sha256(
      JSON.stringify([folder.time, this.builtAt, files.map((each) => [each?.mtimeMs, each?.ino])]),
    );
  }

  get snapshot(): UiSnapshot {
    this.takeNewBuilds();
    const { stamp, stateName } = this;
    if (this.known?.stamp === stamp) return this.known;
    const state = readState(this.project.stateFile);
    const report = reportOnAll(this.builds, state);
    return (this.known = { stamp, stateName, stateVersion: versionOf(state), report });
  }

  predict(edits: Edit[]): Prediction[] {
    this.takeNewBuilds();
    const state = readState(this.project.stateFile);
    return this.builds.map((facts) => predict(facts, state, edits));
  }

  /** Returns false, and saves nothing, if the state is no longer that version. */
  save(edits: Edit[], stateVersion: string): boolean {
    const folders = new Map(this.builds.map(({ build, folder }) => [build, folder]));
    let isCurrent = false;
    updateState(this.project.stateFile, (state) => {
      isCurrent = versionOf(state) === stateVersion;
      if (isCurrent) applyEdits(state, edits, folders);
    });
    return isCurrent;
  }

  /** For a project with no node_modules to keep them in. */
  take(facts: BuildStats): void {
    this.builds = this.builds.map((each) => (each.build === facts.build ? facts : each));
    this.builtAt = Date.now();
  }

  /** Someone may build in another terminal. */
  private takeNewBuilds(): void {
    const { folder } = this.project;
    if (folder.time <= this.builtAt) return;
    this.builtAt = folder.time;
    this.builds = this.builds.map((facts) => folder.read(facts.build) ?? facts);
  }
}
