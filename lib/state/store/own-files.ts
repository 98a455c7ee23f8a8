/** A store may come from a checkout or a cache, so no link inside one is followed. */
import path from 'node:path';
import { describeCause } from '../../shared/errors';
import { disk } from '../../shared/files/disk';
import { writeAtomically } from '../../shared/files/replace-file';
import { clearLeftoversIn } from '../../shared/files/temporary';

/** A store's folder, and the only way to what is in it. Names are relative, with slashes. */
export class StoreFiles {
  constructor(readonly folder: string) {}

  /** Whether anything has that name, even a link that leads nowhere. */
  has(name = ''): boolean {
    try {
      return disk.lstatSync(this.at(name), { throwIfNoEntry: false }) !== undefined;
    } catch (error) {
      // A folder that may not be entered is not a missing one.
      return (error as NodeJS.ErrnoException).code !== 'ENOTDIR';
    }
  }

  /** `fail` makes the error for any failure. */
  read(name: string, limitInMegabytes: number, fail: (cause: string) => Error): Buffer {
    let cause: string | undefined;
    try {
      cause = this.whyUnreadable(name, limitInMegabytes);
      if (!cause) return disk.readFileSync(this.at(name));
    } catch (error) {
      cause = describeCause(error);
    }
    throw fail(cause);
  }

  readIfPossible(name: string, limitInMegabytes: number): Buffer | undefined {
    try {
      return this.read(name, limitInMegabytes, Error);
    } catch {
      return undefined;
    }
  }

  /** Call it for each folder before writing there, from the top down. */
  prepare(name = ''): void {
    const folder = this.at(name);
    const stats = disk.lstatSync(folder, { throwIfNoEntry: false });
    if (stats?.isDirectory()) return clearLeftoversIn(folder);
    // A file with the store's own name may be someone else's.
    if (stats && (name !== '' || stats.isSymbolicLink())) disk.unlinkSync(folder);
    disk.mkdirSync(folder, { recursive: name === '' });
  }

  /** Leaves a file alone that has this content. */
  write(name: string, content: string | Buffer): void {
    const bytes = typeof content === 'string' ? Buffer.from(content) : content;
    if (this.readIfPossible(name, (bytes.length + 1) / 1e6)?.equals(bytes)) return;
    if (disk.lstatSync(this.at(name), { throwIfNoEntry: false })?.isDirectory()) this.remove(name);
    writeAtomically(this.at(name), bytes);
  }

  list(name = ''): string[] {
    return disk.readdirSync(this.at(name));
  }

  remove(name = ''): void {
    disk.rmSync(this.at(name), { recursive: true, force: true });
  }

  /** Nothing for a regular file with no link on its path. Reading a pipe would never end. */
  private whyUnreadable(name: string, limitInMegabytes: number): string | undefined {
    const steps = name.split('/');
    for (let depth = 0; depth <= steps.length; depth++) {
      const part = steps.slice(0, depth).join('/');
      const stats = disk.lstatSync(this.at(part), { throwIfNoEntry: false });
      const shown = part || 'the folder';
      if (!stats) return `${name} is missing`;
      if (stats.isSymbolicLink()) return `${shown} is a link`;
      if (part !== name && !stats.isDirectory()) return `${shown} is a file`;
      if (part === name && !stats.isFile()) return `${name} is not a regular file`;
      if (part === name && stats.size > limitInMegabytes * 1e6)
        return `${name} is over the limit of ${limitInMegabytes} MB`;
    }
    return undefined;
  }

  private at(name: string): string {
    return path.join(this.folder, name);
  }
}
