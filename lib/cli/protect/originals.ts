/** Keeps what a path held before its first change, and puts that back. */
import fs from 'node:fs';
import { describeCause } from '../../shared/errors';
import { disk, retryWhileLocked } from '../../shared/files/disk';
import { copyFile, entryAt, type Scratch } from './files';

export class Originals {
  private readonly restorers = new Map<string, () => void>();

  /** `mustStay` says whether a new folder holds something that is to be left. */
  constructor(
    private readonly scratch: Scratch,
    private readonly mustStay: (folder: string) => boolean,
  ) {}

  /** Of a folder, it keeps no content. */
  keep(file: string): void {
    if (!this.restorers.has(file)) this.restorers.set(file, this.restorerOf(file));
  }

  /** Returns what could not be put back, and why. */
  restore(): string[] {
    // Each folder before what is in it.
    const all = [...this.restorers].sort(([a], [b]) => a.length - b.length);
    this.restorers.clear();
    return all.flatMap(([file, restore]) => {
      try {
        retryWhileLocked(restore);
        return [];
      } catch (error) {
        return `${file}: ${describeCause(error)}`;
      }
    });
  }

  private restorerOf(file: string): () => void {
    const stats = entryAt(file);
    const clear = (): void => entryAt(file) && fs.rmSync(file, { recursive: true, force: true });
    if (!stats) return () => this.mustStay(file) || clear();
    if (stats.isDirectory()) {
      return () => {
        if (!entryAt(file)?.isDirectory()) {
          clear();
          fs.mkdirSync(file, { recursive: true });
        }
        if (entryAt(file)?.mode !== stats.mode) fs.chmodSync(file, stats.mode);
      };
    }
    if (stats.isSymbolicLink()) {
      const target = fs.readlinkSync(file);
      // Windows lets anyone make a junction, which is for folders only.
      const type = entryAt(`${file}/.`)?.isDirectory() ? 'junction' : 'file';
      return () => {
        if (entryAt(file)?.isSymbolicLink() && fs.readlinkSync(file) === target) return;
        clear();
        fs.symlinkSync(target, file, type);
      };
    }
    if (!stats.isFile()) return () => undefined;

    const kept = this.setAside(file);
    return () => {
      if (!entryAt(file)?.isFile()) clear();
      try {
        fs.renameSync(kept, file);
      } catch {
        // The two are on different disks, or the folder takes no new file.
        if (!entryAt(file) || !fs.readFileSync(file).equals(fs.readFileSync(kept)))
          copyFile(kept, file);
      }
    };
  }

  /** If it can, it keeps the file itself and leaves a copy, so that its owner, times and links come back too. */
  private setAside(file: string): string {
    const kept = this.scratch.at(String(this.restorers.size));
    const copy = `${kept}.copy`;
    retryWhileLocked(() => copyFile(file, copy));
    try {
      fs.linkSync(file, kept);
      fs.renameSync(copy, file);
      return kept;
    } catch {
      disk.rmSync(kept, { force: true });
      return copy;
    }
  }
}
