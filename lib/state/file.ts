import fs from 'node:fs';
import { describeCause, problems } from '../problems';
import { decode } from './encoding';
import { formatState, parseState } from './format';
import { replaceFile } from './replace-file';
import type { BuildRecord, State } from './types';

const LIMIT_IN_MEGABYTES = 64;

/** A file that does not exist is an empty state. Any other fault is thrown as a `Problem`. */
export function readState(file: string): State {
  const bytes = readBytes(file);
  if (!bytes) return new Map<string, BuildRecord>();
  const text = decode(bytes, (cause) => problems.stateDamaged(file, cause));
  return parseState(text, file);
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
