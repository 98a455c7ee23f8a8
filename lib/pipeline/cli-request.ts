/**
 * How a `core-library` command passes a request to the plugin in a compiler, and gets the result.
 */
import type { Compiler } from 'webpack';
import type { CheckResult } from '../report/commands/check-result';
import type { BuildStats } from '../report/stats';
import type { Config } from '../shared/options/types';
import { withChoices } from '../state/chosen';
import { modeFor, type CliJob } from './policy';

/**
 * A registered symbol, since the command and the plugin may be different copies of this package.
 */
const CLI_REQUEST = Symbol.for('core-library-webpack-plugin request');

export interface CliRequest {
  job: CliJob;
  /** Overrides the `stateFile` option. */
  stateFile?: string;
  /** The plugin sets `config` when it is applied, and the fields below when it has built. */
  config?: Config;
  checkResult?: CheckResult;
  stats?: BuildStats;
}

export const cliRequestOf = (compiler: Compiler): CliRequest | undefined =>
  (compiler as { [CLI_REQUEST]?: CliRequest })[CLI_REQUEST];

/** Returns a plugin that must come first in the config's `plugins`. */
export const attachRequest = (request: CliRequest): { apply(compiler: Compiler): void } => ({
  apply: (compiler) => void Object.assign(compiler, { [CLI_REQUEST]: request }),
});

/** The resolved options, plus the choices saved in the state and a command's overrides. */
export function configFor(request: CliRequest | undefined, resolved: Config): Config {
  const config = withChoices({ ...resolved, stateFile: request?.stateFile ?? resolved.stateFile });
  return request
    ? (request.config = { ...config, mode: modeFor(request.job, config.mode) })
    : config;
}
