import type { Module } from 'webpack';
import { entryDependencies } from '../../../bundler/webpack/graph/entries';
import { isNormal, locate, packageFolderOf } from '../../../bundler/webpack/graph/location';
import { requestOf } from '../../../bundler/webpack/internals/dependencies';
import { byFirst } from '../../../shared/compare';
import type { EntryRequest } from '../store/types';
import { dependenciesOf } from './input-list';
import { namesPackage } from './module-requests';
import type { FreezeContext } from './scripts';

/**
 * The requests for packages in the site's own code, such as `lodash/get`, that lead to a frozen
 * module.
 */
export function findEntryRequests(
  frozen: ReadonlySet<Module>,
  context: FreezeContext,
): EntryRequest[] {
  const { compilation, graph, portable } = context;
  const own = [...compilation.modules].filter((module) => {
    const file = locate(module)?.path;
    return isNormal(module) && !packageFolderOf(file ?? '', compilation.compiler.context);
  });
  const targetsByRequest = new Map<string, Set<Module>>();
  for (const dependency of [...entryDependencies(compilation), ...own.flatMap(dependenciesOf)]) {
    const request = requestOf(dependency) ?? '';
    const target = compilation.moduleGraph.getConnection(dependency)?.resolvedModule;
    if (!target || !namesPackage(request)) continue;
    const identity = `${dependency.category} ${request}`;
    targetsByRequest.set(identity, (targetsByRequest.get(identity) ?? new Set()).add(target));
  }

  return [...targetsByRequest]
    .filter(([, targets]) => [...targets].some((target) => frozen.has(target)))
    .sort(byFirst)
    .map(([identity, targets]) => {
      const [category = '', request = ''] = identity.split(/ (.*)/s);
      for (const target of targets) portable(locate(target)?.path ?? '.');
      return {
        request,
        category,
        keys: [...targets].map((t) => graph.keys.qualified(t)).sort(),
      };
    });
}
