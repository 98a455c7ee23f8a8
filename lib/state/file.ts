import type fs from 'node:fs';
import { PluginError, pluginErrors } from '../shared/errors';
import { disk } from '../shared/files/disk';
import { decode } from '../shared/files/encoding';
import { clearLockFiles, updateFile } from '../shared/files/update-file';
import { validate } from '../shared/validate';
import { formatState, parseState, stateSchema } from './format';
import { emptyState, type State } from './types';

const LIMIT_IN_MEGABYTES = 64;

/** A file that does not exist is an empty state. Any other failure is thrown as a `PluginError`. */
export function readState(file: string): State {
  const bytes = readBytes(file);
  if (!bytes) return emptyState();
  const text = decode(bytes, (cause) => pluginErrors.stateDamaged(file, cause));
  return parseState(text, file);
}

/** Changes the state as it is on disk at that moment, and returns whether the file changed. */
export function updateState(file: string, change: (state: State) => void): boolean {
  const nextText = (): string | undefined => {
    const state = readState(file);
    const before = formatState(state);
    change(state);
    const after = formatState(state);
    return after === before ? undefined : after;
  };
  clearLockFiles(file);
  // A folder that cannot be written is no error as long as there is nothing to write.
  return nextText() !== undefined && writeState(file, nextText);
}

/** `nextText` runs while no other process may write. It returns nothing to leave the file alone. */
export function writeState(file: string, nextText: () => string | undefined): boolean {
  try {
    return updateFile(file, () => {
      const text = nextText();
      if (text !== undefined) checkReadable(text);
      return text;
    });
  } catch (error) {
    throw error instanceof PluginError ? error : pluginErrors.stateUnwritable(file, error);
  }
}

/** A file that no later build could read is worse than none. */
function checkReadable(text: string): void {
  if (Buffer.byteLength(text) > LIMIT_IN_MEGABYTES * 1e6)
    throw new Error(`it would be over ${LIMIT_IN_MEGABYTES} MB`);
  validate(stateSchema, JSON.parse(text), (cause) => new Error(`in what it would hold, ${cause}`));
}

function readBytes(file: string): Buffer | undefined {
  let stats: fs.Stats | undefined;
  try {
    stats = disk.statSync(file, { throwIfNoEntry: false });
    if (!stats) return undefined;
    if (stats.isFile() && stats.size <= LIMIT_IN_MEGABYTES * 1e6) return disk.readFileSync(file);
  } catch (error) {
    throw pluginErrors.stateUnreadable(file, error);
  }
  throw stats.isFile()
    ? pluginErrors.stateTooLarge(file, LIMIT_IN_MEGABYTES)
    : pluginErrors.stateUnreadable(file, 'it is not a regular file');
}
