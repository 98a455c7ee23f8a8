import fs from 'node:fs';
import { describeCause, problems } from '../problems';
import { formatState, parseState } from './format';
import { replaceFile } from './replace-file';
import type { BuildRecord, State } from './types';

const LIMIT_IN_MEGABYTES = 64;

/** A file that does not exist is an empty state. Any other fault is thrown as a `Problem`. */
export function readState(file: string): State {
  const bytes = readBytes(file);
  return bytes ? parseState(decode(bytes, file), file) : new Map<string, BuildRecord>();
}

/** Replaces one build's record, and returns whether that changed the file. */
export function saveRecord(file: string, build: string, record: BuildRecord): boolean {
  // Read again and write without yielding: another compiler may have saved since this one began.
  const state = readState(file);
  const before = formatState(state);
  const after = formatState(state.set(build, record));
  if (after === before) return false;
  if (Buffer.byteLength(after) > LIMIT_IN_MEGABYTES * 1e6) {
    throw problems.stateUnwritable(file, `it would be over ${LIMIT_IN_MEGABYTES} MB`);
  }
  try {
    replaceFile(file, after);
  } catch (error) {
    throw problems.stateUnwritable(file, describeCause(error));
  }
  return true;
}

function readBytes(file: string): Buffer | undefined {
  let stats: fs.Stats | undefined;
  try {
    stats = fs.statSync(file, { throwIfNoEntry: false });
    if (!stats) return undefined;
    if (stats.isFile() && stats.size <= LIMIT_IN_MEGABYTES * 1e6) return fs.readFileSync(file);
  } catch (error) {
    throw problems.stateUnreadable(file, describeCause(error));
  }
  throw stats.isFile()
    ? problems.stateTooLarge(file, LIMIT_IN_MEGABYTES)
    : problems.stateUnreadable(file, 'it is not a regular file');
}

function decode(bytes: Buffer, file: string): string {
  const encoding = detectEncoding(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const [readable = ''] = new TextDecoder(encoding).decode(bytes).split('\ufffd');
    const line = readable.split('\n').length;
    throw problems.stateDamaged(file, `line ${line} is not valid ${encoding.toUpperCase()} text`);
  }
}

/** JSON starts with an ASCII character, so UTF-16 shows by a zero byte even with no mark. */
function detectEncoding([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}
