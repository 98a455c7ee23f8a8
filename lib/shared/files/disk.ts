/**
 * Node's file functions, for the state, the stores and the cache. On Windows a virus scanner, an
 * indexer or another build may hold a file for a moment, so each call waits for that to end.
 */
import fs from 'node:fs';

/** Less than `updateFile` waits for a lock, so that a waiting writer does not lose its own. */
const MAX_WAIT_IN_MS = 3000;

/** Elsewhere the other two codes mean a lack of permission, which waiting does not fix. */
function mayBeLock(error: unknown): boolean {
  const { code } = error as NodeJS.ErrnoException;
  if (code === 'EBUSY') return true;
  return process.platform === 'win32' && (code === 'EPERM' || code === 'EACCES');
}

/** `work` must be safe to repeat after it has failed. */
export function retryWhileLocked<T>(work: () => T): T {
  const end = performance.now() + MAX_WAIT_IN_MS;
  for (let attempt = 1; ; attempt++) {
    try {
      return work();
    } catch (error) {
      if (!mayBeLock(error) || performance.now() > end) throw error;
    }
    sleep(Math.min(5 * attempt, 100));
  }
}

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

const NAMES = [
  'lstatSync',
  'mkdirSync',
  'readdirSync',
  'readFileSync',
  'realpathSync',
  'renameSync',
  'rmSync',
  'statSync',
  'unlinkSync',
  'writeFileSync',
] as const;

export const disk = Object.fromEntries(
  NAMES.map((name) => [
    name,
    (...args: unknown[]) => retryWhileLocked(() => Reflect.apply(fs[name], fs, args) as unknown),
  ]),
) as Pick<typeof fs, (typeof NAMES)[number]>;
