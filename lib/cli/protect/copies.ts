/** Redirects calls to copies of parts of the output folders, so that the real ones are never changed. */
import fs from 'node:fs';
import path from 'node:path';
import { copyFile, entryAt, isWithin, withMissingFolders, type Scratch } from './files';

export class OutputCopies {
  /** Each has a copy, with all that is below it. A copy that is missing stands for a missing file. */
  private readonly taken = new Set<string>();

  constructor(private readonly scratch: Scratch) {}

  get isEmpty(): boolean {
    return this.taken.size === 0;
  }

  has(file: string): boolean {
    const folder = path.dirname(file);
    return this.taken.has(file) || (folder !== file && this.has(folder));
  }

  hasBelow(folder: string): boolean {
    return [...this.taken].some((file) => isWithin(file, folder));
  }

  /** Returns the path of the copy. */
  take(file: string): string {
    if (!this.has(file)) {
      const [top = file] = withMissingFolders(file);
      fs.mkdirSync(path.dirname(this.copyOf(top)), { recursive: true });
      this.copy(top);
      this.taken.add(top);
    }
    return this.copyOf(file);
  }

  /** Any other path is returned as it is. */
  originalOf(file: string): string {
    if (this.isEmpty || !isWithin(file, this.scratch.at('copies'))) return file;
    const [root = '', ...names] = path.relative(this.scratch.at('copies'), file).split(path.sep);
    return path.join(decodeURIComponent(root), ...names);
  }

  private copyOf(file: string): string {
    const { root } = path.parse(file);
    return path.join(this.scratch.at('copies'), encodeURIComponent(root), file.slice(root.length));
  }

  private copy(file: string): void {
    if (this.taken.has(file)) return;
    const [stats, copy] = [entryAt(file), this.copyOf(file)];
    if (stats?.isFile()) copyFile(file, copy);
    else if (stats?.isSymbolicLink())
      fs.symlinkSync(path.resolve(path.dirname(file), fs.readlinkSync(file)), copy, 'junction');
    else if (stats?.isDirectory()) {
      fs.mkdirSync(copy, { recursive: true });
      for (const name of fs.readdirSync(file)) this.copy(path.join(file, name));
    }
  }
}
