/**
 * A store is an index and files named by their content. A new one is written beside the old, and
 * replacing the index is the one step that switches over.
 */
import fs from 'node:fs';
import path from 'node:path';
import { describeCause, Problem, problems } from '../problems';
import { decode } from '../state/encoding';
import { replaceFile } from '../state/replace-file';
import { blobsIn, formatIndex, isBlobName, isContentOf, parseIndex } from './format';
import type { Blob, Store } from './types';

const INDEX = 'index.json';
const FILES = 'files';
const LIMIT_IN_MEGABYTES = 256;

export class StoreFolder {
  private known?: Store;

  /** `command` is what makes the store again. */
  constructor(
    readonly folder: string,
    private readonly command: string,
  ) {}

  get index(): string {
    return path.join(this.folder, INDEX);
  }

  /** Nothing if there is no folder. Any other fault is thrown as a `Problem`. */
  read(): Store | undefined {
    if (!fs.existsSync(this.index) && !fs.existsSync(this.folder)) return undefined;
    try {
      return this.readOnce();
    } catch {
      // A rebuild may have switched over meanwhile.
      return this.readOnce();
    }
  }

  /** `isLocal` keeps it out of version control. */
  write({ frozen, blobs }: Store, isLocal: boolean): void {
    try {
      if (fs.existsSync(this.folder)) this.fill(this.folder, { frozen, blobs }, isLocal);
      else this.create({ frozen, blobs }, isLocal);
    } catch (error) {
      throw problems.storeUnwritable(this.folder, describeCause(error));
    }
  }

  remove(): void {
    if (!fs.existsSync(this.folder)) return;
    // In one step, since a half-deleted store would count as damaged.
    const doomed = this.temporaryName();
    try {
      fs.renameSync(this.folder, doomed);
      fs.rmSync(doomed, { recursive: true, force: true });
    } catch (error) {
      throw problems.storeUnwritable(this.folder, describeCause(error));
    }
  }

  /** A first store appears whole or not at all. */
  private create(content: Omit<Store, 'checksum'>, isLocal: boolean): void {
    const temporary = this.temporaryName();
    try {
      this.fill(temporary, content, isLocal);
      fs.renameSync(temporary, this.folder);
    } catch (error) {
      // Another process may have got there first.
      if (!fs.existsSync(this.index)) throw error;
    } finally {
      fs.rmSync(temporary, { recursive: true, force: true });
    }
  }

  private fill(folder: string, { frozen, blobs }: Omit<Store, 'checksum'>, isLocal: boolean): void {
    const files = path.join(folder, FILES);
    fs.mkdirSync(files, { recursive: true });
    // Git on Windows would change line endings, and with them the hashes.
    replaceFile(path.join(folder, '.gitattributes'), '* -text linguist-generated\n');
    if (isLocal) replaceFile(path.join(folder, '.gitignore'), '*\n');
    for (const [blob, content] of blobs) replaceFile(path.join(files, blob), content);
    replaceFile(path.join(folder, INDEX), formatIndex(frozen));

    for (const name of fs.readdirSync(files)) {
      if (isBlobName(name) && !blobs.has(name)) fs.rmSync(path.join(files, name), { force: true });
    }
  }

  private temporaryName(): string {
    return `${this.folder}.${process.pid}.tmp`;
  }

  private readOnce(): Store {
    const { folder } = this;
    const damaged = (cause: string): Problem => problems.storeDamaged(folder, cause, this.command);
    const readFile = (file: string): Buffer => {
      try {
        const { size } = fs.statSync(path.join(folder, file));
        if (size <= LIMIT_IN_MEGABYTES * 1e6) return fs.readFileSync(path.join(folder, file));
      } catch (error) {
        const isGone = (error as NodeJS.ErrnoException).code === 'ENOENT';
        throw damaged(isGone ? `${file} is missing` : describeCause(error));
      }
      throw damaged(`${file} is over the limit of ${LIMIT_IN_MEGABYTES} MB`);
    };

    const text = decode(readFile(INDEX), (cause) => damaged(`in its index, ${cause}`));
    const { frozen, checksum } = parseIndex(text, { folder, damaged });
    if (this.known?.checksum === checksum) return this.known;

    const blobs = new Map<Blob, Buffer>();
    for (const blob of blobsIn(frozen)) {
      if (!isBlobName(blob)) throw damaged('its index names a file outside it');
      const content = readFile(`${FILES}/${blob}`);
      if (!isContentOf(blob, content)) throw damaged(`${FILES}/${blob} was changed`);
      blobs.set(blob, content);
    }
    return (this.known = { frozen, blobs, checksum });
  }
}
