/** A temporary file has its owner's process id in its name, so that a later run can clear it away. */
import { randomUUID } from 'node:crypto';
import path from 'node:path';
import { disk } from './disk';

const TEMPORARY = /^(.+)\.(\d+)-[\da-f]{8}\.tmp$/s;
/** No write takes this long, so by then the process id is some other program's. */
const LIFETIME_IN_MS = 10 * 60_000;

export const temporaryFor = (file: string): string =>
  `${file}.${process.pid}-${randomUUID().slice(0, 8)}.tmp`;

export interface Temporary {
  file: string;
  /** The file that it is to replace. */
  target: string;
  pid: number;
}

export function temporariesIn(folder: string): Temporary[] {
  return disk.readdirSync(folder).flatMap((name) => {
    const [, target, pid] = TEMPORARY.exec(name) ?? [];
    if (target === undefined) return [];
    return { file: path.join(folder, name), target: path.join(folder, target), pid: Number(pid) };
  });
}

/** Removes what killed processes left in a folder of ours. */
export function clearLeftoversIn(folder: string): void {
  clear(folder, () => true);
}

/** The same for one file, in a folder that has other people's files too. */
export function clearLeftoversOf(file: string): void {
  clear(path.dirname(file), ({ target }) => target === path.normalize(file));
}

/** For tidying, which must neither fail a write that is done nor hide why one failed. */
export function ifPossible(work: () => void): void {
  try {
    work();
  } catch {
    // A later run tries again.
  }
}

export function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks.
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** False if another process took the temporary file for a leftover, as one in another container may. */
export function renameIfPresent(temporary: string, target: string): boolean {
  try {
    disk.renameSync(temporary, target);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return false;
    throw error;
  }
}

function clear(folder: string, isOurs: (temporary: Temporary) => boolean): void {
  ifPossible(() => {
    for (const { file, target } of temporariesIn(folder).filter(isOurs).filter(isAbandoned)) {
      // In one step, so that an owner that is alive after all cannot rename half a folder into place.
      const renamed = temporaryFor(target);
      if (renameIfPresent(file, renamed)) disk.rmSync(renamed, { recursive: true, force: true });
    }
  });
}

/** In a container, each run may have the process id of the last. */
function isAbandoned({ file, pid }: Temporary): boolean {
  if (pid === process.pid || !isRunning(pid)) return true;
  const stats = disk.lstatSync(file, { throwIfNoEntry: false });
  return stats !== undefined && Date.now() - stats.mtimeMs > LIFETIME_IN_MS;
}
