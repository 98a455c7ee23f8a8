import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { cacheFolder } from '../../shared/files/cache-folder';

export const isWithin = (file: string, folder: string): boolean =>
  file === folder || file.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep);

/** Nothing if it cannot be reached. */
export function entryAt(file: string): fs.Stats | undefined {
  try {
    return fs.lstatSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Without links, as far as it exists. */
export function realPath(file: string, followsLast = true): string {
  const [folder, name] = [path.dirname(file), path.basename(file)];
  if (folder === file) return file;
  if (followsLast) {
    try {
      return fs.realpathSync.native(file);
    } catch (error) {
      // Writing to a link that leads nowhere makes its target.
      if ((error as NodeJS.ErrnoException).code === 'ENOENT' && entryAt(file)?.isSymbolicLink())
        return realPath(path.resolve(realPath(folder), fs.readlinkSync(file)));
    }
  }
  return path.join(realPath(folder), name);
}

/** The path, after those of its folders that do not exist. */
export function withMissingFolders(file: string): string[] {
  const folder = path.dirname(file);
  return folder === file || entryAt(folder) ? [file] : [...withMissingFolders(folder), file];
}

/** Relative paths. No link is followed. */
export function namesBelow(folder: string): string[] {
  if (!entryAt(folder)?.isDirectory()) return [];
  return fs
    .readdirSync(folder)
    .flatMap((name) => [
      name,
      ...namesBelow(path.join(folder, name)).map((each) => path.join(name, each)),
    ]);
}

export function copyFile(from: string, to: string): void {
  const { atimeMs, mtimeMs } = fs.statSync(from);
  fs.copyFileSync(from, to, fs.constants.COPYFILE_FICLONE);
  fs.utimesSync(to, atimeMs / 1000, mtimeMs / 1000);
}

/** A folder for copies, made when it is first needed. */
export class Scratch {
  folder?: string;

  constructor(private readonly project: string) {}

  at(name: string): string {
    return path.join((this.folder ??= this.make()), name);
  }

  /** On the project's disk if possible, since a file cannot be renamed to another. */
  private make(): string {
    const makeIn = (home: string): string => {
      fs.mkdirSync(home, { recursive: true });
      return realPath(fs.mkdtempSync(path.join(home, 'core-library-')));
    };
    const isNear = entryAt(realPath(os.tmpdir()))?.dev === entryAt(this.project)?.dev;
    try {
      return makeIn((isNear ? undefined : cacheFolder(this.project)) ?? os.tmpdir());
    } catch {
      return makeIn(os.tmpdir());
    }
  }
}
