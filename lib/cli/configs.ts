/** Turns flags into webpack configs, as webpack-cli does for a build. */
import { fileURLToPath } from 'node:url';
import type { Configuration } from 'webpack';
import { merge } from 'webpack-merge';
import { describeCause, PluginError, pluginErrors } from '../shared/errors';
import type { Flag, Given, Terminal } from './command';
import { findConfigFile, locateConfig } from './config-file';
import { prepareEncore } from './encore';
import { loadConfigFile, type LoadOptions } from './load-config';

export const CONFIG_FLAGS: Record<string, Flag> = {
  config: {
    value: 'FILE…',
    short: 'c',
    isList: true,
    help: 'The config. Default: webpack.config.*',
  },
  'config-name': { value: 'NAME…', isList: true, help: 'Take only these configs of an array' },
  merge: { short: 'm', help: 'Merge the configs into one' },
  extends: { value: 'FILE…', short: 'e', isList: true, help: 'The configs that each one extends' },
  env: { value: 'NAME[=VALUE]…', isList: true, help: 'Passed to a config that is a function' },
  mode: { value: 'MODE', help: "webpack's mode: production, development or none" },
  'config-node-env': { value: 'VALUE', help: 'Sets NODE_ENV' },
  'node-env': { value: 'VALUE', help: 'The same, by its older name' },
  'disable-interpret': { help: 'Register no loader for the config' },
};

const MODES = ['production', 'development', 'none'] as const;

export async function readConfigs(given: Given, terminal: Terminal): Promise<Configuration[]> {
  const last = (flag: string): string | undefined => given.get(flag)?.at(-1);
  const [mode, configNodeEnv, nodeEnv] = ['mode', 'config-node-env', 'node-env'].map(last);
  const modeFrom = (value?: string): Configuration['mode'] => MODES.find((each) => each === value);
  if (mode && !modeFrom(mode)) throw pluginErrors.badCommand(`--mode takes ${MODES.join(', ')}.`);
  if (configNodeEnv ?? nodeEnv) terminal.env.NODE_ENV = configNodeEnv ?? nodeEnv;

  const env = { WEBPACK_BUNDLE: true, WEBPACK_BUILD: true, ...parseEnv(given.get('env') ?? []) };
  const argv = { ...flagsAsArgv(given), env };
  const folder = terminal.cwd();
  const context: ConfigContext = { folder, argv, mayRegister: !given.has('disable-interpret') };
  const urls = given.get('config')?.map((name) => locateConfig(name, folder)) ?? [
    locateConfig(findConfigFile(folder), folder),
  ];
  const all: LoadedConfig[] = [];
  for (const url of urls) {
    const file = fileURLToPath(url);
    await prepareEncore(file, mode ?? configNodeEnv ?? nodeEnv).catch((error: unknown) => {
      throw pluginErrors.configFailed(file, describeCause(error));
    });
    all.push(...(await evaluate(url, context)));
  }

  const chosen: Configuration[] = [];
  for (const each of all) chosen.push(await extend(each, given.get('extends'), context));
  const named = byNames(chosen, given.get('config-name'));
  return (given.has('merge') ? [merge(named)] : named).map((config) => ({
    ...config,
    mode: modeFrom(mode) ?? config.mode ?? modeFrom(terminal.env.NODE_ENV),
  }));
}

/** The second argument of a config that is a function. */
function flagsAsArgv(given: Given): Record<string, unknown> {
  const fields = Object.entries(CONFIG_FLAGS).flatMap(([flag, { isList }]): [string, unknown][] => {
    const values = given.get(flag);
    const name = flag.replace(/-(.)/g, (_all, letter: string) => letter.toUpperCase());
    return values ? [[name, isList ? values : (values.at(-1) ?? true)]] : [];
  });
  return Object.fromEntries(fields);
}

/** In the order of the names, which is that of merging. */
function byNames(configs: Configuration[], names: string[] | undefined): Configuration[] {
  if (!names) return configs;
  const known = configs.flatMap(({ name }) => name ?? []);
  return [...new Set(names)].flatMap((wanted) => {
    if (!known.includes(wanted)) throw pluginErrors.unknownConfigName(wanted, known);
    return configs.filter(({ name }) => name === wanted);
  });
}

interface ConfigContext extends LoadOptions {
  argv: { env: object };
}

interface LoadedConfig {
  url: string;
  config: Configuration;
}

async function evaluate(url: string, context: ConfigContext): Promise<LoadedConfig[]> {
  const file = fileURLToPath(url);
  const call = async (value: unknown): Promise<unknown[]> => {
    const settled: unknown = await value;
    const make = settled as (env: object, argv: object) => unknown;
    if (typeof settled === 'function') return call(make(context.argv.env, context.argv));
    return Array.isArray(settled) ? (await Promise.all(settled.map(call))).flat() : [settled];
  };
  const values = await call(loadConfigFile(url, context)).catch((error: unknown) => {
    throw error instanceof PluginError
      ? error
      : pluginErrors.configFailed(file, describeCause(error));
  });
  return values.map((config) => {
    if (typeof config === 'object' && config) return { url, config };
    throw pluginErrors.configFailed(file, 'it exports no config');
  });
}

/** `parents` replaces the config's own `extends`. A file that is extended twice counts once. */
async function extend(
  loaded: LoadedConfig,
  parents: string[] | undefined,
  context: ConfigContext,
): Promise<Configuration> {
  const parts: Configuration[] = [];
  const seen = new Set<string>();
  const collect = async (
    { url, config }: LoadedConfig,
    chain: string[],
    names?: string[],
  ): Promise<void> => {
    const { extends: named, ...own } = config;
    for (const name of names ?? [named || []].flat()) {
      const base = locateConfig(name, context.folder, url);
      if (chain.includes(base))
        throw pluginErrors.configFailed(fileURLToPath(base), 'it extends itself');
      if (seen.has(base)) continue;
      seen.add(base);
      for (const each of await evaluate(base, context)) await collect(each, [...chain, base]);
    }
    parts.push(own);
  };
  await collect(loaded, [loaded.url], parents);
  return parts.reduce((base, own) => merge(base, own));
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
