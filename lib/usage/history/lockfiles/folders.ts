/** npm's and Bun's lockfiles, which say in which folder each copy is installed. */
import path from 'node:path';
import {
  copyOf,
  link,
  splitAtVersion,
  type InstalledCopy,
  type Lock,
  type PackageJson,
  type PackageJsons,
} from './types';

interface Installed extends PackageJson {
  version?: string;
  dev?: boolean;
  link?: boolean;
  resolved?: string;
}

/** Version 1 has a tree, in which `dependencies` are the nested copies. */
interface LockedFolder {
  version?: string;
  dev?: boolean;
  requires?: Record<string, string>;
  dependencies?: Record<string, LockedFolder>;
}

const IN_FOLDER = /^(?:(.*)\/)?node_modules\/(.+)/;

export function readNpm(text: string, manifests: PackageJsons): Lock {
  const lock = JSON.parse(text) as LockedFolder & { packages?: Record<string, Installed> };
  if (lock.packages) return fromFolders(Object.entries(lock.packages));
  const flatten = ({ dependencies = {} }: LockedFolder, above: string): [string, Installed][] =>
    Object.entries(dependencies).flatMap(([key, branch]) => {
      const folder = `${above}node_modules/${key}`;
      const [, name, version] = /^(?:npm:(.+)@)?(.*)$/.exec(branch.version ?? '') ?? [];
      const own = { name, version, dev: branch.dev, dependencies: branch.requires };
      return [[folder, own], ...flatten(branch, `${folder}/`)];
    });
  return fromFolders([['', manifests.get('.') ?? {}], ...flatten(lock, '')]);
}

interface BunLock {
  workspaces?: Record<string, PackageJson>;
  /** By the names of the packages that it lies in and its own, with slashes between. */
  packages?: Record<string, [id: string, ...rest: unknown[]]>;
}

export function readBun(text: string): Lock {
  // It is JSON with comments, and with a comma after the last item.
  const json = text
    .replace(/("(?:[^"\\\n]|\\.)*")|\/\/.*|\/\*[^]*?\*\//g, '$1')
    .replace(/("(?:[^"\\\n]|\\.)*")|,(?=\s*[}\]])/g, '$1');
  const { workspaces = {}, packages = {} } = JSON.parse(json) as BunLock;
  const foldersByName = new Map(
    Object.entries(workspaces).flatMap(([folder, { name }]) => (folder ? [[name, folder]] : [])),
  );
  const installed = Object.entries(packages).map(([key, [id, ...rest]]): [string, Installed] => {
    const [first = '', ...inner] = key.match(/(?:@[^/]+\/)?[^/]+/g) ?? [];
    const top = (inner.length > 0 && foldersByName.get(first)) || `node_modules/${first}`;
    const folder = [top, ...inner].join('/node_modules/');
    const [name, version] = splitAtVersion(id);
    const [, resolved] = /^workspace:(.*)/.exec(version) ?? [];
    const manifest = rest.find((each) => typeof each === 'object') as PackageJson | undefined;
    return [folder, resolved ? { link: true, resolved } : { ...manifest, name, version }];
  });
  return fromFolders([...Object.entries(workspaces), ...installed]);
}

function fromFolders(entries: [folder: string, Installed][]): Lock {
  const lock: Lock = { copies: [], workspaces: new Map() };
  const byFolder = new Map<string, InstalledCopy | undefined>();
  const own = entries.filter(([, installed]) => !installed.link);
  for (const [folder, { name, version, dev }] of own) {
    const [, above = '', installedAs] = IN_FOLDER.exec(folder) ?? [];
    const copy = installedAs
      ? copyOf(name ?? installedAs, version ?? '', { isDev: dev, isNested: IN_FOLDER.test(above) })
      : copyOf(name ?? folder);
    byFolder.set(folder, copy);
    if (installedAs) lock.copies.push(copy);
    else lock.workspaces.set(folder || '.', copy);
  }
  for (const [folder, installed] of entries)
    if (installed.link) byFolder.set(folder, lock.workspaces.get(installed.resolved ?? ''));

  /** As Node looks for a package. */
  const find = (name: string, from: string): InstalledCopy | undefined => {
    for (
      let folder = from;
      folder !== '.' && folder !== '/' && folder;
      folder = path.posix.dirname(folder)
    ) {
      const found = byFolder.get(`${folder}/node_modules/${name}`);
      if (found) return found;
    }
    return byFolder.get(`node_modules/${name}`);
  };
  for (const [folder, installed] of own) {
    const copy = byFolder.get(folder) as InstalledCopy;
    link(copy, installed, (name) => find(name, folder));
    // A copy is nested for the sake of the package that it lies in.
    const [, above = '', installedAs = ''] = IN_FOLDER.exec(folder) ?? [];
    if (copy.isNested) byFolder.get(above)?.needs.set(installedAs, copy);
  }
  return lock;
}
