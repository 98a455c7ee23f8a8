/** Identifies installed packages by label, which is the first part of a module's key. */
import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Compilation } from 'webpack';
import { byFirst } from '../../../shared/compare';
import { isPackageName, nameInLabel } from '../../../shared/names/package-names';
import type { PackageRecord } from '../../../state/types';
import { contextModeOf } from '../internals/modules';
import {
  folderName,
  foldersOfModules,
  linkedFolders,
  packageFolderOf,
  realFolder,
  type FoldersByModule,
} from './location';
import { findRoutes, routeFollower, type PackageIdentity } from './routes';

export interface InstalledPackage extends PackageRecord {
  /** Its name, or `name@version` for a second copy. A copy keeps its label across builds. */
  label: string;
  name: string;
}

/** A package from the state or the store. `folder` is where it was installed then. */
type PreviousPackage = PackageRecord & { folder?: string };

/** Labels the installed packages, and finds the previous build's under any package manager. */
export class Packages {
  private readonly identitiesByFolder = new Map<string, PackageIdentity>();
  private readonly foldersByLabel = new Map<string, string>();
  private readonly foldersByLink = new Map<string, string | undefined>();
  private readonly routedFoldersByLabel = new Map<string, string>();

  private readonly previous = new Map<string, PreviousPackage>();

  constructor(private readonly compilation: Compilation) {}

  /** Finds the folder of each previous package, whether or not the site still imports it. */
  async findPrevious(
    records: ReadonlyMap<string, PreviousPackage>,
  ): Promise<ReadonlyMap<string, string>> {
    for (const [label, record] of records) this.previous.set(label, record);
    await Promise.all([this.identifyAll(), this.followRoutes()]);
    this.bindLabels();
    return this.foldersByLabel;
  }

  /** Like `findPrevious`, for use before any module is built. The result is keyed by folder. */
  async findStored(
    records: ReadonlyMap<string, PreviousPackage>,
  ): Promise<Map<string, InstalledPackage>> {
    const packages = new Map<string, InstalledPackage>();
    for (const [label, folder] of await this.findPrevious(records)) {
      packages.set(folder, { label, route: [], ...(await this.identify(folder)) });
    }
    return packages;
  }

  /** Every package in the finished module graph, plus the folders in `more`, keyed by folder. */
  async list(more: string[] = []): Promise<Map<string, InstalledPackage>> {
    const foldersByModule = await this.identifyAll();
    for (const folder of more) if (!this.foldersByLink.has(folder)) await this.identify(folder);
    this.bindLabels();
    const routesByFolder = findRoutes(this.compilation, foldersByModule, this.identitiesByFolder);
    const labelsByFolder = new Map([...this.foldersByLabel].map(([label, at]) => [at, label]));
    const taken = new Set(labelsByFolder.values());
    const packages = new Map<string, InstalledPackage>();

    // Nearest first, so that the copy that the site imports itself gets the plain name.
    for (const folder of new Set([...routesByFolder.keys(), ...this.identitiesByFolder.keys()])) {
      const { name, version } = await this.identify(folder);
      let label = labelsByFolder.get(folder) ?? name;
      for (let copy = 1; !labelsByFolder.has(folder) && taken.has(label); copy++) {
        label = `${name}@${version}${copy > 1 ? `~${copy}` : ''}`;
      }
      taken.add(label);
      const isRouteValid = this.routedFoldersByLabel.get(label) === folder;
      const known = this.previous.get(label)?.route;
      const route = (isRouteValid ? known : routesByFolder.get(folder)) ?? known ?? [name];
      packages.set(folder, { label, name, version, route });
    }
    for (const [link, folder] of this.foldersByLink) {
      const installed = packages.get(folder ?? '');
      if (installed) packages.set(link, installed);
    }
    return packages;
  }

  private async identifyAll(): Promise<FoldersByModule> {
    const { compilation } = this;
    const foldersByModule = foldersOfModules(compilation);
    // A context module's folder may be a symlink, while the files in it have real paths.
    for (const [module, link] of foldersByModule) {
      if (!link || !contextModeOf(module)) continue;
      const real = packageFolderOf(
        await realFolder(link, compilation),
        compilation.compiler.context,
      );
      this.foldersByLink.set(link, real);
      foldersByModule.set(module, real);
    }
    const folders = new Set(foldersByModule.values());
    await Promise.all([...folders].flatMap((folder) => (folder ? this.identify(folder) : [])));
    return foldersByModule;
  }

  private async identify(folder: string): Promise<PackageIdentity> {
    const known = this.identitiesByFolder.get(folder);
    if (known) return known;
    const { name, version } = await this.readManifest(path.join(folder, 'package.json'));
    const identity = {
      name: [name, folderName(folder)].find(isPackageName) ?? 'unnamed',
      version: typeof version === 'string' ? version.replace(/[^\w.+-]/g, '_') : 'unknown',
    };
    this.identitiesByFolder.set(folder, identity);
    return identity;
  }

  /** A folder with no readable package.json still counts as a package. */
  private async readManifest(file: string): Promise<Record<string, unknown>> {
    const content = await new Promise<Buffer | string | undefined>((resolve) => {
      this.compilation.inputFileSystem.readFile(file, (_error, bytes) => resolve(bytes));
    });
    try {
      return { ...(JSON.parse(String(content).trim()) as object) };
    } catch {
      return {};
    }
  }

  private async followRoutes(): Promise<void> {
    const follow = routeFollower(this.compilation);
    const linked = linkedFolders(this.compilation);
    await Promise.all(
      [...this.previous].map(async ([label, { route, version, folder: previousFolder }]) => {
        if (this.routedFoldersByLabel.has(label)) return;
        const name = nameInLabel(label);
        const realPrevious =
          previousFolder && existsSync(previousFolder)
            ? await realFolder(previousFolder, this.compilation)
            : undefined;
        // If the folder now holds another name or version, `bindLabels` may still match it.
        const identityThere =
          realPrevious === undefined ? undefined : await this.identify(realPrevious);
        // A workspace package may resolve a dependency that the site itself cannot.
        const routes = [route, [name], ...linked.map((start) => [start, ...route])];
        const candidates =
          realPrevious && identityThere?.version === version ? [realPrevious] : follow(routes);
        for await (const folder of candidates) {
          if ((await this.identify(folder)).name !== name) continue;
          this.routedFoldersByLabel.set(label, folder);
          return;
        }
      }),
    );
  }

  /** Gives each label a folder. Best matches go first, so a weak match never takes their copy. */
  private bindLabels(): void {
    type MatchRule = (isRouted: boolean, isSameVersion: boolean) => boolean;
    const rounds: MatchRule[] = [
      (isRouted, isSameVersion) => isRouted && isSameVersion,
      (_isRouted, isSameVersion) => isSameVersion,
      (isRouted) => isRouted,
      () => true,
    ];
    const bound = new Set(this.foldersByLabel.values());
    const installed = [...this.identitiesByFolder].sort(byFirst);
    for (const matches of rounds) {
      for (const [label, { version }] of this.previous) {
        if (this.foldersByLabel.has(label)) continue;
        const name = nameInLabel(label);
        const [folder] =
          installed.find(
            ([at, identity]) =>
              identity.name === name &&
              !bound.has(at) &&
              matches(this.routedFoldersByLabel.get(label) === at, identity.version === version),
          ) ?? [];
        if (folder === undefined) continue;
        this.foldersByLabel.set(label, folder);
        bound.add(folder);
      }
    }
  }
}
