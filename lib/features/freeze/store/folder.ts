/** The folder of one build's frozen bundles. */
import fs from 'node:fs';
import path from 'node:path';
import { PluginError, pluginErrors } from '../../../shared/errors';
import { disk } from '../../../shared/files/disk';
import { decode } from '../../../shared/files/encoding';
import {
  clearLeftoversIn,
  clearLeftoversOf,
  ifPossible,
  temporaryFor,
} from '../../../shared/files/temporary';
import { StoreFiles } from '../../../state/store/own-files';
import { FILES, INDEX, writeContents, type StoreContents } from '../../../state/store/write-store';
import { blobsIn, formatIndex, isBlobName, isContentOf, parseIndex } from './format';
import type { BlobName, Store } from './types';

const LIMIT_IN_MEGABYTES = 256;

export class StoreFolder {
  private readonly storeFiles: StoreFiles;
  private lastRead?: Store;

  /** `command` rebuilds the store. Error messages recommend it. */
  constructor(
    readonly folder: string,
    private readonly command: string,
  ) {
    this.storeFiles = new StoreFiles(folder);
  }

  get index(): string {
    return path.join(this.folder, INDEX);
  }

  /** Undefined if there is no folder. Any other failure throws a `PluginError`. */
  read(): Store | undefined {
    if (!this.storeFiles.has()) return undefined;
    try {
      return this.readOnce();
    } catch {
      // Another process may have replaced the store during the first attempt.
      return this.readOnce();
    }
  }

  /** `isLocal` keeps the store out of version control. */
  write({ frozen, blobs }: Store, isLocal: boolean): void {
    const contents: StoreContents = {
      notes: {
        ...(isLocal && { '.gitignore': '*\n' }),
        // Git on Windows would change line endings, and with them the hashes.
        '.gitattributes': '* -text linguist-generated\n',
      },
      files: blobs,
      index: formatIndex(frozen),
      isObsolete: (name) => isBlobName(name) && !blobs.has(name),
    };
    clearLeftoversOf(this.folder);
    try {
      if (this.storeFiles.has()) writeContents(this.storeFiles, contents);
      else this.create(contents);
    } catch (error) {
      throw pluginErrors.storeUnwritable(this.folder, error);
    }
  }

  remove(): void {
    clearLeftoversOf(this.folder);
    if (!this.storeFiles.has()) return;
    // Renamed first, since a half-deleted store would count as damaged.
    const renamed = new StoreFiles(temporaryFor(this.folder));
    try {
      disk.renameSync(this.folder, renamed.folder);
    } catch (error) {
      throw pluginErrors.storeUnwritable(this.folder, error);
    }
    ifPossible(() => renamed.remove());
  }

  /** Only for a store that was read, since reading checks that the folder is no symlink. */
  clearLeftovers(): void {
    clearLeftoversOf(this.folder);
    clearLeftoversIn(this.folder);
    clearLeftoversIn(path.join(this.folder, FILES));
  }

  /** Writes to a temporary folder, so that a new store appears complete or not at all. */
  private create(contents: StoreContents): void {
    const temporary = new StoreFiles(temporaryFor(this.folder));
    try {
      writeContents(temporary, contents);
      disk.renameSync(temporary.folder, this.folder);
    } catch (error) {
      ifPossible(() => temporary.remove());
      // Another process may have created the store first.
      if (!fs.existsSync(this.index)) throw error;
    }
  }

  private readOnce(): Store {
    const { folder } = this;
    const damaged = (cause: string): PluginError =>
      pluginErrors.storeDamaged(folder, cause, this.command);
    const readFile = (name: string): Buffer =>
      this.storeFiles.read(name, LIMIT_IN_MEGABYTES, damaged);

    const text = decode(readFile(INDEX), (cause) => damaged(`in its index, ${cause}`));
    const { frozen, checksum } = parseIndex(text, { folder, damaged });
    if (this.lastRead?.checksum === checksum) return this.lastRead;

    const blobs = new Map<BlobName, Buffer>();
    for (const blob of blobsIn(frozen)) {
      if (!isBlobName(blob)) throw damaged('its index names a file outside it');
      const content = readFile(`${FILES}/${blob}`);
      if (!isContentOf(blob, content)) throw damaged(`${FILES}/${blob} was changed`);
      blobs.set(blob, content);
    }
    return (this.lastRead = { frozen, blobs, checksum });
  }
}
