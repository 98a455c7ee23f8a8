import path from 'node:path';
import type { Configuration, Stats } from 'webpack';
import { attachRequest } from '../pipeline/cli-request';
import { pluginErrors } from '../shared/errors';
import { cacheFolder } from '../shared/files/cache-folder';
import { resolveOptions } from '../shared/options/resolve';
import type { Config, Mode } from '../shared/options/types';
import { printable } from '../shared/words';
import { withChoices } from '../state/chosen';
import { frozenListOf } from '../state/store/frozen-list';
import { print, type Command, type Terminal } from './command';
import {
  createCompiler,
  errorsOf,
  FILE_WRITES_NOTE,
  findPlugin,
  logOf,
  runWithoutOutput,
  withoutWriting,
} from './compilers';
import { CONFIG_FLAGS, readConfigs } from './configs';
import { protectFiles } from './protect';

export const rebuild: Command = {
  summary: 'Make the frozen bundles again, and emit no output',
  flags: CONFIG_FLAGS,
  remarks: FILE_WRITES_NOTE,

  async run(given, terminal) {
    const protection = protectFiles(terminal);
    const all = withoutWriting(await readConfigs(given, terminal), terminal);
    const configs = chooseConfigs(all, terminal);
    terminal.env.CORE_LIBRARY_MODE = 'bypass';
    let exitCode = 0;
    for (const [index, config] of configs.entries()) {
      if (configs.length > 1)
        terminal.stdout.write(`${printable(config.name ?? `config ${index + 1}`)}:\n`);
      const { storeDir, stateFile } = optionsOf(config, terminal);
      protection.allow(path.join(storeDir, 'frozen'));
      protection.allow(frozenListOf(stateFile));
      const cache = cacheFolder(config.context ?? terminal.cwd());
      if (cache) protection.allow(cache);
      const plugins = [attachRequest({ job: 'rebuild' }), ...(config.plugins ?? [])];
      const compiler = createCompiler({ ...config, plugins }, terminal);
      if (!printResult(await runWithoutOutput(compiler), terminal)) exitCode = 1;
    }
    return exitCode;
  },
};

function optionsOf(config: Configuration, terminal: Terminal): Config {
  const { context = terminal.cwd(), name: configName } = config;
  const modeVariable = terminal.env.CORE_LIBRARY_MODE?.trim() === 'bypass' ? 'bypass' : undefined;
  return resolveOptions(findPlugin(config)?.options ?? {}, { context, configName, modeVariable });
}

/**
 * The configs in bypass mode. If there is none, the real build must set CORE_LIBRARY_MODE, so every
 * config with the plugin switched on counts.
 */
function chooseConfigs(configs: Configuration[], terminal: Terminal): Configuration[] {
  const modeOf = (config: Configuration): Mode =>
    findPlugin(config) ? withChoices(optionsOf(config, terminal)).mode : 'off';
  const frozen = configs.filter((config) => modeOf(config) === 'bypass');
  const chosen = frozen.length > 0 ? frozen : configs.filter((config) => modeOf(config) !== 'off');
  if (chosen.length === 0) throw pluginErrors.configLacksPlugin();
  return chosen;
}

function printResult(stats: Stats, { stdout, stderr }: Terminal): boolean {
  if (stats.hasErrors()) {
    stderr.write(`${errorsOf(stats)}\n\nThe frozen bundles were left as they were.\n`);
    return false;
  }
  print(stdout, logOf(stats));
  const warnings = stats.toString({ all: false, warnings: true, colors: false });
  if (warnings) stderr.write(`${warnings}\n`);
  return true;
}
