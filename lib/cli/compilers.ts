/** Runs the project's own webpack for a command. */
import path from 'node:path';
import type { Compiler, Configuration, Stats } from 'webpack';
import { attachRequest, type CliRequest } from '../pipeline/cli-request';
import type { CheckResult } from '../report/commands/check-result';
import { pluginErrors } from '../shared/errors';
import type { Config, Options } from '../shared/options/types';
import { PLUGIN_NAME } from '../shared/plugin-name';
import { loadPackage } from '../shared/project-packages';
import { fileGiven, type Flag, type Given, type Terminal } from './command';
import { readConfigs } from './configs';
import { protectFiles } from './protect';

export const STATE_FLAG: Record<string, Flag> = {
  state: { value: 'FILE', help: "The state. Default: the config's" },
};

/** For the help of each command that runs a config. */
export const FILE_WRITES_NOTE = [
  "What plugins change through Node's fs is undone. What a program or a thread",
  'that they start changes, stays.',
];

export const stateGiven = (given: Given, terminal: Terminal): string | undefined =>
  fileGiven('state', given, terminal);

export const findPlugin = ({ plugins = [] }: Configuration): { options?: Options } | undefined =>
  plugins.find((each) => each && each.constructor.name === PLUGIN_NAME) as object | undefined;

export function createCompiler(config: Configuration, terminal: Terminal): Compiler {
  const name = terminal.env.WEBPACK_PACKAGE || 'webpack';
  const webpack = loadPackage<(config: Configuration) => Compiler>(name, terminal.cwd());
  if (!webpack) throw pluginErrors.packageMissing(name);
  return webpack({ ...config, watch: false, dependencies: undefined });
}

/**
 * These plugins rewrite the manifest that a running server reads, which is seldom in the output
 * folder. Until the write was undone, the server would find no manifest, or a wrong one.
 */
const MANIFEST_PLUGINS = new Set([
  'BundleTrackerPlugin',
  'WebpackAssetsManifest',
  'WebpackManifestPlugin',
]);

/** Configs for builds that must change no file. Call `protectFiles` before reading the configs. */
export function withoutWriting(configs: Configuration[], terminal: Terminal): Configuration[] {
  const folder = terminal.cwd();
  return configs.map((config) => {
    const { context = folder, output, plugins } = config;
    // `output.path` may end in a hash, as in `dist/[fullhash]`.
    const target = path.resolve(folder, output?.path ?? 'dist').replace(/[^\\/]*\[\w*hash.*/s, '');
    protectFiles(terminal).addOutput(path.resolve(target), context);
    // Disabled but still listed: `Templates` infers from them how pages link their files.
    const kept = plugins?.map((each) =>
      each && MANIFEST_PLUGINS.has(each.constructor.name)
        ? (Object.create(each, { apply: { value: () => undefined } }) as typeof each)
        : each,
    );
    return { ...config, plugins: kept, cache: false };
  });
}

/**
 * Builds without emitting. Other plugins' `done` taps are skipped too, since they would read or
 * deploy files that were never written.
 */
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
export interface CliCompiler {
  compiler: Compiler;
  config: Config;
  cliRequest: CliRequest;
}

const JOBS_THAT_SAVE_STATE: CliRequest['job'][] = ['describe', 'prune', 'replan'];

export async function createCompilers(
  job: CliRequest['job'],
  given: Given,
  terminal: Terminal,
): Promise<CliCompiler[]> {
  const protection = job === 'build' ? undefined : protectFiles(terminal);
  const configs = (await readConfigs(given, terminal)).filter(findPlugin);
  const compilers = (protection ? withoutWriting(configs, terminal) : configs).flatMap((each) => {
    const cliRequest: CliRequest = { job, stateFile: stateGiven(given, terminal) };
    const plugins = [attachRequest(cliRequest), ...(each.plugins ?? [])];
    const compiler = createCompiler({ ...each, plugins }, terminal);
    const { config } = cliRequest;
    if (config && JOBS_THAT_SAVE_STATE.includes(job)) protection?.allow(config.stateFile);
    return config && config.mode !== 'off' ? { compiler, config, cliRequest } : [];
  });
  if (compilers.length === 0) throw pluginErrors.configLacksPlugin();
  const inDevelopment =
    job !== 'describe' &&
    job !== 'report' &&
    compilers.find((each) => each.compiler.options.mode === 'development');
  if (inDevelopment) throw pluginErrors.developmentConfig(inDevelopment.config.build);
  return compilers;
}

/** Builds, and prints the plugin's warnings. On failure, prints why and returns undefined. */
export async function dryRun(
  { compiler, cliRequest }: CliCompiler,
  { stderr }: Terminal,
): Promise<CheckResult | undefined> {
  const stats = await runWithoutOutput(compiler);
  for (const { name, message } of stats.compilation.warnings) {
    if (name === 'CoreLibraryError') stderr.write(`${message}\n`);
  }
  if (!stats.hasErrors()) return cliRequest.checkResult;
  stderr.write(`${errorsOf(stats)}\n`);
  return undefined;
}

export function onlyStateOf(compilers: CliCompiler[]): string {
  const [file = '', ...others] = new Set(compilers.map(({ config }) => config.stateFile));
  if (others.length > 0) throw pluginErrors.severalStates([file, ...others]);
  return file;
}
