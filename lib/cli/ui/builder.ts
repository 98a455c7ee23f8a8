/** Builds in a process of its own, so that the config is read anew and the page stays served. */
import { fork, type ChildProcess } from 'node:child_process';
import type { Progress } from '../../report/protocol';
import type { BuildStats } from '../../report/stats';
import type { Given } from '../command';

/** What the process sends. */
export interface BuildMessage extends Partial<Omit<Progress, 'phase'>> {
  stats?: BuildStats;
}

export class Builder {
  progress: Progress | null = null;
  private child?: ChildProcess;

  constructor(
    private readonly given: Given,
    private readonly cwd: string,
    private readonly onBuilt: (stats: BuildStats) => void,
  ) {}

  /** Does nothing while a build runs. */
  start(): void {
    if (this.child) return;
    const progress: Progress = {
      phase: 'running',
      share: 0,
      step: 'reading the config',
      output: '',
    };
    this.progress = progress;
    const child = fork(require.resolve('./build-process'), [JSON.stringify([...this.given])], {
      cwd: this.cwd,
    });
    this.child = child;
    child.on('message', ({ share = 0, step = progress.step, output = '', stats }: BuildMessage) => {
      Object.assign(progress, {
        share: Math.max(share, progress.share),
        step,
        output: progress.output + output,
      });
      if (stats) this.onBuilt(stats);
    });
    child.on('error', ({ message }) => (progress.output += `${message}\n`));
    child.on('close', (code, signal) => {
      this.child = undefined;
      progress.phase = code === 0 ? 'done' : 'failed';
      if (code !== 0)
        progress.output ||= `The build ended with ${signal ?? `code ${code}`}. The terminal may say why.`;
    });
  }

  stop(): void {
    this.child?.kill();
  }
}
