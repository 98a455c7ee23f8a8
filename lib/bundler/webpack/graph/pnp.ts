/**
 * Under Yarn's Plug'n'Play a package is in an archive, in a cache that each machine has elsewhere
 * and that keeps old copies. One with peers has a virtual path besides.
 */
import Module from 'node:module';
import path from 'node:path';

interface Locator {
  name: string;
  reference: string;
}

interface PnpApi {
  findPackageLocator(location: string): Locator | null;
  getPackageInformation(locator: Locator): { packageLocation: string } | null;
}

const apiFor = (context: string): PnpApi | null | undefined =>
  (Module as { findPnpApi?: (from: string) => PnpApi | null }).findPnpApi?.(context + path.sep);

/** Yarn's own name for the package in `folder`, which is the same on every machine. */
export function locatorOf(folder: string, context: string): string | undefined {
  const locator = apiFor(context)?.findPackageLocator(folder + path.sep);
  const text = locator ? `pnp:${locator.name}@${locator.reference}` : undefined;
  // A folder that Yarn did not install counts as part of the package around it.
  return text && folderOfLocator(text, context) === folder ? text : undefined;
}

export const isLocator = (text: string): boolean => text.startsWith('pnp:');

/** Nothing if the project does not have that package now. */
export function folderOfLocator(text: string, context: string): string | undefined {
  const [, name, reference] = /^pnp:(.[^@]*)@(.+)/s.exec(text) ?? [];
  const found = name && reference && apiFor(context)?.getPackageInformation({ name, reference });
  return found ? path.resolve(found.packageLocation) : undefined;
}

/** webpack takes the archive for a dependency of each module that it resolves there. */
export const isPackageArchive = (file: string): boolean =>
  process.versions.pnp !== undefined && file.endsWith('.zip');

/** The number is how many folders to go up. */
const VIRTUAL = /^(.*)[\\/](?:__virtual__|\$\$virtual)[\\/][^\\/]+[\\/](\d+)(?=[\\/])(.*)$/s;

/** Where a file of a workspace with peers really is. */
export function withoutVirtualFolder(file: string): string {
  const [, base, depth, rest = ''] = VIRTUAL.exec(file) ?? [];
  return base === undefined ? file : path.join(base, '../'.repeat(Number(depth)), rest);
}
