/** Follows the site's lockfiles back through the history, and finds what each commit upgraded. */
import { posix } from 'node:path';
import type { Commit, FileChange, Repository } from './git';
import { hasReader, isLockfile, needsManifests, versionsIn } from './lockfiles';
import type { PackageJson } from './lockfiles/types';
import { isIn } from './paths';

type Versions = Map<string, string>;

/** Its paths are from the top of the repository. */
export interface LockfileScope {
  /** A lockfile counts if it is in one of these, or above one. */
  folders: string[];
  contexts: string[];
  routes: string[][];
}

export class Upgrades {
  /** The lockfiles of which some revision could not be read. */
  readonly unreadable = new Set<string>();
  /** Each lockfile at the point that was reached. `versions` are of the nearest later revision that could be read. */
  private readonly locks = new Map<string, { isRead: boolean; versions?: Versions }>();
  private readonly changed = new Set<string>();

  private constructor(
    private readonly repository: Repository,
    private readonly site: LockfileScope,
    private readonly manifests: string[],
  ) {}

  static async atLastCommit(repository: Repository, site: LockfileScope): Promise<Upgrades> {
    const files = await repository.files();
    const manifests = files.filter(
      (file) => /(^|\/)package\.json$/.test(file) && !file.includes('node_modules/'),
    );
    const upgrades = new Upgrades(repository, site, manifests);
    for (const file of files) if (upgrades.isOfSite(file)) await upgrades.read(file, 'HEAD');
    return upgrades;
  }

  /** Whether a lockfile could be read at the point that was reached. */
  get areKnown(): boolean {
    return [...this.locks.values()].some(({ isRead }) => isRead);
  }

  /** Whether only a lockfile with no reader has changed. Any other is then left over from another tool. */
  get wereAllUnreadable(): boolean {
    return (
      this.changed.size > 0 && ![...this.changed].some((file) => hasReader(posix.basename(file)))
    );
  }

  /** Give it the commits newest first. Adding or removing a package is no change of that package. */
  async stepBackOver({ id, changes }: Commit): Promise<Set<string>> {
    const upgraded = new Set<string>();
    for (const change of changes) {
      for (const name of await this.undo(change, id)) upgraded.add(name);
    }
    return upgraded;
  }

  private async undo(
    { path: file, formerPath, blob, formerBlob }: FileChange,
    commit: string,
  ): Promise<string[]> {
    const after = this.locks.get(file)?.versions;
    this.locks.delete(file);
    if (!formerBlob || !this.isOfSite(formerPath)) return [];
    if (blob) this.changed.add(formerPath);
    const before = await this.read(formerPath, `${commit}^`, after);
    if (!before || !after) return [];
    return [...after].flatMap(([name, versions]) =>
      (before.get(name) ?? versions) === versions ? [] : name,
    );
  }

  private isOfSite(file: string): boolean {
    return (
      isLockfile(posix.basename(file)) &&
      this.site.folders.some((folder) => isIn(folder, posix.dirname(file)))
    );
  }

  private async read(
    file: string,
    commit: string,
    later?: Versions,
  ): Promise<Versions | undefined> {
    const [name, baseFolder] = [posix.basename(file), posix.dirname(file)];
    const fromBaseFolder = (folder: string): string =>
      posix.relative(`/${baseFolder}`, `/${folder}`) || '.';
    const [text = ''] = hasReader(name) ? await this.repository.read(commit, [file]) : [];
    const files = needsManifests(name, text)
      ? this.manifests.filter((each) => isIn(each, baseFolder))
      : [];
    const texts = await this.repository.read(commit, files);
    const manifests = new Map(
      files.map((each, index) => [
        fromBaseFolder(posix.dirname(each)),
        parseManifest(texts[index]),
      ]),
    );
    const folders = this.site.contexts.map(fromBaseFolder);
    const versions = versionsIn(name, text, manifests, { folders, routes: this.site.routes });
    if (!versions) this.unreadable.add(file);
    this.locks.set(file, { isRead: versions !== undefined, versions: versions ?? later });
    return versions;
  }
}

function parseManifest(text = ''): PackageJson {
  try {
    return { ...(JSON.parse(text.trim()) as PackageJson) };
  } catch {
    return {};
  }
}
