/** Finds the earlier releases of a file in a folder of deployed files. */
import fs from 'node:fs';
import path from 'node:path';
import { decode } from '../../shared/files/encoding';
import type { Manifest } from '../../shared/manifest';
import { HASH, isReleaseOf, withoutQuery, type HashedName } from '../../shared/names/hashes';

export interface DeployedFile {
  name: string;
  content: Buffer;
}

export class DeployedFolder {
  /** The first error in reading the folder. */
  fault?: unknown;
  private readonly namesByFolder = new Map<string, string[]>();
  /**
   * The files that the deployed manifest lists. Dates alone would not do, since copying may reset
   * them.
   */
  private readonly live: Set<string>;

  constructor(
    private readonly folder: string,
    manifest: string | false,
    private readonly limitInBytes: number,
  ) {
    this.live = new Set(manifest ? this.filesIn(manifest) : []);
  }

  get exists(): boolean {
    return fs.existsSync(this.folder);
  }

  /** At most `most` releases of the file, newest first. */
  releasesOf(file: HashedName, most: number): DeployedFile[] {
    const found = this.pathsLike(file).flatMap((name) => {
      const stats = this.attempt(() => fs.statSync(path.join(this.folder, name)));
      if (!stats?.isFile() || stats.size > this.limitInBytes) return [];
      return { name, isLive: this.live.has(name), time: stats.mtimeMs };
    });
    return found
      .sort((a, b) => Number(b.isLive) - Number(a.isLive) || b.time - a.time)
      .slice(0, most)
      .flatMap(({ name }) => {
        const content = this.attempt(() => fs.readFileSync(path.join(this.folder, name)));
        return content ? { name, content } : [];
      });
  }

  /** Lists only the folders that the template leads to, since the others may hold a site's media. */
  private pathsLike({ name, template }: HashedName): string[] {
    const names = withoutQuery(name).split('/');
    return withoutQuery(template)
      .split('/')
      .reduce<string[]>(
        (parents, part, depth) =>
          parents.flatMap((parent) => {
            const step = { name: names[depth] ?? '', template: part };
            const children = part.includes(HASH)
              ? this.list(parent).filter((child) => isReleaseOf(child, step))
              : [part];
            return children.map((child) => path.posix.join(parent, child));
          }),
        [''],
      );
  }

  private list(folder: string): string[] {
    const names =
      this.namesByFolder.get(folder) ??
      this.attempt(() => fs.readdirSync(path.join(this.folder, folder)).sort()) ??
      [];
    this.namesByFolder.set(folder, names);
    return names;
  }

  /** The manifest only decides the order, so an unreadable manifest is ignored. */
  private filesIn(manifest: string): string[] {
    const file = path.join(this.folder, manifest);
    try {
      if (fs.statSync(file).size > this.limitInBytes) return [];
      const { hashed = {} } = JSON.parse(decode(fs.readFileSync(file), Error)) as Manifest;
      return Object.keys(hashed);
    } catch {
      return [];
    }
  }

  private attempt<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') this.fault ??= error;
      return undefined;
    }
  }
}
