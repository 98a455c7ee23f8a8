/** What the manifests in a served folder say of its files. A deploy needs no restart. */
import fs from 'node:fs/promises';
import { MANIFEST_VERSION, type Manifest, type ManifestPatch } from '../shared/manifest';
import { isScriptOrSheet } from '../shared/names/file-types';
import { guessTemplate, isReleaseOf, type HashedName } from '../shared/names/hashes';
import { describeCause, pluginErrors } from '../shared/errors';
import { decode } from '../shared/files/encoding';

const LIMIT_IN_MEGABYTES = 32;

/** A file whose name stands for one content. */
export interface Immutable extends HashedName {
  /** Whether a browser should keep it to patch its successors from. */
  isDictionary: boolean;
  patches: ManifestPatch[];
  publicPath: string;
}

export class ManifestCache {
  private stamp = '';
  private loading: Promise<ListedFiles | undefined> = Promise.resolve(undefined);

  constructor(private readonly file: string) {}

  /** A manifest that is being replaced or is damaged leaves the last good one in use. */
  async current(): Promise<ListedFiles | undefined> {
    const stats = await fs.stat(this.file).catch(() => undefined);
    const stamp = [stats?.ino, stats?.size, stats?.mtimeMs, stats?.ctimeMs].join();
    if (!stats && !this.stamp) {
      this.stamp = stamp;
      process.emitWarning(pluginErrors.manifestMissing(this.file).message);
    }
    if (stats && stamp !== this.stamp) {
      const last = this.loading;
      this.stamp = stamp;
      this.loading = this.read(stats.size).catch((error) => {
        process.emitWarning(
          pluginErrors.manifestUnreadable(this.file, describeCause(error)).message,
        );
        return last;
      });
    }
    return this.loading;
  }

  private async read(size: number): Promise<ListedFiles> {
    if (size > LIMIT_IN_MEGABYTES * 1e6) throw new Error(`it is over ${LIMIT_IN_MEGABYTES} MB`);
    const json = JSON.parse(decode(await fs.readFile(this.file), Error)) as Manifest | null;
    if (json?.version !== MANIFEST_VERSION) {
      throw new Error(`it is not a manifest of version ${MANIFEST_VERSION}`);
    }
    return new ListedFiles(json);
  }
}

/** One manifest, ready for look-ups. It is checked as it is read, so that a request cannot fail. */
export class ListedFiles {
  /** False if the build did not say which names have a hash. */
  readonly isComplete: boolean;
  private readonly filesByName = new Map<string, Immutable>();

  constructor({ hashed, patches, publicPath }: Manifest) {
    this.isComplete = hashed !== undefined;
    const patchesByName = new Map(Object.entries(patches ?? {}));
    const templatesByName = new Map(Object.entries(hashed ?? {}));
    const uses = new Map<string, number>();
    for (const template of templatesByName.values())
      uses.set(template, (uses.get(template) ?? 0) + 1);

    for (const name of new Set([...templatesByName.keys(), ...patchesByName.keys()])) {
      const template = templatesByName.get(name) ?? guessTemplate(name) ?? name;
      const own = patchesByName.get(name) ?? [];
      const texts = [template, publicPath, ...own.flatMap(({ from, file }) => [from, file])];
      if (!texts.every((text) => typeof text === 'string')) {
        throw new Error(`what it says of ${JSON.stringify(name)} was edited`);
      }
      const isDictionary = isScriptOrSheet(name) && (uses.get(template) ?? 1) === 1;
      this.filesByName.set(name, { name, template, isDictionary, patches: own, publicPath });
    }
  }

  find(name: string): Immutable | undefined {
    return this.filesByName.get(name);
  }

  /** Pages from before a deploy still ask for their own release. */
  findEarlier(name: string): Immutable | undefined {
    for (const file of this.filesByName.values()) {
      if (isReleaseOf(name, file)) return { ...file, name, patches: [] };
    }
    return undefined;
  }
}

/** `query` starts with `?`, or is empty. Nothing for a file that may change under its name. */
export function identify(file: string, query: string, lists: ListedFiles[]): Immutable | undefined {
  const first = (look: (list: ListedFiles) => Immutable | undefined): Immutable | undefined =>
    lists.reduce<Immutable | undefined>((found, list) => found ?? look(list), undefined);
  const listed =
    first((list) => list.find(file + query) ?? list.find(file)) ??
    first((list) => list.findEarlier(file));
  if (listed || lists.some(({ isComplete }) => isComplete)) return listed;

  const template = guessTemplate(file);
  return template
    ? { name: file, template, isDictionary: false, patches: [], publicPath: '' }
    : undefined;
}
