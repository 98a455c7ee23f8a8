/** The asynchronous work before the graph is read, while webpack can still build modules. */
import type { Compilation, Module } from 'webpack';
import type { BuildRecord, ExportsByKey } from '../../../state/types';
import type { InstalledPackage, Packages } from './packages';
import { NOTHING_REBUILT, rebuildFromState, type RebuiltModules } from './rebuild-from-state';

export interface PreparedGraph {
  packagesByFolder: Map<string, InstalledPackage>;
  rebuilt: RebuiltModules;
}

interface PrepareOptions {
  keepUnused: boolean;
  packages: Packages;
  roots: Module[];
  candidates?: ExportsByKey;
}

/** Labels the installed packages, and builds the modules that only the state still lists. */
export async function prepareGraph(
  compilation: Compilation,
  previous: BuildRecord | undefined,
  { keepUnused, packages, roots, candidates }: PrepareOptions,
): Promise<PreparedGraph> {
  const foldersByLabel = await packages.findPrevious(previous?.packages ?? new Map());
  const rebuilt =
    previous && keepUnused
      ? await rebuildFromState(compilation, previous, { foldersByLabel, candidates })
      : NOTHING_REBUILT;
  const packagesByFolder = await packages.list();
  return {
    packagesByFolder,
    rebuilt: { ...rebuilt, roots: new Set([...rebuilt.roots, ...roots]) },
  };
}
