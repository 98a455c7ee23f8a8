/** Yarn's lockfiles. Only a `package.json` says which dependencies are for development. */
import { groupBy } from '../../../shared/maps';
import { readIndented, sectionOf, textOf, unquoted } from './indented';
import {
  copyOf,
  link,
  splitAtVersion,
  type InstalledCopy,
  type Lock,
  type PackageJson,
  type PackageJsons,
} from './types';

export function readYarn(text: string, manifests: PackageJsons): Lock {
  const { __metadata: isModern, ...entries } = readIndented(text);
  const lock: Lock = { copies: [], workspaces: new Map() };
  const byRequest = new Map<string, InstalledCopy>();
  const toLink: [InstalledCopy, PackageJson][] = [];

  for (const [key, value] of Object.entries(entries)) {
    const entry = sectionOf(value);
    const requests = key.split(/, +/).map(unquoted);
    const [name, range] = splitAtVersion(requests[0] ?? '');
    const [, real = name] = /^npm:(@?[^@]+)@/.exec(range) ?? [];
    const source = textOf(entry.resolution) ?? requests.at(-1) ?? '';
    const [, folder] = /@workspace:(.*)/.exec(source) ?? [];
    const version = textOf(entry.version);
    if (version === undefined) continue;
    const copy = copyOf(real, folder || /^(link|portal):/.test(range) ? undefined : version);
    for (const request of requests) byRequest.set(request, copy);
    if (folder) lock.workspaces.set(folder, copy);
    else if (copy.version) lock.copies.push(copy);
    // Peers are listed with their own range, and get whatever their user has.
    const { dependencies, optionalDependencies } = entry as PackageJson;
    toLink.push([copy, { dependencies, optionalDependencies }]);
  }

  const byName = groupBy(lock.copies.map((copy): [string, InstalledCopy] => [copy.name, copy]));
  const workspacesByName = new Map<string, InstalledCopy>();
  // Yarn 1 locks no workspace.
  for (const [folder, manifest] of isModern ? [] : manifests) {
    if (folder !== '.' && !manifests.get('.')?.workspaces) continue;
    const copy = copyOf(manifest.name ?? folder);
    lock.workspaces.set(folder, copy);
    workspacesByName.set(copy.name, copy);
    toLink.push([copy, { ...manifest, peerDependencies: undefined }]);
  }
  const find = (name: string, range: string): InstalledCopy | undefined =>
    byRequest.get(`${name}@${range}`) ??
    byRequest.get(`${name}@npm:${range}`) ??
    workspacesByName.get(name) ??
    // `resolutions` replace a range, mostly for all who ask.
    (byName.get(name)?.length === 1 ? byName.get(name)?.[0] : undefined);
  for (const [copy, manifest] of toLink) link(copy, manifest, find);
  if (isModern)
    for (const [folder, copy] of lock.workspaces) setDevApart(copy, manifests.get(folder));
  return lock;
}

function setDevApart({ needs, devNeeds }: InstalledCopy, manifest: PackageJson = {}): void {
  for (const [name, copy] of needs) {
    if (!manifest.devDependencies?.[name] || manifest.dependencies?.[name]) continue;
    needs.delete(name);
    devNeeds.set(name, copy);
  }
}
