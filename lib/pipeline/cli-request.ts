/** How the command has a compiler work for it. The two may be different copies of this package. */
import type { Compiler } from 'webpack';
import type { Config } from '../shared/options/types';
import type { BuildStats } from '../report/stats';
import type { CheckResult } from '../report/commands/check-result';
import { withChoices } from '../state/chosen';

const CLI_REQUEST = Symbol.for('core-library-webpack-plugin errand');

/** A compiler on an errand leaves its findings here, and writes nothing unless its job is `build`. */
export interface CliRequest {
  /**
   * `check` learns, `weigh` builds from the state as it is, `prune` keeps nothing unused, and
   * `replan` learns as if no visitor held a file. `report` and `build` keep the config's mode.
   */
  job: 'check' | 'weigh' | 'prune' | 'replan' | 'describe' | 'report' | 'build';
  /** Replaces the option. */
  stateFile?: string;
  /** Set when the plugin is applied. */
  config?: Config;
  checkResult?: CheckResult;
  stats?: BuildStats;
}

export const cliRequestOf = (compiler: Compiler): CliRequest | undefined =>
  (compiler as { [CLI_REQUEST]?: CliRequest })[CLI_REQUEST];

/** A plugin to list before all others. */
export const attachRequest = (cliRequest: CliRequest): { apply(compiler: Compiler): void } => ({
  apply: (compiler) => void Object.assign(compiler, { [CLI_REQUEST]: cliRequest }),
});

export function configFor(cliRequest: CliRequest | undefined, given: Config): Config {
  const config = withChoices({ ...given, stateFile: cliRequest?.stateFile ?? given.stateFile });
  if (!cliRequest) return config;
  const { job } = cliRequest;
  const { mode } = config;
  const learns = job === 'check' || job === 'replan' || (job === 'prune' && mode === 'learn');
  const keepsMode = mode === 'off' || job === 'report' || job === 'build';
  return (cliRequest.config = { ...config, mode: keepsMode ? mode : learns ? 'learn' : 'manual' });
}

/** Set on a compiler by `core-library rebuild`. Registered, so that two copies of the package agree. */
export const REBUILD = Symbol.for('core-library-webpack-plugin rebuild');
