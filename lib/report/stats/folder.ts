/**
 * Caches each build's stats under node_modules/.cache, for the commands. A file that is missing,
 * damaged or of another version is no error: the command runs a build instead.
 */
import fs from 'node:fs';
import path from 'node:path';
import { compareText } from '../../shared/compare';
import { cacheFolder } from '../../shared/files/cache-folder';
import { disk } from '../../shared/files/disk';
import { replaceOwnFile } from '../../shared/files/replace-file';
import { sha256 } from '../../shared/sha256';
import { STATS_VERSION, type BuildStats } from '.';

export class StatsFolder {
  private readonly folder?: string;

  /** `near` is where to look for node_modules if the state has none above it. */
  constructor(stateFile: string, near: string) {
    const cache = cacheFolder(path.dirname(stateFile)) ?? cacheFolder(near);
    this.folder = cache && path.join(cache, `facts-${sha256(stateFile).slice(0, 16)}`);
  }

  read(build: string): BuildStats | undefined {
    return this.folder ? readStats(this.fileOf(build, this.folder)) : undefined;
  }

  readAll(): BuildStats[] {
    const all = this.files().flatMap((file) => readStats(file) ?? []);
    return all.sort((a, b) => compareText(a.build, b.build));
  }

  /** When the newest file was written, or 0. */
  get time(): number {
    const times = this.files().map((file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs);
    return Math.max(0, ...times.map((time) => time ?? 0));
  }

  write(stats: BuildStats): void {
    if (!this.folder) return;
    const text = JSON.stringify(stats);
    try {
      replaceOwnFile(this.fileOf(stats.build, this.folder), `${checksumOf(text)}\n${text}`);
    } catch {
      // A cache that cannot be written must not fail the build.
    }
  }

  private fileOf(build: string, folder: string): string {
    return path.join(folder, `${sha256(build).slice(0, 16)}.facts`);
  }

  private files(): string[] {
    const { folder } = this;
    if (!folder || !fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
    const names = fs.readdirSync(folder).filter((name) => name.endsWith('.facts'));
    return names.map((name) => path.join(folder, name));
  }
}

/** A file with the right version and hash needs no check of its fields. */
const checksumOf = (text: string): string => `${STATS_VERSION} ${sha256(text)}`;

function readStats(file: string): BuildStats | undefined {
  try {
    const [checksum, text = ''] = disk.readFileSync(file, 'utf8').split('\n');
    return checksum === checksumOf(text) ? (JSON.parse(text) as BuildStats) : undefined;
  } catch {
    return undefined;
  }
}
