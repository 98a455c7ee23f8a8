/**
 * The earlier releases of a build's files, and the patches made from them. Files are named by their
 * content and written first. Replacing the index is the one step that switches over.
 */
import fs from 'node:fs';
import path from 'node:path';
import type { History, Lineage } from '../patches/history';
import { describeCause, problems } from '../problems';
import { sha256 } from '../sha256';
import { decode } from '../state/encoding';
import { replaceFile } from '../state/replace-file';
import { fieldsOfIndex } from './format';

const RELEASES_VERSION = 1;
const INDEX = 'index.json';
const LIMIT_IN_BYTES = 64e6;
const OWN_FILE = /^[\da-f-]{64,65}\.(blob|patch)(\.\w+\.tmp)?$/;

export const contentFile = (hash: string): string => `${hash}.blob`;
export const patchFile = (from: string, to: string): string =>
  `${from.slice(0, 32)}-${to.slice(0, 32)}.patch`;

export class ReleasesFolder {
  constructor(readonly folder: string) {}

  /** Empty if there is no store. Any other fault is thrown as a `Problem`. */
  readHistory(): History {
    const damaged = (cause: string): Error => problems.releasesDamaged(this.folder, cause);
    const file = path.join(this.folder, INDEX);
    if (!fs.existsSync(file)) return new Map();
    const bytes = readSmall(file);
    if (!bytes) throw damaged(`its index cannot be read, or is over ${LIMIT_IN_BYTES / 1e6} MB`);
    const text = decode(bytes, (cause) => damaged(`in its index, ${cause}`));
    const { version, files } = fieldsOfIndex(text, damaged);
    if (typeof version === 'number' && version > RELEASES_VERSION) {
      throw problems.releasesNewer(this.folder, version, RELEASES_VERSION);
    }
    const lineages = typeof files === 'object' && files ? Object.entries(files) : undefined;
    if (version !== RELEASES_VERSION || !lineages?.every(([, each]) => isLineage(each))) {
      throw damaged('its index was edited');
    }
    return new Map(lineages as [string, Lineage][]);
  }

  /** Nothing if it is missing or was changed. */
  readContent(hash: string): Buffer | undefined {
    const content = this.readFile(contentFile(hash));
    return content && sha256(content) === hash ? content : undefined;
  }

  readFile(name: string): Buffer | undefined {
    return readSmall(path.join(this.folder, 'files', name));
  }

  /** Leaves `files` and what the history refers to. `isDamaged` moves what is there aside first. */
  write(history: History, files: Map<string, Buffer>, isDamaged: boolean): void {
    const at = (...names: string[]): string => path.join(this.folder, ...names);
    const update = (file: string, content: Buffer): void => {
      if (!readSmall(file)?.equals(content)) replaceFile(file, content);
    };
    const kept = new Set(files.keys());
    for (const { releases } of history.values()) {
      for (const release of releases) kept.add(contentFile(release.sha256));
    }
    try {
      if (isDamaged) {
        fs.rmSync(`${this.folder}.damaged`, { recursive: true, force: true });
        fs.renameSync(this.folder, `${this.folder}.damaged`);
      }
      fs.mkdirSync(at('files'), { recursive: true });
      // It changes with every release, and a developer's builds are not the site's.
      if (!fs.existsSync(at('.gitignore'))) replaceFile(at('.gitignore'), '*\n');
      for (const [name, content] of files) update(at('files', name), content);
      update(at(INDEX), Buffer.from(formatHistory(history)));
      for (const name of fs.readdirSync(at('files'))) {
        if (OWN_FILE.test(name) && !kept.has(name)) fs.rmSync(at('files', name), { force: true });
      }
    } catch (error) {
      throw problems.releasesUnwritable(this.folder, describeCause(error));
    }
  }
}

function readSmall(file: string): Buffer | undefined {
  try {
    const stats = fs.statSync(file);
    return stats.isFile() && stats.size <= LIMIT_IN_BYTES ? fs.readFileSync(file) : undefined;
  } catch {
    return undefined;
  }
}

function isLineage(value: unknown): boolean {
  const { releases, absences } = { ...(value as object) } as Partial<Lineage>;
  return (
    Number.isInteger(absences) &&
    Array.isArray(releases) &&
    releases.every(
      (each) =>
        typeof each?.name === 'string' &&
        typeof each.sha256 === 'string' &&
        /^[\da-f]{64}$/.test(each.sha256),
    )
  );
}

function formatHistory(history: History): string {
  const files = Object.fromEntries([...history].sort(([a], [b]) => (a < b ? -1 : 1)));
  return `${JSON.stringify({ version: RELEASES_VERSION, files }, null, 2)}\n`;
}
