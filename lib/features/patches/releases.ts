/** The earlier releases of a build's files, and the patches made from them. */
import { pluginErrors } from '../../shared/errors';
import { disk } from '../../shared/files/disk';
import { decode } from '../../shared/files/encoding';
import { sortedObject } from '../../shared/maps';
import { sha256 } from '../../shared/sha256';
import {
  count,
  listOf,
  mapOf,
  matching,
  object,
  oneOf,
  string,
  validate,
} from '../../shared/validate';
import { StoreFiles } from '../../state/store/own-files';
import { fieldsOfIndex, FILES, INDEX, writeContents } from '../../state/store/write-store';
import type { HistoryByName } from './file-history';

const RELEASES_VERSION = 1;
const LIMIT_IN_MEGABYTES = 64;
const OWN_FILE = /^[\da-f-]{64,65}\.(blob|patch)$/;
/**
 * Stored in place of a patch that would save nothing, since an empty file could be a truncated
 * patch.
 */
const NO_GAIN = Buffer.from('no gain\n');

/** The hash becomes a file's name. */
const release = object({ name: string, sha256: matching('a SHA-256 in hex', /^[\da-f]{64}$/) });
const indexSchema = object({
  version: oneOf(RELEASES_VERSION),
  files: mapOf(object({ releases: listOf(release), absences: count })),
});

export const contentFile = (hash: string): string => `${hash}.blob`;
export const patchFile = (from: string, to: string): string =>
  `${from.slice(0, 32)}-${to.slice(0, 32)}.patch`;

export class ReleasesFolder {
  private readonly own: StoreFiles;

  constructor(readonly folder: string) {
    this.own = new StoreFiles(folder);
  }

  /** Empty if there is no store. Any other failure is thrown as a `PluginError`. */
  readHistory(): HistoryByName {
    const damaged = (cause: string): Error => pluginErrors.releasesDamaged(this.folder, cause);
    if (!this.own.has(INDEX)) return new Map();
    const bytes = this.own.read(INDEX, LIMIT_IN_MEGABYTES, damaged);
    const text = decode(bytes, (cause) => damaged(`in its index, ${cause}`));
    const index = fieldsOfIndex(text, damaged);
    const { version } = index;
    if (typeof version === 'number' && version > RELEASES_VERSION) {
      throw pluginErrors.releasesNewer(this.folder, version, RELEASES_VERSION);
    }
    return validate(indexSchema, index, (cause) => damaged(`its index was edited (${cause})`))
      .files;
  }

  /** Undefined if the file is missing or was changed. */
  readContent(hash: string): Buffer | undefined {
    const content = this.readFile(contentFile(hash));
    return content && sha256(content) === hash ? content : undefined;
  }

  /** Empty if the patch would save nothing. The caller must verify any other patch. */
  readPatch(name: string): Buffer | undefined {
    const patch = this.readFile(name);
    if (patch?.equals(NO_GAIN)) return Buffer.alloc(0);
    return patch?.length ? patch : undefined;
  }

  /**
   * Writes `files`, and deletes the files that the history no longer needs. `isDamaged` first
   * renames the old folder.
   */
  write(history: HistoryByName, files: Map<string, Buffer>, isDamaged: boolean): void {
    const kept = new Set(files.keys());
    for (const { releases } of history.values()) {
      for (const release of releases) kept.add(contentFile(release.sha256));
    }
    const stored = [...files].map(([name, content]): [string, Buffer] => [
      name,
      name.endsWith('.patch') && content.length === 0 ? NO_GAIN : content,
    ]);
    try {
      if (isDamaged && this.own.has()) {
        disk.rmSync(`${this.folder}.damaged`, { recursive: true, force: true });
        disk.renameSync(this.folder, `${this.folder}.damaged`);
      }
      writeContents(this.own, {
        // Git ignores the folder: it changes with every release, and a developer's builds are not
        // deployed.
        notes: this.own.readIfPossible('.gitignore', 1) ? {} : { '.gitignore': '*\n' },
        files: new Map(stored),
        index: formatHistory(history),
        isObsolete: (name) => OWN_FILE.test(name) && !kept.has(name),
      });
    } catch (error) {
      throw pluginErrors.releasesUnwritable(this.folder, error);
    }
  }

  private readFile(name: string): Buffer | undefined {
    return this.own.readIfPossible(`${FILES}/${name}`, LIMIT_IN_MEGABYTES);
  }
}

function formatHistory(history: HistoryByName): string {
  const files = sortedObject(history);
  return `${JSON.stringify({ version: RELEASES_VERSION, files }, null, 2)}\n`;
}
