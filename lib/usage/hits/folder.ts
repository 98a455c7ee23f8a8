/** The folder through which builds tell `collect()` their entries, and in which it keeps its hits. */
import path from 'node:path';
import { PluginError, pluginErrors } from '../../shared/errors';
import { decode } from '../../shared/files/encoding';
import { updateFile } from '../../shared/files/update-file';
import { sortedObject } from '../../shared/maps';
import {
  convert,
  count,
  listOf,
  mapOf,
  object,
  parseJson,
  string,
  strings,
  validate,
  versioned,
} from '../../shared/validate';
import { folderName } from '../../state/store/folder-name';
import { StoreFiles } from '../../state/store/own-files';

const HITS_VERSION = 1;
const LIMIT_IN_MEGABYTES = 32;
const HITS = 'hits.json';
const ENTRY_LIST_ENDING = '.entries.json';

/** What the pages of one build may report. */
export interface EntryList {
  build: string;
  entries: string[];
  /** A stable name for each lazy chunk, by its id. */
  chunks: Record<string, string>;
}

/** The views of one path that loaded the same entries. */
export interface Hits {
  path: string;
  build: string;
  entries: string[];
  views: number;
  /** How many of those views loaded each lazy chunk. */
  chunks: Map<string, number>;
}

const entryListSchema = object({
  build: string,
  entries: strings,
  chunks: convert(mapOf(string), (labelsById) => Object.fromEntries(labelsById)),
});

/** The fields are written back in the order that they have here. */
const hitsSchema = object({
  pages: listOf(
    object({ path: string, build: string, entries: strings, views: count, chunks: mapOf(count) }),
  ),
});

export const hitsKey = ({ path: page, build, entries }: Omit<Hits, 'views' | 'chunks'>): string =>
  JSON.stringify([page, build, entries.toSorted()]);

export class HitsFolder {
  readonly folder: string;
  readonly hitsFile: string;
  private readonly own: StoreFiles;

  constructor(storeDir: string) {
    this.folder = path.join(storeDir, 'browsing');
    this.hitsFile = path.join(this.folder, HITS);
    this.own = new StoreFiles(this.folder);
  }

  writeEntryList(entryList: EntryList, mode: string | undefined): void {
    const text = `${JSON.stringify(entryList, null, 2)}\n`;
    this.writing(() => this.own.write(folderName(entryList.build, mode) + ENTRY_LIST_ENDING, text));
  }

  /** One that is damaged is skipped: the next build writes it again. */
  readEntryLists(): EntryList[] {
    return this.names()
      .filter((name) => name.endsWith(ENTRY_LIST_ENDING))
      .flatMap((name) => {
        try {
          return validate(entryListSchema, this.readJson(name, Error), Error);
        } catch {
          return [];
        }
      });
  }

  /** By `hitsKey`. Empty if there is no file. Any other failure is thrown as a `PluginError`. */
  readHits(): Map<string, Hits> {
    const { hitsFile } = this;
    if (!this.own.has(HITS)) return new Map();
    const damaged = (cause: string): Error => pluginErrors.hitsDamaged(hitsFile, cause);
    const json = this.readJson(HITS, damaged);
    const { version } = validate(versioned, json, damaged);
    if (version > HITS_VERSION) throw pluginErrors.hitsNewer(hitsFile, version, HITS_VERSION);
    const { pages } = validate(hitsSchema, json, damaged);
    const hits = new Map(pages.map((page) => [hitsKey(page), page]));
    if (hits.size < pages.length) throw damaged('pages lists a page twice');
    return hits;
  }

  updateHits(change: (hits: Map<string, Hits>) => void): void {
    // This refuses a link, which `updateFile` would follow.
    this.readHits();
    this.writing(() =>
      updateFile(this.hitsFile, () => {
        const hits = this.readHits();
        change(hits);
        const pages = Object.values(
          sortedObject(hits, (page) => ({ ...page, chunks: sortedObject(page.chunks) })),
        );
        const text = `${JSON.stringify({ version: HITS_VERSION, pages }, null, 2)}\n`;
        if (Buffer.byteLength(text) <= LIMIT_IN_MEGABYTES * 1e6) return text;
        throw new Error(`the hits would be over ${LIMIT_IN_MEGABYTES} MB`);
      }),
    );
  }

  private writing(write: () => void): void {
    try {
      this.own.prepare();
      // Paths may name people, and one developer's clicks are not the site's.
      if (!this.own.has('.gitignore')) this.own.write('.gitignore', '*\n');
      write();
    } catch (error) {
      throw error instanceof PluginError ? error : pluginErrors.hitsUnwritable(this.folder, error);
    }
  }

  private names(): string[] {
    try {
      return this.own.list();
    } catch {
      return [];
    }
  }

  private readJson(name: string, damaged: (cause: string) => Error): unknown {
    const json = parseJson(decode(this.own.read(name, LIMIT_IN_MEGABYTES, damaged), damaged));
    if (json === undefined) throw damaged('it is cut short, or is not valid JSON');
    return json;
  }
}
