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
import { findRoutes, routeFollower, type Identity } from './routes';

export interface InstalledPackage extends PackageRecord {
  /** Its name, or `name@version` for a further copy. A label stays with its copy across builds. */
  label: string;
  name: string;
}

/** `folder` is where it once was. */
type Remembered = PackageRecord & { folder?: string };

/** Tells installed packages apart, and finds the remembered ones again, however they are laid out. */
export class Packages {
  private readonly identitiesByFolder = new Map<string, Identity>();
  private readonly foldersByLabel = new Map<string, string>();
  private readonly foldersByLink = new Map<string, string | undefined>();
  private readonly routedFoldersByLabel = new Map<string, string>();

  private readonly remembered = new Map<string, Remembered>();

  constructor(private readonly compilation: Compilation) {}

  /** Finds the folder of each remembered package, whether or not the site still imports it. */
  async findRemembered(
    records: ReadonlyMap<string, Remembered>,
  ): Promise<ReadonlyMap<string, string>> {
    for (const [label, record] of records) this.remembered.set(label, record);
    await Promise.all([this.identifyAll(), this.followRoutes()]);
    this.bindLabels();
    return this.foldersByLabel;
  }

  /** The same before any module is built, by folder. */
  async findStored(
    records: ReadonlyMap<string, Remembered>,
  ): Promise<Map<string, InstalledPackage>> {
    const packages = new Map<string, InstalledPackage>();
    for (const [label, folder] of await this.findRemembered(records)) {
      packages.set(folder, { label, route: [], ...(await this.identify(folder)) });
    }
    return packages;
  }

  /** Every package in the module graph, and those in `more`, by folder. The graph must be complete. */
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
      const stillLeads = this.routedFoldersByLabel.get(label) === folder;
      const known = this.remembered.get(label)?.route;
      const route = (stillLeads ? known : routesByFolder.get(folder)) ?? known ?? [name];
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
    // The folder of a computed request may be reached through a link, unlike the files in it.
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

  private async identify(folder: string): Promise<Identity> {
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

  /** A folder with no readable package.json is a package all the same. */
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
      [...this.remembered].map(async ([label, { route, version, folder: former }]) => {
        if (this.routedFoldersByLabel.has(label)) return;
        const name = nameInLabel(label);
        const hint =
          former && existsSync(former) ? await realFolder(former, this.compilation) : undefined;
        // One that is still there with another name or version may yet be matched by `bindLabels`.
        const there = hint === undefined ? undefined : await this.identify(hint);
        // A package of a workspace may see what the site does not.
        const routes = [route, [name], ...linked.map((start) => [start, ...route])];
        const candidates = hint && there?.version === version ? [hint] : follow(routes);
        for await (const folder of candidates) {
          if ((await this.identify(folder)).name !== name) continue;
          this.routedFoldersByLabel.set(label, folder);
          return;
        }
      }),
    );
  }

  /** The surest evidence first, so that a weaker claim never takes another label's copy. */
  private bindLabels(): void {
    type Evidence = (isRouted: boolean, isSameVersion: boolean) => boolean;
    const rounds: Evidence[] = [
      (isRouted, isSameVersion) => isRouted && isSameVersion,
      (_isRouted, isSameVersion) => isSameVersion,
      (isRouted) => isRouted,
      () => true,
    ];
    const bound = new Set(this.foldersByLabel.values());
    const installed = [...this.identitiesByFolder].sort(byFirst);
    for (const suffices of rounds) {
      for (const [label, { version }] of this.remembered) {
        if (this.foldersByLabel.has(label)) continue;
        const name = nameInLabel(label);
        const [folder] =
          installed.find(
            ([at, identity]) =>
              identity.name === name &&
              !bound.has(at) &&
              suffices(this.routedFoldersByLabel.get(label) === at, identity.version === version),
          ) ?? [];
        if (folder === undefined) continue;
        this.foldersByLabel.set(label, folder);
        bound.add(folder);
      }
    }
  }
}
