/** The settings that affect the vendor chunk, as `name = value` lines that the state stores. */
import path from 'node:path';
import type { Compilation, Dependency, Module } from 'webpack';
import { globalsUsedBy, readGlobals } from '../../bundler/webpack/config/globals';
import { CODE_SETTINGS, LOADING_SETTINGS } from '../../bundler/webpack/config/settings';
import { describeOnce } from '../../bundler/webpack/config/values';
import type { Graph } from '../../bundler/webpack/graph';
import { isNormal, locate } from '../../bundler/webpack/graph/location';
import { requestOf } from '../../bundler/webpack/internals/dependencies';
import { packageNameIn } from '../../shared/names/package-names';
import type { Config } from '../../shared/options/types';
import { hashOf } from '../../shared/text-hash';

export const SEPARATOR = ' = ';

/** These settings change the file's URL, and not its content. */
export const FILE_URL_SETTINGS = [
  'output.publicPath',
  'output.filename',
  ...CODE_SETTINGS.filter((name) => name.startsWith('output.hash')),
];

/** The vendor chunk holds no languages, and source maps are separate files. */
const IGNORED_SETTINGS = /^the option "locales"$|^output\.(devtool|sourceMap)/;

const line = (name: string, value: unknown): string => name + SEPARATOR + String(value);

export function settingLines(
  settings: ReadonlyMap<string, string>,
  { compiler }: Compilation,
  config: Config,
): string[] {
  const { publicPath } = compiler.options.output;
  const names = [...LOADING_SETTINGS, ...CODE_SETTINGS].filter(
    (name) => !IGNORED_SETTINGS.test(name),
  );
  // A CDN's host often comes from the environment, and must not reach the state.
  const folder = typeof publicPath === 'string' && publicPath.replace(/^(\w+:)?\/\/[^/]*/, '');
  return [
    ...names.map((name) => line(name, settings.get(name))),
    line('output.publicPath', folder === false ? 'a function' : JSON.stringify(folder)),
    line('the option "patches"', config.patches ? 'on' : 'off'),
  ];
}

/**
 * Returns a function that lists the settings which apply to particular modules: their loaders,
 * aliases, externals and defined globals.
 */
export function createModuleSettingsReader(
  compilation: Compilation,
  { siteModules, keys }: Graph,
): (wanted: (key: string) => boolean) => Set<string> {
  const { moduleGraph, compiler } = compilation;
  const globals = readGlobals(compilation);

  const loaderLines = (module: Module, label: string): string[] => {
    if (!isNormal(module) || module.loaders.length === 0) return [];
    const uses = module.loaders.map(({ loader, options }) =>
      [keys.loaderNames([loader]), describeOnce(options, compiler.context)].join(' '),
    );
    const extension = path.extname(locate(module)?.path ?? '');
    return [line(`module.rules for ${label}/*${extension}`, `#${hashOf(uses.join('\n'))}`)];
  };
  const requestLines = (dependency: Dependency): string[] => {
    const request = requestOf(dependency) ?? '';
    if (dependency.type === 'provided') return [line(`ProvidePlugin for "${request}"`, 'on')];
    const target = moduleGraph.getResolvedModule(dependency);
    if (!target || !packageNameIn(request)) return [];
    const file = locate(target)?.path;
    if (file && keys.packageOf(file)?.name === packageNameIn(request)) return [];
    // A module that a package's `browser` field disables has a local path in its identifier.
    if (!file && !('externalType' in target)) return [];
    return [line(`resolve.alias or externals for "${request}"`, keys.plain(target))];
  };

  return (wanted) =>
    new Set(
      [...siteModules].flatMap(([module, { key, packageLabel }]) =>
        packageLabel && wanted(key)
          ? [
              ...loaderLines(module, packageLabel),
              ...module.dependencies.flatMap(requestLines),
              ...globalsUsedBy(module).map((name) => line(name, `#${globals.get(name)}`)),
            ]
          : [],
      ),
    );
}
