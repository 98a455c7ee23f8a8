import type { Configuration, Stats } from 'webpack';
import { REBUILD } from '../errand';
import { resolveOptions } from '../options/resolve';
import type { Mode } from '../options/types';
import { problems } from '../problems';
import { printable } from '../report/words';
import { withChoices } from '../state/chosen';
import { print, type Command, type Terminal } from './command';
import {
  createCompiler,
  errorsOf,
  logOf,
  pluginIn,
  runWithoutOutput,
  withoutAnnouncers,
} from './compilers';
import { CONFIG_FLAGS, readConfigs } from './configs';

export const rebuild: Command = {
  summary: 'Make the frozen bundles again, and leave the output alone',
  flags: CONFIG_FLAGS,

  async run(given, terminal) {
    const configs = chooseConfigs(await readConfigs(given, terminal), terminal);
    terminal.env.CORE_LIBRARY_MODE = 'bypass';
    let exitCode = 0;
    for (const [index, config] of configs.entries()) {
      if (configs.length > 1)
        terminal.stdout.write(`${printable(config.name ?? `config ${index + 1}`)}:\n`);
      const compiler = createCompiler({ ...withoutAnnouncers(config), cache: false }, terminal);
      Object.assign(compiler, { [REBUILD]: true });
      if (!report(await runWithoutOutput(compiler), terminal)) exitCode = 1;
    }
    return exitCode;
  },
};

/** Those in bypass mode. If there is none, the build must be setting CORE_LIBRARY_MODE. */
function chooseConfigs(configs: Configuration[], terminal: Terminal): Configuration[] {
  const isForced = terminal.env.CORE_LIBRARY_MODE?.trim() === 'bypass';
  const modeOf = (config: Configuration): Mode => {
    const plugin = pluginIn(config);
    if (!plugin) return 'off';
    const { context = terminal.cwd(), name: configName } = config;
    const modeVariable = isForced ? 'bypass' : undefined;
    return withChoices(resolveOptions(plugin.options ?? {}, { context, configName, modeVariable }))
      .mode;
  };
  const frozen = configs.filter((config) => modeOf(config) === 'bypass');
  const chosen = frozen.length > 0 ? frozen : configs.filter((config) => modeOf(config) !== 'off');
  if (chosen.length === 0) throw problems.configLacksPlugin();
  return chosen;
}

function report(stats: Stats, { stdout, stderr }: Terminal): boolean {
  if (stats.hasErrors()) {
    stderr.write(`${errorsOf(stats)}\n\nThe frozen bundles were left as they were.\n`);
    return false;
  }
  print(stdout, logOf(stats));
  const warnings = stats.toString({ all: false, warnings: true, colors: false });
  if (warnings) stderr.write(`${warnings}\n`);
  return true;
}
