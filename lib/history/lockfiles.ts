/**
 * The versions of each package in a lockfile. Yarn's and pnpm's are read by their keys alone: a YAML
 * parser takes a second for each revision of a large one, and a history has hundreds.
 */
import { groupBy } from '../basics/maps';

type Locked = [name: string, version: string][];

const READERS_BY_FILE = new Map<string, (text: string) => Locked>([
  ['package-lock.json', readNpm],
  ['npm-shrinkwrap.json', readNpm],
  ['yarn.lock', readYarn],
  ['pnpm-lock.yaml', readPnpm],
]);

export const isLockfile = (name: string): boolean => READERS_BY_FILE.has(name);

/** Each package's versions as one text. Empty for a revision that cannot be read. */
export function versionsIn(file: string, text: string): Map<string, string> {
  const clean = text.replace(/^\ufeff/, '').replaceAll('\r\n', '\n');
  const versionsByName = groupBy(READERS_BY_FILE.get(file)?.(clean) ?? []);
  return new Map(
    [...versionsByName].map(([name, all]) => [name, [...new Set(all)].sort().join(' ')]),
  );
}

interface NpmPackage {
  name?: string;
  version?: string;
  packages?: Record<string, NpmPackage>;
  dependencies?: Record<string, NpmPackage>;
}

function readNpm(text: string): Locked {
  // Version 1 has a tree, and writes an alias as `npm:name@version`.
  const fromTree = ({ dependencies = {} }: NpmPackage): Locked =>
    Object.entries(dependencies).flatMap(([key, each]): Locked => {
      const [, name = key, version = ''] = /^(?:npm:(.+)@)?(.*)$/.exec(each.version ?? '') ?? [];
      return [[name, version], ...fromTree(each)];
    });
  try {
    const lock = JSON.parse(text) as NpmPackage;
    if (!lock.packages) return fromTree(lock);
    return Object.entries(lock.packages).flatMap(([folder, { name, version }]): Locked => {
      const [, installedAs] = /^(?:.*\/)?node_modules\/(.+)/.exec(folder) ?? [];
      return installedAs && version ? [[name ?? installedAs, version]] : [];
    });
  } catch {
    // A conflict was committed, say.
    return [];
  }
}

/** `"a@^1", "a@^1.2":` and then `version "1.2.3"`. Yarn 2 and later write `version: 1.2.3`. */
function readYarn(text: string): Locked {
  const entries = text.matchAll(
    /^"?(@?[^\s@"]+)@(?:npm:(@?[^\s@",]+)@)?(.*):\n(?: .*\n)*? {2}version:? "?([^"\n]+)/gm,
  );
  return [...entries].flatMap(([, name = '', real, range = '', version = '']): Locked =>
    /^(workspace|link|portal):/.test(range) ? [] : [[real ?? name, version]],
  );
}

/** `/a/1.2.3_peer:` in version 5, `/a@1.2.3(peer):` in 6, and `a@1.2.3:` in 9. */
function readPnpm(text: string): Locked {
  const sections = [...text.matchAll(/^packages:\n(?:(?: .*)?\n)*/gm)].join('');
  const keys = sections.matchAll(/^ {2}['"]?\/?((?:@[^/\s]+\/)?[^/@\s'"]+)[/@](\d[^\s(_:'"]*)/gm);
  return [...keys].map(([, name = '', version = '']) => [name, version]);
}
