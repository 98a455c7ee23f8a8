/**
 * Lets one process at a time read, change and replace a file.
 *
 * A writer creates a lock file of its own beside the file, such as `core-library.json.412-9f3c2a1b.tmp`,
 * and then looks for others. If it finds one, it deletes its own and tries again. The new content
 * goes into the lock file, so one rename both replaces the file and releases the lock.
 *
 * So anyone may delete a lock file that looks abandoned. If its owner was alive after all, the rename
 * fails and the owner starts over. With the lock and the content in two files, an owner that had lost
 * the lock could still write, and undo another's update.
 */
import fs from 'node:fs';
import path from 'node:path';
import { disk, retryWhileLocked, sleep } from './disk';
import { linkTarget } from './replace-file';
import {
  clearLeftoversOf,
  ifPossible,
  isRunning,
  renameIfPresent,
  temporariesIn,
  temporaryFor,
} from './temporary';

/** How long to wait for a lock file whose process id is in use, perhaps by some other program by now. */
const MAX_WAIT_IN_MS = 5000;

/** `nextText` may run more than once, and returns nothing to leave the file. True if it was replaced. */
export function updateFile(file: string, nextText: () => string | undefined): boolean {
  // A link stays a link.
  const target = path.resolve(linkTarget(file));
  disk.mkdirSync(path.dirname(target), { recursive: true });
  clearLeftoversOf(target);
  const firstSeen = new Map<string, number>();
  for (let attempt = 1; ; attempt++) {
    // A write that failed half way cannot be repeated on the same lock file.
    const isReplaced = retryWhileLocked(() => updateIfUnlocked(target, nextText, firstSeen));
    if (isReplaced !== undefined) return isReplaced;
    sleep(Math.random() * Math.min(10 * attempt, 200));
  }
}

/** Nothing if another process holds the lock. */
function updateIfUnlocked(
  target: string,
  nextText: () => string | undefined,
  firstSeen: Map<string, number>,
): boolean | undefined {
  const lockFile = temporaryFor(target);
  const mode = disk.statSync(target, { throwIfNoEntry: false })?.mode;
  const descriptor = fs.openSync(lockFile, 'wx', mode);
  try {
    if (!holdsOnlyLock(target, lockFile, firstSeen)) return undefined;
    const text = nextText();
    if (text === undefined) return false;
    fs.writeFileSync(descriptor, text);
    fs.fsyncSync(descriptor);
    return renameIfPresent(lockFile, target) || undefined;
  } finally {
    // The content is on disk by now, and a second attempt would make the change twice.
    ifPossible(() => fs.closeSync(descriptor));
    ifPossible(() => disk.rmSync(lockFile, { force: true }));
  }
}

/** Removes those of killed processes. A run that writes does so anyway. */
export function clearLockFiles(file: string): void {
  clearLeftoversOf(linkTarget(file));
}

function holdsOnlyLock(target: string, own: string, firstSeen: Map<string, number>): boolean {
  return temporariesIn(path.dirname(target)).every(({ file, pid, target: wanted }) => {
    if (wanted !== target || file === own) return true;
    const since = firstSeen.get(file) ?? performance.now();
    firstSeen.set(file, since);
    if (isRunning(pid) && performance.now() - since < MAX_WAIT_IN_MS) return false;
    disk.rmSync(file, { force: true });
    return true;
  });
}
