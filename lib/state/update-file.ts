/**
 * Lets processes take turns at reading, changing and replacing one file.
 *
 * A writer puts a *ticket* beside the file and then looks for others. If it finds none, it has its
 * turn. If it does, it takes its own away and tries again. The ticket is also the temporary file:
 * renaming it publishes the content and ends the turn in one step.
 *
 * So anyone may delete a ticket that looks abandoned. If its owner was alive after all, the rename
 * fails and the owner starts over. A lock file beside a temporary file would not allow that: an
 * owner who had lost the lock could still write, and undo another's update.
 */
import fs from 'node:fs';
import path from 'node:path';
import { linkTarget } from './replace-file';
import { clearLeftoversOf, ifPossible, isRunning, publish } from './temporary';
import { temporariesIn, temporaryFor } from './temporary';

/** How long to wait for a ticket whose process id is in use, perhaps by some other program by now. */
const PATIENCE_IN_MS = 5000;

/** `nextText` may run more than once, and returns nothing to leave the file. True if it was replaced. */
export function updateFile(file: string, nextText: () => string | undefined): boolean {
  // A link stays a link.
  const target = path.resolve(linkTarget(file));
  fs.mkdirSync(path.dirname(target), { recursive: true });
  clearLeftoversOf(target);
  const firstSeen = new Map<string, number>();
  for (let attempt = 1; ; attempt++) {
    const ticket = temporaryFor(target);
    const mode = fs.statSync(target, { throwIfNoEntry: false })?.mode;
    const descriptor = fs.openSync(ticket, 'wx', mode);
    try {
      if (isAlone(target, ticket, firstSeen)) {
        const text = nextText();
        if (text === undefined) return false;
        fs.writeFileSync(descriptor, text);
        fs.fsyncSync(descriptor);
        if (publish(ticket, target)) return true;
      }
    } finally {
      fs.closeSync(descriptor);
      ifPossible(() => fs.rmSync(ticket, { force: true }));
    }
    sleep(Math.random() * Math.min(10 * attempt, 200));
  }
}

/** For a run that has nothing to write, after one that was killed. */
export function clearTickets(file: string): void {
  clearLeftoversOf(linkTarget(file));
}

function isAlone(target: string, own: string, firstSeen: Map<string, number>): boolean {
  return temporariesIn(path.dirname(target)).every(({ file, pid, target: wanted }) => {
    if (wanted !== target || file === own) return true;
    const since = firstSeen.get(file) ?? performance.now();
    firstSeen.set(file, since);
    if (isRunning(pid) && performance.now() - since < PATIENCE_IN_MS) return false;
    fs.rmSync(file, { force: true });
    return true;
  });
}

function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
