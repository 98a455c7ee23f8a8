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

  /** `command` is what makes the store again. */
  constructor(
    readonly folder: string,
    private readonly command: string,
  ) {
    this.storeFiles = new StoreFiles(folder);
  }

  get index(): string {
    return path.join(this.folder, INDEX);
  }

  /** Nothing if there is no folder. Any other fault is thrown as a `Problem`. */
  read(): Store | undefined {
    if (!this.storeFiles.has()) return undefined;
    try {
      return this.readOnce();
    } catch {
      // A rebuild may have switched over meanwhile.
      return this.readOnce();
    }
  }

  /** `isLocal` keeps it out of version control. */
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
    // In one step, since a half-deleted store would count as damaged.
    const renamed = new StoreFiles(temporaryFor(this.folder));
    try {
      disk.renameSync(this.folder, renamed.folder);
    } catch (error) {
      throw pluginErrors.storeUnwritable(this.folder, error);
    }
    ifPossible(() => renamed.remove());
  }

  /** Call it only for a store that was read, and so is no link. */
  clearLeftovers(): void {
    clearLeftoversOf(this.folder);
    clearLeftoversIn(this.folder);
    clearLeftoversIn(path.join(this.folder, FILES));
  }

  /** A first store appears whole or not at all. */
  private create(contents: StoreContents): void {
    const temporary = new StoreFiles(temporaryFor(this.folder));
    try {
      writeContents(temporary, contents);
      disk.renameSync(temporary.folder, this.folder);
    } catch (error) {
      ifPossible(() => temporary.remove());
      // Another process may have got there first.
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
