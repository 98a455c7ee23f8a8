import path from 'node:path';
import { readIndented, sectionOf, textOf, type IndentedSection } from './indented';
import {
  copyOf,
  link,
  splitAtVersion,
  type InstalledCopy,
  type Lock,
  type PackageJson,
} from './types';

/** `/a/1.2.3_peer` in version 5, `/a@1.2.3(peer)` in 6, and `a@1.2.3(peer)` in 9. */
const KEY = /^\/?((?:@[^/]+\/)?[^/@]+)[/@](\d[^(_]*)/;

export function readPnpm(text: string): Lock {
  const top = readIndented(text);
  // From version 9 on, a package has a snapshot for each set of peers.
  const snapshots = Object.entries(sectionOf(top.snapshots));
  const withSnapshot = new Set(snapshots.map(([key]) => key.replace(/\(.*/, '')));
  const packages = Object.entries(sectionOf(top.packages)).filter(
    ([key]) => !withSnapshot.has(key),
  );
  const entries = [...packages, ...snapshots].map(([key, value]) => {
    const entry = sectionOf(value);
    const [name = '', version] = KEY.exec(key)?.slice(1) ?? splitAtVersion(key);
    const copy = copyOf(textOf(entry.name) ?? name, textOf(entry.version) ?? version, {
      isDev: entry.dev === 'true',
    });
    return { key, entry, copy };
  });
  const byKey = new Map(entries.map(({ key, copy }) => [key, copy]));
  const importers = Object.entries(top.importers ? sectionOf(top.importers) : { '.': top });
  const workspaces = new Map(importers.map(([folder]) => [folder, copyOf(folder)]));

  const finder =
    (folder: string) =>
    (name: string, version: string): InstalledCopy | undefined =>
      version.startsWith('link:')
        ? workspaces.get(path.posix.join(folder, version.slice('link:'.length)))
        : (byKey.get(`${name}@${version}`) ??
          byKey.get(`/${name}@${version}`) ??
          byKey.get(`/${name}/${version}`) ??
          // An alias has the whole key.
          byKey.get(version));
  for (const { entry, copy } of entries) link(copy, manifestOf(entry), finder('.'));
  for (const [folder, entry] of importers)
    link(workspaces.get(folder) as InstalledCopy, manifestOf(sectionOf(entry)), finder(folder));
  return { copies: [...byKey.values()], workspaces };
}

/** With the locked version in place of each range. */
function manifestOf(entry: IndentedSection): PackageJson {
  const versions = (list: IndentedSection[string]): Record<string, string> =>
    Object.fromEntries(
      Object.entries(sectionOf(list)).map(([name, value]) => [
        name,
        textOf(value) ?? textOf(sectionOf(value).version) ?? '',
      ]),
    );
  return {
    dependencies: versions(entry.dependencies),
    optionalDependencies: versions(entry.optionalDependencies),
    devDependencies: versions(entry.devDependencies),
  };
}
