/**
 * A list, beside the state, of the stores that have been made. Without it a store that CI failed to
 * restore would look like a first build, and visitors would get new bundles with nobody asking.
 */
import fs from 'node:fs';
import { describeCause, problems } from '../problems';
import { decode } from '../state/encoding';
import { updateFile } from '../state/update-file';

const HEADING = '# These builds are frozen, so a missing store is an error. Commit this file.';
const LIMIT_IN_BYTES = 1e6;

export const registerOf = (stateFile: string): string =>
  `${stateFile.replace(/\.json$/i, '')}.frozen`;

export function readRegister(file: string): Set<string> {
  const fail = (cause: string): Error => problems.registerUnreadable(file, cause);
  let bytes: Buffer | undefined;
  try {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    if (!stats) return new Set();
    if (stats.size <= LIMIT_IN_BYTES) bytes = fs.readFileSync(file);
  } catch (error) {
    throw fail(describeCause(error));
  }
  if (!bytes) throw fail('it is over the limit of 1 MB');
  const lines = decode(bytes, fail).split(/[\r\n]+/);
  return new Set(lines.map((line) => line.trim()).filter((line) => /^[\w%]/.test(line)));
}

export function setRegistered(file: string, name: string, isFrozen: boolean): void {
  if (readRegister(file).has(name) === isFrozen) return;
  try {
    updateFile(file, () => {
      const names = readRegister(file);
      if (isFrozen) names.add(name);
      else names.delete(name);
      if (names.size > 0) return [HEADING, ...[...names].sort(), ''].join('\n');
      fs.rmSync(file, { force: true });
      return undefined;
    });
  } catch (error) {
    throw problems.storeUnwritable(file, describeCause(error));
  }
}
