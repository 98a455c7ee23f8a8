/** Turns flags into webpack configs, as webpack-cli does for a build. */
import { createRequire } from 'node:module';
import path from 'node:path';
import type { Configuration } from 'webpack';
import { merge } from 'webpack-merge';
import { describeCause, Problem, problems } from '../problems';
import type { Flag, Given, Terminal } from './command';
import { findConfigFile, loadConfigFile } from './config-file';
import { prepareEncore } from './encore';

export const CONFIG_FLAGS: Record<string, Flag> = {
  config: {
    value: 'FILE…',
    short: 'c',
    isList: true,
    help: 'The config. Default: webpack.config.*',
  },
  'config-name': { value: 'NAME…', isList: true, help: 'Take only these configs of an array' },
  merge: { short: 'm', help: 'Merge the configs into one' },
  env: { value: 'NAME[=VALUE]…', isList: true, help: 'Passed to a config that is a function' },
  mode: { value: 'MODE', help: "webpack's mode: production, development or none" },
  'config-node-env': { value: 'VALUE', help: 'Sets NODE_ENV' },
  'node-env': { value: 'VALUE', help: 'The same, by its older name' },
};

const MODES = ['production', 'development', 'none'] as const;

export async function readConfigs(given: Given, terminal: Terminal): Promise<Configuration[]> {
  const last = (flag: string): string | undefined => given.get(flag)?.at(-1);
  const [mode, configNodeEnv, nodeEnv] = ['mode', 'config-node-env', 'node-env'].map(last);
  const modeFrom = (value?: string): Configuration['mode'] => MODES.find((each) => each === value);
  if (mode && !modeFrom(mode)) throw problems.badCommand(`--mode takes ${MODES.join(', ')}.`);
  if (configNodeEnv ?? nodeEnv) terminal.env.NODE_ENV = configNodeEnv ?? nodeEnv;

  const env = { WEBPACK_BUNDLE: true, WEBPACK_BUILD: true, ...parseEnv(given.get('env') ?? []) };
  const argv = {
    ...(mode && { mode }),
    ...(nodeEnv && { nodeEnv }),
    ...(configNodeEnv && { configNodeEnv }),
    env,
  };
  const folder = terminal.cwd();
  const files = given.get('config')?.map((file) => path.resolve(folder, file)) ?? [
    findConfigFile(folder),
  ];
  const all: Configuration[] = [];
  for (const file of files) {
    await prepareEncore(file, mode ?? configNodeEnv ?? nodeEnv).catch((error: unknown) => {
      throw problems.configFailed(file, describeCause(error));
    });
    all.push(...(await evaluate([file], { folder, argv })));
  }

  const names = given.get('config-name');
  const known = all.flatMap(({ name }) => name ?? []);
  const unknown = names?.find((name) => !known.includes(name));
  if (unknown !== undefined) throw problems.unknownConfigName(unknown, known);
  const chosen = all.filter(({ name = '' }) => names?.includes(name) ?? true);
  return (given.has('merge') ? [merge(chosen)] : chosen).map((config) => ({
    ...config,
    mode: modeFrom(mode) ?? config.mode ?? modeFrom(terminal.env.NODE_ENV),
  }));
}

/** `chain` has the file, after those that extend it. */
async function evaluate(
  chain: string[],
  around: { folder: string; argv: { env: object } },
): Promise<Configuration[]> {
  const [file = ''] = chain.slice(-1);
  if (chain.indexOf(file) < chain.length - 1)
    throw problems.configFailed(file, 'it extends itself');
  const call = async (value: unknown): Promise<unknown[]> => {
    const settled: unknown = await value;
    const make = settled as (env: object, argv: object) => unknown;
    if (typeof settled === 'function') return call(make(around.argv.env, around.argv));
    return Array.isArray(settled) ? (await Promise.all(settled.map(call))).flat() : [settled];
  };
  const values = await call(loadConfigFile(file)).catch((error: unknown) => {
    throw error instanceof Problem ? error : problems.configFailed(file, describeCause(error));
  });

  const configs: Configuration[] = [];
  for (const value of values) {
    if (typeof value !== 'object' || !value)
      throw problems.configFailed(file, 'it exports no config');
    const { extends: parents = [], ...own } = value as Configuration;
    const bases: Configuration[] = [];
    for (const parent of [parents].flat()) {
      const inPackage = !/^[./]/.test(parent) && !path.isAbsolute(parent);
      const base = inPackage
        ? createRequire(file).resolve(parent)
        : path.resolve(around.folder, parent);
      bases.push(...(await evaluate([...chain, base], around)));
    }
    configs.push(bases.length > 0 ? merge([...bases, own]) : own);
  }
  return configs;
}

/** `a` is true, `b=1` is text, `c=` is undefined, and `d.e=1` is a field of an object. */
function parseEnv(words: string[]): Record<string, unknown> {
  const env: Record<string, unknown> = {};
  for (const word of words) {
    const [name = '', text] = word.split(/=(.*)/s);
    const fields = name.split('.');
    const last = fields.pop() ?? '';
    let holder = env;
    for (const field of fields) {
      const inner = Object.hasOwn(holder, field) ? holder[field] : undefined;
      holder = holder[field] = typeof inner === 'object' ? { ...inner } : {};
    }
    holder[last] = text === undefined ? true : text || undefined;
  }
  return env;
}
