import type { Compiler, Configuration, Stats } from 'webpack';
import { REBUILD } from '../bypass/request';
import type { Options } from '../options/types';
import { problems } from '../problems';
import { loadPackage } from '../project-packages';
import { printable } from '../report/words';
import { PLUGIN_NAME } from '../webpack/name';
import type { Command, Terminal } from './command';
import { CONFIG_FLAGS, readConfigs } from './configs';

export const rebuild: Command = {
  summary: 'Make the frozen bundles again, and leave the output alone',
  flags: CONFIG_FLAGS,

  async run(given, terminal) {
    const configs = chooseConfigs(await readConfigs(given, terminal), terminal);
    // The project's own copy, which its builds use.
    const webpack = loadPackage<(config: Configuration) => Compiler>('webpack', terminal.cwd());
    if (!webpack) throw problems.packageMissing('webpack');
    terminal.env.CORE_LIBRARY_MODE = 'bypass';
    let exitCode = 0;
    for (const [index, config] of configs.entries()) {
      if (configs.length > 1)
        terminal.stdout.write(`${printable(config.name ?? `config ${index + 1}`)}:\n`);
      const compiler = webpack({ ...config, cache: false, watch: false, dependencies: undefined });
      if (!report(await freeze(compiler), terminal)) exitCode = 1;
    }
    return exitCode;
  },
};

/** Those in bypass mode. If there is none, the build must be setting CORE_LIBRARY_MODE. */
function chooseConfigs(configs: Configuration[], { env }: Terminal): Configuration[] {
  const modeOf = ({ plugins = [] }: Configuration): string => {
    const plugin = plugins.find((each) => each && each.constructor.name === PLUGIN_NAME);
    if (!plugin) return 'off';
    return env.CORE_LIBRARY_MODE?.trim() === 'bypass'
      ? 'bypass'
      : ((plugin as { options?: Options }).options?.mode ?? 'learn');
  };
  const frozen = configs.filter((config) => modeOf(config) === 'bypass');
  const chosen = frozen.length > 0 ? frozen : configs.filter((config) => modeOf(config) !== 'off');
  if (chosen.length === 0) throw problems.configLacksPlugin();
  return chosen;
}

function freeze(compiler: Compiler): Promise<Stats> {
  Object.assign(compiler, { [REBUILD]: true });
  compiler.hooks.shouldEmit.tap({ name: PLUGIN_NAME, stage: -1 }, () => false);
  return new Promise((resolve, reject) => {
    compiler.run((error, stats) =>
      compiler.close(() =>
        stats ? resolve(stats) : reject(error ?? new Error('webpack gave no result')),
      ),
    );
  });
}

function report(stats: Stats, { stdout, stderr }: Terminal): boolean {
  if (stats.hasErrors()) {
    const errors = stats.toString({ all: false, errors: true, moduleTrace: true, colors: false });
    stderr.write(`${errors}\n\nThe frozen bundles were left as they were.\n`);
    return false;
  }
  const { logging } = stats.toJson({ all: false, logging: 'info' });
  for (const { message } of logging?.[PLUGIN_NAME]?.entries ?? []) stdout.write(`${message}\n`);
  const warnings = stats.toString({ all: false, warnings: true, colors: false });
  if (warnings) stderr.write(`${warnings}\n`);
  return true;
}
