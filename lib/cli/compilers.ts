/** Runs the project's own webpack for a command. */
import type { Compiler, Configuration, Stats } from 'webpack';
import { loadPackage } from '../basics/project-packages';
import { sendOn, type Errand } from '../errand';
import type { Config, Options } from '../options/types';
import { problems } from '../problems';
import { type Findings } from '../report/findings';
import { PLUGIN_NAME } from '../webpack/name';
import { fileGiven, type Flag, type Given, type Terminal } from './command';
import { readConfigs } from './configs';

export const STATE_FLAG: Record<string, Flag> = {
  state: { value: 'FILE', help: "The state. Default: the config's" },
};

export const stateGiven = (given: Given, terminal: Terminal): string | undefined =>
  fileGiven('state', given, terminal);

export const pluginIn = ({ plugins = [] }: Configuration): { options?: Options } | undefined =>
  plugins.find((each) => each && each.constructor.name === PLUGIN_NAME) as object | undefined;

export function createCompiler(config: Configuration, terminal: Terminal): Compiler {
  const webpack = loadPackage<(config: Configuration) => Compiler>('webpack', terminal.cwd());
  if (!webpack) throw problems.packageMissing('webpack');
  return webpack({ ...config, watch: false, dependencies: undefined });
}

/**
 * These tell of a build even if webpack emits nothing. The first three would leave the server with
 * a list of files that do not exist.
 */
const ANNOUNCERS = new Set([
  'BundleTrackerPlugin',
  'WebpackAssetsManifest',
  'WebpackManifestPlugin',
  'BundleAnalyzerPlugin',
  'FriendlyErrorsWebpackPlugin',
]);

/** For a build that must write nothing. */
export const withoutAnnouncers = (config: Configuration): Configuration => ({
  ...config,
  plugins: config.plugins?.filter((each) => !each || !ANNOUNCERS.has(each.constructor.name)),
});

export function runWithoutOutput(compiler: Compiler): Promise<Stats> {
  compiler.hooks.shouldEmit.tap({ name: PLUGIN_NAME, stage: -1 }, () => false);
  return runCompiler(compiler);
}

export function runCompiler(compiler: Compiler): Promise<Stats> {
  return new Promise((resolve, reject) => {
    compiler.run((error, stats) =>
      compiler.close(() =>
        stats ? resolve(stats) : reject(error ?? new Error('webpack gave no result')),
      ),
    );
  });
}

export function logOf(stats: Stats): string[] {
  const { logging } = stats.toJson({ all: false, logging: 'info' });
  return (logging?.[PLUGIN_NAME]?.entries ?? []).map(({ message }) => message ?? '');
}

export const errorsOf = (stats: Stats): string =>
  stats.toString({ all: false, errors: true, moduleTrace: true, colors: false });

/** A config that has the plugin switched on, ready to run. */
export interface Hired {
  compiler: Compiler;
  config: Config;
  errand: Errand;
}

export async function hire(job: Errand['job'], given: Given, terminal: Terminal): Promise<Hired[]> {
  const configs = (await readConfigs(given, terminal)).filter(pluginIn);
  const hired = (job === 'build' ? configs : configs.map(withoutAnnouncers)).flatMap((each) => {
    const errand: Errand = { job, stateFile: stateGiven(given, terminal) };
    const plugins = [sendOn(errand), ...(each.plugins ?? [])];
    const compiler = createCompiler(
      { ...each, plugins, cache: job === 'build' && each.cache },
      terminal,
    );
    const { config } = errand;
    return config && config.mode !== 'off' ? { compiler, config, errand } : [];
  });
  if (hired.length === 0) throw problems.configLacksPlugin();
  const unfit =
    job !== 'describe' &&
    job !== 'report' &&
    hired.find((each) => each.compiler.options.mode === 'development');
  if (unfit) throw problems.developmentConfig(unfit.config.build);
  return hired;
}

/** Builds, and prints the plugin's warnings. If the build fails, it prints why and returns nothing. */
export async function findOut(
  { compiler, errand }: Hired,
  { stderr }: Terminal,
): Promise<Findings | undefined> {
  const stats = await runWithoutOutput(compiler);
  for (const { name, message } of stats.compilation.warnings) {
    if (name === 'CoreLibraryError') stderr.write(`${message}\n`);
  }
  if (!stats.hasErrors()) return errand.findings;
  stderr.write(`${errorsOf(stats)}\n`);
  return undefined;
}

export function onlyStateOf(hired: Hired[]): string {
  const [file = '', ...others] = new Set(hired.map(({ config }) => config.stateFile));
  if (others.length > 0) throw problems.severalStates([file, ...others]);
  return file;
}
