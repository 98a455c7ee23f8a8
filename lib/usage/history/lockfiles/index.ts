/** The versions that a lockfile gives the site's packages. */
import { readBun, readNpm } from './folders';
import { readPnpm } from './pnpm';
import { shippedCopies, type SiteInLock } from './shipped';
import type { Lock, PackageJsons } from './types';
import { readYarn } from './yarn';

const READERS_BY_FILE = new Map<string, (text: string, manifests: PackageJsons) => Lock>([
  ['package-lock.json', readNpm],
  ['npm-shrinkwrap.json', readNpm],
  ['yarn.lock', readYarn],
  ['pnpm-lock.yaml', readPnpm],
  ['bun.lock', readBun],
]);
const WITHOUT_READER = ['bun.lockb', 'deno.lock'];

export const hasReader = (name: string): boolean => READERS_BY_FILE.has(name);
export const isLockfile = (name: string): boolean =>
  hasReader(name) || WITHOUT_READER.includes(name);

/** Whether it leaves out which packages the site asks for, or which of them are for development. */
export const needsManifests = (name: string, text: string): boolean =>
  name === 'yarn.lock' || (READERS_BY_FILE.get(name) === readNpm && !text.includes('"packages"'));

/** Each package's versions as one text. Nothing for a revision that cannot be read. */
export function versionsIn(
  name: string,
  text: string,
  manifests: PackageJsons = new Map(),
  site: SiteInLock = { folders: ['.'], routes: [] },
): Map<string, string> | undefined {
  const clean = text.replace(/^\ufeff/, '').replaceAll('\r\n', '\n');
  let lock: Lock | undefined;
  try {
    lock = READERS_BY_FILE.get(name)?.(clean, manifests);
  } catch {
    // A conflict was committed, say.
  }
  if (!lock?.copies.length) return undefined;
  return new Map(
    [...shippedCopies(lock, site)].map(([each, copies]) => [
      each,
      [...new Set(copies.map(({ version }) => version))].sort().join(' '),
    ]),
  );
}
