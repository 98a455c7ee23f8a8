/** What the page asks about and edits: the build stats, the hits and the state. */
import fs from 'node:fs';
import { reportOnAll } from '../../report/model';
import { predict } from '../../report/model/predict';
import type { Prediction } from '../../report/model/prediction';
import type { UiSnapshot } from '../../report/protocol';
import type { BuildStats } from '../../report/stats';
import { sha256 } from '../../shared/sha256';
import { applyEdits } from '../../state/choose';
import { readState, updateState } from '../../state/file';
import { formatState } from '../../state/format';
import type { Edit, State } from '../../state/types';
import { HitsFolder } from '../../usage/hits/folder';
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
    const hits = this.builds.map(({ options }) => new HitsFolder(options.storeDir).hitsFile);
    const files = [stateFile, ...hits].map((file) => fs.statSync(file, { throwIfNoEntry: false }));
    return sha256(
      JSON.stringify([folder.time, this.builtAt, files.map((each) => [each?.mtimeMs, each?.ino])]),
    );
  }

  get snapshot(): UiSnapshot {
    this.readNewBuilds();
    const { stamp, stateName } = this;
    if (this.known?.stamp === stamp) return this.known;
    const state = readState(this.project.stateFile);
    const report = reportOnAll(this.builds, state);
    return (this.known = { stamp, stateName, stateVersion: versionOf(state), report });
  }

  predict(edits: Edit[]): Prediction[] {
    this.readNewBuilds();
    const state = readState(this.project.stateFile);
    return this.builds.map((stats) => predict(stats, state, edits));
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

  /** Takes them from the build process, since a project with no node_modules has no cache for them. */
  setBuildStats(stats: BuildStats): void {
    this.builds = this.builds.map((each) => (each.build === stats.build ? stats : each));
    this.builtAt = Date.now();
  }

  /** Someone may build in another terminal. */
  private readNewBuilds(): void {
    const { folder } = this.project;
    if (folder.time <= this.builtAt) return;
    this.builtAt = folder.time;
    this.builds = this.builds.map((stats) => folder.read(stats.build) ?? stats);
  }
}
