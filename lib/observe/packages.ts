import { realpath } from 'node:fs/promises';
import path from 'node:path';
import type { Compilation, Dependency, Module } from 'webpack';
import type { PackageRecord } from '../state/types';
import { requestOf } from '../webpack/internals';
import { entryDependencies } from './entries';
import { folderName, locate, packageFolderOf } from './location';

export interface InstalledPackage extends PackageRecord {
  /** Its name, or `name@version` for a further copy. A label stays with its copy across builds. */
  label: string;
  name: string;
}

interface Identity {
  name: string;
  version: string;
}

const PACKAGE_NAME = /^(@[\w~-][\w.~-]*\/)?[\w~-][\w.~-]*(?=\/|$)/;

const nameInLabel = (label: string): string => /^@?[^@]*/.exec(label)?.[0] ?? label;

/** Tells installed packages apart, and finds the remembered ones again, however they are laid out. */
export class Packages {
  private readonly identitiesByFolder = new Map<string, Identity>();
  private readonly foldersByLabel = new Map<string, string>();
  private readonly routedFoldersByLabel = new Map<string, string>();

  constructor(
    private readonly compilation: Compilation,
    private readonly remembered: ReadonlyMap<string, PackageRecord>,
  ) {}

  /** Finds the folder of each remembered package, whether or not the site still imports it. */
  async findRemembered(): Promise<ReadonlyMap<string, string>> {
    await Promise.all([this.identifyImported(), this.followRoutes()]);
    this.bindLabels();
    return this.foldersByLabel;
  }

  /** Every package in the module graph, by folder. Call it once the graph is complete. */
  async list(): Promise<Map<string, InstalledPackage>> {
    await this.identifyImported();
    this.bindLabels();
    const routesByFolder = this.findRoutes();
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
    return packages;
  }

  private folderOf(module: Module | null): string | undefined {
    const file = module && locate(module)?.path;
    return file ? packageFolderOf(file, this.compilation.compiler.context) : undefined;
  }

  private async identifyImported(): Promise<void> {
    const folders = new Set([...this.compilation.modules].map((module) => this.folderOf(module)));
    await Promise.all([...folders].flatMap((folder) => (folder ? this.identify(folder) : [])));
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
    const { compilation } = this;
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
      const folder = found ? found.replaceAll('\0', '') : undefined;
      // The resolver follows links for files only, and pnpm links every package.
      if (!folder || compilation.options.resolve.symlinks === false) return folder;
      return realpath(folder).catch(() => folder);
    };
    const follow = async (start: string, route: string[]): Promise<string | undefined> => {
      let folder: string | undefined = start;
      for (const name of route) folder = folder && (await step(folder, name));
      return folder && packageFolderOf(folder, compilation.compiler.context);
    };

    // In a workspace, the entries may see packages that the config's folder does not.
    const entryFolders = entryDependencies(compilation).flatMap(
      (dependency) => compilation.moduleGraph.getModule(dependency)?.context ?? [],
    );
    const starts = new Set([compilation.compiler.context, ...entryFolders.sort()]);
    await Promise.all(
      [...this.remembered].map(async ([label, { route }]) => {
        const name = nameInLabel(label);
        for (const start of starts) {
          for (const attempt of [route, [name]]) {
            const folder = await follow(start, attempt);
            if (folder && (await this.identify(folder)).name === name) {
              this.routedFoldersByLabel.set(label, folder);
              return;
            }
          }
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
    const installed = [...this.identitiesByFolder].sort(([a], [b]) => (a < b ? -1 : 1));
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

  /** The shortest chain of imports from the site to each package, nearest first. */
  private findRoutes(): Map<string, string[]> {
    const { modules, moduleGraph } = this.compilation;
    const foldersByModule = new Map([...modules].map((module) => [module, this.folderOf(module)]));
    const stepsByImporter = new Map<string | undefined, Map<string, string>>();
    const note = (from: string | undefined, dependency: Dependency | null): void => {
      const target = dependency && moduleGraph.getModule(dependency);
      const to = target && foldersByModule.get(target);
      if (!to || to === from) return;
      const steps = stepsByImporter.get(from) ?? new Map<string, string>();
      const name =
        PACKAGE_NAME.exec(requestOf(dependency) ?? '')?.[0] ??
        this.identitiesByFolder.get(to)?.name;
      if (name && name <= (steps.get(to) ?? name)) steps.set(to, name);
      stepsByImporter.set(from, steps);
    };
    for (const dependency of entryDependencies(this.compilation)) note(undefined, dependency);
    for (const [module, folder] of foldersByModule) {
      for (const { dependency } of moduleGraph.getOutgoingConnections(module)) {
        note(folder, dependency);
      }
    }

    const routesByFolder = new Map<string, string[]>();
    const queue: [string | undefined, string[]][] = [[undefined, []]];
    for (const [from, route] of queue) {
      const order = ([folder, name]: [string, string]): string =>
        `${name} ${this.identitiesByFolder.get(folder)?.version}`;
      const steps = [...(stepsByImporter.get(from) ?? [])];
      for (const [folder, name] of steps.sort((a, b) => (order(a) < order(b) ? -1 : 1))) {
        if (routesByFolder.has(folder)) continue;
        routesByFolder.set(folder, [...route, name]);
        queue.push([folder, [...route, name]]);
      }
    }
    return routesByFolder;
  }
}

function isPackageName(name: unknown): name is string {
  return typeof name === 'string' && PACKAGE_NAME.exec(name)?.[0] === name;
}
