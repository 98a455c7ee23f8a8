/** Finds a package as the user's project would, and failing that as we would. */
import { createRequire } from 'node:module';
import path from 'node:path';

export const requiresFor = (folder: string): NodeJS.Require[] => [
  createRequire(path.join(folder, 'package.json')),
  createRequire(__filename),
];

/** Nothing if it is not installed. What it throws as it loads is passed on. */
export function loadPackage<T>(name: string, folder: string): T | undefined {
  for (const load of requiresFor(folder)) {
    try {
      load.resolve(name);
    } catch {
      continue;
    }
    return load(name) as T;
  }
  return undefined;
}
