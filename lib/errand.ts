/** How the command has a compiler work for it. The two may be different copies of this package. */
import type { Compiler } from 'webpack';
import type { Config } from './options/types';
import type { BuildRecord } from './state/types';

const ERRAND = Symbol.for('core-library-webpack-plugin errand');

/** A compiler on an errand writes nothing, and leaves its findings here. */
export interface Errand {
  /**
   * `check` learns, `weigh` builds from the state as it is, `prune` keeps nothing unused, and
   * `replan` learns as if no visitor held a file.
   */
  job: 'check' | 'weigh' | 'prune' | 'replan' | 'describe';
  /** Replaces the option. */
  stateFile?: string;
  /** Set when the plugin is applied. */
  config?: Config;
  findings?: Findings;
}

export interface Findings {
  /** What the build would save. Absent if it has no page. */
  record?: BuildRecord;
  entries: string[];
  /** What each page loads at start. Sizes are gzipped. */
  pages: { name: string; bytes: number; requests: number }[];
  bundles: { name: string; bytes: number }[];
}

export const errandOf = (compiler: Compiler): Errand | undefined =>
  (compiler as { [ERRAND]?: Errand })[ERRAND];

/** A plugin to list before all others. */
export const sendOn = (errand: Errand): { apply(compiler: Compiler): void } => ({
  apply: (compiler) => void Object.assign(compiler, { [ERRAND]: errand }),
});

export function configFor(errand: Errand | undefined, config: Config): Config {
  if (!errand) return config;
  const { job } = errand;
  const learns =
    job === 'check' || job === 'replan' || (job === 'prune' && config.mode === 'learn');
  return (errand.config = {
    ...config,
    mode: config.mode === 'off' ? 'off' : learns ? 'learn' : 'manual',
    stateFile: errand.stateFile ?? config.stateFile,
  });
}
