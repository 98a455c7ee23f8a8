/** How a command asks a compiler for something, and gets the answer. */
import type { Compiler } from 'webpack';
import type { CheckResult } from '../report/commands/check-result';
import type { BuildStats } from '../report/stats';
import type { Config } from '../shared/options/types';
import { withChoices } from '../state/chosen';
import { modeFor, type CliJob } from './policy';

/** Registered, since the command and the plugin may be different copies of this package. */
const CLI_REQUEST = Symbol.for('core-library-webpack-plugin request');

export interface CliRequest {
  job: CliJob;
  /** Replaces the option. */
  stateFile?: string;
  /** The plugin sets this when it is applied, and the others when it has built. */
  config?: Config;
  checkResult?: CheckResult;
  stats?: BuildStats;
}

export const cliRequestOf = (compiler: Compiler): CliRequest | undefined =>
  (compiler as { [CLI_REQUEST]?: CliRequest })[CLI_REQUEST];

/** Gives a plugin to list before all others. */
export const attachRequest = (request: CliRequest): { apply(compiler: Compiler): void } => ({
  apply: (compiler) => void Object.assign(compiler, { [CLI_REQUEST]: request }),
});

/** The options, with the choices in the state and what a command changes. */
export function configFor(request: CliRequest | undefined, given: Config): Config {
  const config = withChoices({ ...given, stateFile: request?.stateFile ?? given.stateFile });
  return request
    ? (request.config = { ...config, mode: modeFor(request.job, config.mode) })
    : config;
}
