/** The asynchronous work before the graph is read, while webpack can still build modules. */
import type { Compilation, Module } from 'webpack';
import type { BuildRecord, ExportsByKey } from '../../../state/types';
import type { InstalledPackage, Packages } from './packages';
import { NOTHING_REVIVED, reviveRemembered, type Revived } from './remembered';

export interface PreparedGraph {
  packagesByFolder: Map<string, InstalledPackage>;
  revived: Revived;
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
  remembered: BuildRecord | undefined,
  { keepUnused, packages, roots, candidates }: PrepareOptions,
): Promise<PreparedGraph> {
  const foldersByLabel = await packages.findRemembered(remembered?.packages ?? new Map());
  const revived =
    remembered && keepUnused
      ? await reviveRemembered(compilation, remembered, { foldersByLabel, candidates })
      : NOTHING_REVIVED;
  const packagesByFolder = await packages.list();
  return {
    packagesByFolder,
    revived: { ...revived, roots: new Set([...revived.roots, ...roots]) },
  };
}
