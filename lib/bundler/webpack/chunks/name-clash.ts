import type { Compilation } from 'webpack';
import { pluginErrors, type PluginError } from '../../../shared/errors';
import { bundleName, LIBRARIES, SITE, STYLES } from '../../../shared/names/groups';

/** Reserved even while unused, so that the error does not first appear after a later edit. */
export const RESERVED_NAMES = [LIBRARIES, SITE, STYLES].map(bundleName);

export function findNameClash(compilation: Compilation, names: string[]): PluginError | undefined {
  const { splitChunks } = compilation.options.optimization;
  const cacheGroups = Object.values((splitChunks && splitChunks.cacheGroups) || {});
  for (const name of names) {
    if (compilation.entries.has(name)) return pluginErrors.nameClash(name, 'An entry');
    if (
      cacheGroups.some((each) => typeof each === 'object' && 'name' in each && each.name === name)
    ) {
      return pluginErrors.nameClash(name, 'A cache group');
    }
    if (compilation.namedChunks.has(name)) return pluginErrors.nameClash(name, 'A chunk');
  }
  return undefined;
}
