/** Runs the project's own webpack for a command. */
import path from 'node:path';
import type { Compiler, Configuration, Stats } from 'webpack';
import { loadPackage } from '../shared/project-packages';
import { sendOn, type Errand } from '../pipeline/cli-request';
import type { Config, Options } from '../shared/options/types';
import { problems } from '../shared/errors';
import { type Findings } from '../report/commands/check-result';
import { PLUGIN_NAME } from '../shared/plugin-name';
import { fileGiven, type Flag, type Given, type Terminal } from './command';
import { readConfigs } from './configs';
import { protectFiles } from './protect';

export const STATE_FLAG: Record<string, Flag> = {
  state: { value: 'FILE', help: "The state. Default: the config's" },
};

/** For the help of each command that runs a config. */
export const OTHERS_WRITES = [
  "What plugins change through Node's fs is undone. What a program or a thread",
  'that they start changes, stays.',
];

export const stateGiven = (given: Given, terminal: Terminal): string | undefined =>
  fileGiven('state', given, terminal);

export const pluginIn = ({ plugins = [] }: Configuration): { options?: Options } | undefined =>
  plugins.find((each) => each && each.constructor.name === PLUGIN_NAME) as object | undefined;

export function createCompiler(config: Configuration, terminal: Terminal): Compiler {
  const name = terminal.env.WEBPACK_PACKAGE || 'webpack';
  const webpack = loadPackage<(config: Configuration) => Compiler>(name, terminal.cwd());
  if (!webpack) throw problems.packageMissing(name);
  return webpack({ ...config, watch: false, dependencies: undefined });
}

/**
 * These rewrite the list of files that a running server reads, which is seldom in the output folder.
 * Until it was put back, the server would have no list, or one of files that do not exist.
 */
const ANNOUNCERS = new Set([
  'BundleTrackerPlugin',
  'WebpackAssetsManifest',
  'WebpackManifestPlugin',
]);

/** For builds that must leave no change. Call `protectFiles` before the configs are read. */
export function withoutWriting(configs: Configuration[], terminal: Terminal): Configuration[] {
  const folder = terminal.cwd();
  return configs.map((config) => {
    const { context = folder, output, plugins } = config;
    // The name may end in a hash.
    const target = path.resolve(folder, output?.path ?? 'dist').replace(/[^\\/]*\[\w*hash.*/s, '');
    protectFiles(terminal).addOutput(path.resolve(target), context);
    // They stay listed, since the plugin reads from them how templates link files.
    const kept = plugins?.map((each) =>
      each && ANNOUNCERS.has(each.constructor.name)
        ? (Object.create(each, { apply: { value: () => undefined } }) as typeof each)
        : each,
    );
    return { ...config, plugins: kept, cache: false };
  });
}

/** For other plugins the build ends before `emit`. At `done` they would read, announce or deploy its files. */
export function runWithoutOutput(compiler: Compiler): Promise<Stats> {
  for (const hook of [compiler.hooks.done, compiler.hooks.afterDone]) {
    hook.intercept({
      register: (tap) =>
        tap.name.startsWith(PLUGIN_NAME) ? tap : { ...tap, type: 'sync', fn: () => undefined },
    });
  }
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

const SAVE_THE_STATE: Errand['job'][] = ['describe', 'prune', 'replan'];

export async function hire(job: Errand['job'], given: Given, terminal: Terminal): Promise<Hired[]> {
  const protection = job === 'build' ? undefined : protectFiles(terminal);
  const configs = (await readConfigs(given, terminal)).filter(pluginIn);
  const hired = (protection ? withoutWriting(configs, terminal) : configs).flatMap((each) => {
    const errand: Errand = { job, stateFile: stateGiven(given, terminal) };
    const plugins = [sendOn(errand), ...(each.plugins ?? [])];
    const compiler = createCompiler({ ...each, plugins }, terminal);
    const { config } = errand;
    if (config && SAVE_THE_STATE.includes(job)) protection?.allow(config.stateFile);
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
