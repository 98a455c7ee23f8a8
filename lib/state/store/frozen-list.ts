/**
 * A list, beside the state, of the stores that have been made. Without it a store that CI failed to
 * restore would look like a first build, and visitors would get new bundles without anyone noticing.
 */
import { describeCause, PluginError, pluginErrors } from '../../shared/errors';
import { disk } from '../../shared/files/disk';
import { decode } from '../../shared/files/encoding';
import { clearLockFiles, updateFile } from '../../shared/files/update-file';

const HEADING = '# These builds are frozen, so a missing store is an error. Commit this file.';
const LIMIT_IN_BYTES = 1e6;
const NAME = /^[\w%-]*-(production|none|development)$/;
/** After a merge conflict, the names of both sides count. */
const NO_NAME = /^($|#|<{7}|={7}|>{7}|\|{7})/;

export const frozenListOf = (stateFile: string): string =>
  `${stateFile.replace(/\.json$/i, '')}.frozen`;

export function readFrozenList(file: string): Set<string> {
  const fail = (cause: string): Error => pluginErrors.frozenListUnreadable(file, cause);
  let bytes: Buffer;
  try {
    const stats = disk.statSync(file, { throwIfNoEntry: false });
    if (!stats) return new Set();
    if (!stats.isFile()) throw new Error('it is not a regular file');
    if (stats.size > LIMIT_IN_BYTES) throw new Error('it is over the limit of 1 MB');
    bytes = disk.readFileSync(file);
  } catch (error) {
    throw fail(describeCause(error));
  }
  const lines = decode(bytes, fail)
    .split(/\r\n?|\n/)
    .map((line) => line.trim());
  const badLine = lines.findIndex((line) => !NAME.test(line) && !NO_NAME.test(line));
  if (badLine >= 0)
    throw fail(`line ${badLine + 1} is cut short, or is not a build's name and mode`);
  const names = new Set(lines.filter((line) => NAME.test(line)));
  // The file is deleted with its last name, so an empty list is damage.
  if (names.size === 0) throw fail('it is cut short, or lists no build');
  return names;
}

export function setFrozen(file: string, name: string, isFrozen: boolean): void {
  if (readFrozenList(file).has(name) === isFrozen) return clearLockFiles(file);
  try {
    updateFile(file, () => {
      const names = readFrozenList(file);
      if (isFrozen) names.add(name);
      else names.delete(name);
      if (names.size > 0) return [HEADING, ...[...names].sort(), ''].join('\n');
      disk.rmSync(file, { force: true });
      return undefined;
    });
  } catch (error) {
    throw error instanceof PluginError ? error : pluginErrors.storeUnwritable(file, error);
  }
}
