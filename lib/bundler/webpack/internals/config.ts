/** Reads what webpack has compiled from the config: rules, definitions and plugins. */
import type { Compilation, Compiler, Module } from 'webpack';

/** Looks at the taps, since webpack-dev-server applies the plugin without listing it. */
export const hasHotUpdates = ({ hooks }: Compiler): boolean =>
  hooks.compilation.taps.some(({ name }) => name === 'HotModuleReplacementPlugin');

type RuleSet = Compilation['params']['normalModuleFactory']['ruleSet'];

/** What `module.rules` do to a file. */
export const matchRules = (
  { params }: Compilation,
  file: Parameters<RuleSet['exec']>[0],
): ReturnType<RuleSet['exec']> => params.normalModuleFactory.ruleSet.exec(file);

/** The options of each loader in `module.rules`. */
export const loaderOptionsIn = ({ params }: Compilation): Iterable<unknown> =>
  (params.normalModuleFactory.ruleSet as Partial<RuleSet> | undefined)?.references?.values() ?? [];

const DEFINED = 'webpack/DefinePlugin ';

const withoutPrefix = (pairs: Iterable<[string, unknown]> = []): Map<string, unknown> =>
  new Map(
    [...pairs].flatMap(([key, version]) =>
      key.startsWith(DEFINED) ? [[key.slice(DEFINED.length), version]] : [],
    ),
  );

/** Each name that DefinePlugin replaces, with a version that changes with its value. */
export const definitionsIn = ({ valueCacheVersions }: Compilation): Map<string, unknown> =>
  withoutPrefix(valueCacheVersions);

/** The names that DefinePlugin has replaced in a module. */
export const definitionsUsedBy = ({ buildInfo }: Module): string[] => [
  ...withoutPrefix(buildInfo?.valueDependencies as Map<string, unknown> | undefined).keys(),
];

export function probeRuleSet({ params }: Compilation): boolean {
  const { ruleSet } = params.normalModuleFactory;
  return typeof ruleSet.exec === 'function' && ruleSet.references instanceof Map;
}
