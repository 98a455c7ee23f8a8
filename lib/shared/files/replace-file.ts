import fs from 'node:fs';
import path from 'node:path';
import { disk } from './disk';
import { clearLeftoversOf, ifPossible, renameIfPresent, temporaryFor } from './temporary';

/** For a file that the user has named. A link stays a link. */
export function replaceFile(file: string, content: string | Buffer): void {
  replaceOwnFile(linkTarget(file), content);
}

/** For a file that we have named. A link in its place is replaced, and not followed. */
export function replaceOwnFile(file: string, content: string | Buffer): void {
  disk.mkdirSync(path.dirname(file), { recursive: true });
  clearLeftoversOf(file);
  writeAtomically(file, content);
}

export const linkTarget = (file: string): string =>
  fs.existsSync(file) ? disk.realpathSync(file) : file;

/**
 * Replaces a file in one step, so that a crash or a full disk leaves the old content.
 * write-file-atomic would take the short write of a nearly full disk for success.
 */
export function writeAtomically(file: string, content: string | Buffer): void {
  const existing = disk.lstatSync(file, { throwIfNoEntry: false });
  const mode = existing?.isFile() ? existing.mode : undefined;
  const temporary = temporaryFor(file);
  try {
    do disk.writeFileSync(temporary, content, { mode, flush: true });
    while (!renameIfPresent(temporary, file));
  } catch (error) {
    ifPossible(() => disk.rmSync(temporary, { force: true }));
    throw error;
  }
}
