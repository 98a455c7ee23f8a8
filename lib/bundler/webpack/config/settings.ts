/**
 * This folder fingerprints the config, to tell whether two builds would compile a module alike.
 * This file reads the settings that can affect a bundle's code.
 */
import type { Compiler } from 'webpack';
import type { Config } from '../../../shared/options/types';
import { hashOf } from '../../../shared/text-hash';
import { originalOptions } from '../internals/minimizers';
import { FileHashes } from './file-hashes';
import { readBrowserslist } from './tool-configs';
import { describeValue } from './values';

/** If one of these changes, a frozen bundle does not load at all. */
export const LOADING_SETTINGS = [
  'the version of webpack',
  'output.chunkFormat',
  'output.chunkLoadingGlobal',
  'output.globalObject',
];

const PATHS_IN_CONFIG = [
  'devtool',
  'node',
  'amd',
  ...within('output', 'filename environment pathinfo sourceMapFilename devtoolNamespace'),
  ...within('output', 'devtoolModuleFilenameTemplate hashFunction hashDigest hashDigestLength'),
  ...within('output', 'hashSalt'),
  ...within('optimization', 'minimize moduleIds concatenateModules usedExports mangleExports'),
  ...within('optimization', 'sideEffects innerGraph providedExports inlineExports realContentHash'),
  ...within('module', 'parser noParse'),
  ...within('resolve', 'mainFiles aliasFields extensionAlias symlinks'),
];

/** If one of these changes, a bundle's code may change. */
export const CODE_SETTINGS = [
  ...PATHS_IN_CONFIG,
  'optimization.minimizer',
  'optimization.minimizeOptions',
  'resolve.alias for a path',
  'a plugin that edits or replaces modules',
  'the option "minify"',
  'the option "locales"',
];

export const STYLE_SETTINGS = ['the option "css"', 'the file name of mini-css-extract-plugin'];

/** Compiling loaders and CSS minimizers read these. */
export const LOADER_SETTINGS = ['the browserslist'];

/** These affect a stylesheet's `url()`s. */
export const CSS_URL_SETTINGS = [
  'output.publicPath',
  'output.assetModuleFilename',
  'module.generator',
];

function within(section: string, names: string): string[] {
  return names.split(' ').map((name) => `${section}.${name}`);
}

const EDITING_PLUGIN =
  /Banner|Ignore(?!Warnings)|(?<!HotModule)Replacement|DevTool|Minimi|Minify|Terser|Esbuild/;

/** Call it before the first build: plugins change their own options as they run. */
export function readSettings(compiler: Compiler, config: Config): Map<string, string> {
  const { options, context, webpack } = compiler;
  const plugins = (list: unknown[], isWanted: RegExp): PluginWithOptions[] =>
    (list as (PluginWithOptions | undefined)[]).flatMap((each) =>
      each && isWanted.test(each.constructor.name) && each.constructor.name !== 'WatchIgnorePlugin'
        ? each
        : [],
    );
  const summary = (plugin: PluginWithOptions): unknown => [
    plugin.constructor.name,
    originalOptions(plugin.options ?? plugin),
  ];
  const { minimize, minimizer = [], minimizeOptions } = options.optimization;
  const { alias = {} } = options.resolve;
  const aliases = Array.isArray(alias)
    ? alias.map((each) => [each.name, each] as const)
    : Object.entries(alias);

  const values: Record<string, unknown> = {
    'the version of webpack': webpack.version,
    'optimization.minimizer': minimize ? plugins(minimizer, /^/).map(summary) : [],
    'optimization.minimizeOptions': minimize ? originalOptions(minimizeOptions) : undefined,
    // Requests for packages are resolved again in each build. Requests for paths are not.
    'resolve.alias for a path': aliases.filter(([name]) => /^([./\\]|\w:)/.test(name)),
    'a plugin that edits or replaces modules': plugins(options.plugins, EDITING_PLUGIN).map(
      summary,
    ),
    'the file name of mini-css-extract-plugin': plugins(options.plugins, /^MiniCss/).map(
      (plugin) => plugin.options?.filename,
    ),
    'the browserslist': readBrowserslist(context, new FileHashes()),
    'the option "minify"': config.minify,
    'the option "locales"': config.locales,
    'the option "css"': config.css,
  };
  const lookUp = (name: string): unknown =>
    name
      .split('.')
      .reduce<unknown>((at, field) => (at as PluginWithOptions['options'])?.[field], options);

  return new Map(
    [
      ...LOADING_SETTINGS,
      ...CODE_SETTINGS,
      ...STYLE_SETTINGS,
      ...LOADER_SETTINGS,
      ...CSS_URL_SETTINGS,
    ].map((name) => {
      const value = name in values ? values[name] : lookUp(name);
      // Strings skip `describeValue`, which could mistake a public path for a local folder.
      const text =
        typeof value === 'string' ? JSON.stringify(value) : describeValue(value, context);
      return [name, text.length > 60 || /^[[{]/.test(text) ? `#${hashOf(text)}` : text];
    }),
  );
}

interface PluginWithOptions {
  options?: Record<string, unknown>;
}
