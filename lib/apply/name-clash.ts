import type { Compilation } from 'webpack';
import { bundleName, LIBRARIES, SITE } from '../plan/groups';
import { problems, type Problem } from '../problems';
import type { Layout } from './layout';

/** The two usual names count even while unused, so that the error does not wait for a later edit. */
export function findNameClash(compilation: Compilation, layout: Layout): Problem | undefined {
  const { splitChunks } = compilation.options.optimization;
  const cacheGroups = Object.values((splitChunks && splitChunks.cacheGroups) || {});
  const groups = [LIBRARIES, SITE, ...layout.bundles.map(({ group }) => group)];
  for (const name of groups.map(bundleName)) {
    if (compilation.entries.has(name)) return problems.nameClash(name, 'An entry');
    if (
      cacheGroups.some((each) => typeof each === 'object' && 'name' in each && each.name === name)
    ) {
      return problems.nameClash(name, 'A cache group');
    }
    if (compilation.namedChunks.has(name)) return problems.nameClash(name, 'A chunk');
  }
  return undefined;
}
