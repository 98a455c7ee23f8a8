/**
 * A route says how to reach a package from the site: resolve `d3`, and from there `d3-array`.
 * Unlike a path, it holds under npm, pnpm and Yarn alike.
 */
import type { Compilation, Dependency } from 'webpack';
import { byText } from '../../../shared/compare';
import { packageNameIn } from '../../../shared/names/package-names';
import { requestOf } from '../internals/dependencies';
import { entryDependencies } from './entries';
import { packageFolderOf, realFolder, type FoldersByModule } from './location';

export interface PackageIdentity {
  name: string;
  version: string;
}

/** The shortest route to each package that the site imports, by folder, nearest first. */
export function findRoutes(
  compilation: Compilation,
  foldersByModule: FoldersByModule,
  identitiesByFolder: ReadonlyMap<string, PackageIdentity>,
): Map<string, string[]> {
  const { moduleGraph } = compilation;
  const stepsByImporter = new Map<string | undefined, Map<string, string>>();
  const note = (from: string | undefined, dependency: Dependency | null): void => {
    const target = dependency && moduleGraph.getModule(dependency);
    const to = target && foldersByModule.get(target);
    if (!to || to === from) return;
    const steps = stepsByImporter.get(from) ?? new Map<string, string>();
    const name = packageNameIn(requestOf(dependency) ?? '') ?? identitiesByFolder.get(to)?.name;
    if (name && name <= (steps.get(to) ?? name)) steps.set(to, name);
    stepsByImporter.set(from, steps);
  };
  for (const dependency of entryDependencies(compilation)) note(undefined, dependency);
  for (const [module, folder] of foldersByModule) {
    for (const { dependency } of moduleGraph.getOutgoingConnections(module))
      note(folder, dependency);
  }

  const order = ([folder, name]: [string, string]): string =>
    `${name} ${identitiesByFolder.get(folder)?.version}`;
  const routesByFolder = new Map<string, string[]>();
  const queue: [string | undefined, string[]][] = [[undefined, []]];
  for (const [from, route] of queue) {
    const steps = [...(stepsByImporter.get(from) ?? [])];
    for (const [folder, name] of steps.sort(byText(order))) {
      if (routesByFolder.has(folder)) continue;
      routesByFolder.set(folder, [...route, name]);
      queue.push([folder, [...route, name]]);
    }
  }
  return routesByFolder;
}

/** Returns a function that yields the package folders that routes lead to, likeliest first. */
export function routeFollower(
  compilation: Compilation,
): (routes: string[][]) => AsyncGenerator<string> {
  const { context } = compilation.compiler;
  const resolver = compilation.resolverFactory.get('normal', {
    resolveToContext: true,
    alias: [],
    aliasFields: [],
    exportsFields: [],
    preferRelative: false,
  });
  const step = async (from: string, name: string): Promise<string | undefined> => {
    const found = await new Promise<string | false | undefined>((resolve) => {
      resolver.resolve({}, from, name, {}, (_error, result) => resolve(result));
    });
    return found ? realFolder(found.replaceAll('\0', ''), compilation) : undefined;
  };

  // In a workspace, an entry's folder may resolve packages that webpack's context cannot.
  const entryFolders = entryDependencies(compilation).flatMap(
    (dependency) => compilation.moduleGraph.getModule(dependency)?.context ?? [],
  );
  const starts = new Set([context, ...entryFolders.sort()]);

  return async function* (routes) {
    for (const start of starts) {
      for (const route of routes) {
        let folder: string | undefined = start;
        for (const name of route) folder = folder && (await step(folder, name));
        folder = folder && packageFolderOf(folder, context);
        if (folder) yield folder;
      }
    }
  };
}
