import fs from 'node:fs';
import path from 'node:path';

/** The folder and all that are above it, nearest first. */
export const upFrom = (folder: string): string[] =>
  path.dirname(folder) === folder ? [folder] : [folder, ...upFrom(path.dirname(folder))];

/** The path without links, or as it is if it cannot be reached. */
export function realPath(folder: string): string {
  try {
    return fs.realpathSync.native(folder);
  } catch {
    return folder;
  }
}
