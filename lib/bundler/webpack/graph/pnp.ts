/**
 * Support for Yarn Plug'n'Play. A package lies in a zip archive, in a cache whose path differs by
 * machine and which keeps old versions. A package with peer dependencies also has a virtual path.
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

/** Undefined if the project no longer has that package. */
export function folderOfLocator(text: string, context: string): string | undefined {
  const [, name, reference] = /^pnp:(.[^@]*)@(.+)/s.exec(text) ?? [];
  const found = name && reference && apiFor(context)?.getPackageInformation({ name, reference });
  return found ? path.resolve(found.packageLocation) : undefined;
}

/** webpack lists the archive as a file dependency of each module that it resolves there. */
export const isPackageArchive = (file: string): boolean =>
  process.versions.pnp !== undefined && file.endsWith('.zip');

/** The number is how many folders to go up. */
const VIRTUAL = /^(.*)[\\/](?:__virtual__|\$\$virtual)[\\/][^\\/]+[\\/](\d+)(?=[\\/])(.*)$/s;

/** The real path of a file in a workspace that has peer dependencies. */
export function withoutVirtualFolder(file: string): string {
  const [, base, depth, rest = ''] = VIRTUAL.exec(file) ?? [];
  return base === undefined ? file : path.join(base, '../'.repeat(Number(depth)), rest);
}
