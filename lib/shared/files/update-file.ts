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
import { despiteLocks, disk, sleep } from './disk';
import { linkTarget } from './replace-file';
import { clearLeftoversOf, ifPossible, isRunning, publish } from './temporary';
import { temporariesIn, temporaryFor } from './temporary';

/** How long to wait for a ticket whose process id is in use, perhaps by some other program by now. */
const PATIENCE_IN_MS = 5000;

/** `nextText` may run more than once, and returns nothing to leave the file. True if it was replaced. */
export function updateFile(file: string, nextText: () => string | undefined): boolean {
  // A link stays a link.
  const target = path.resolve(linkTarget(file));
  disk.mkdirSync(path.dirname(target), { recursive: true });
  clearLeftoversOf(target);
  const firstSeen = new Map<string, number>();
  for (let attempt = 1; ; attempt++) {
    // A write that failed half way cannot be repeated on the same ticket.
    const isReplaced = despiteLocks(() => takeTurn(target, nextText, firstSeen));
    if (isReplaced !== undefined) return isReplaced;
    sleep(Math.random() * Math.min(10 * attempt, 200));
  }
}

/** Nothing if it was another's turn. */
function takeTurn(
  target: string,
  nextText: () => string | undefined,
  firstSeen: Map<string, number>,
): boolean | undefined {
  const ticket = temporaryFor(target);
  const mode = disk.statSync(target, { throwIfNoEntry: false })?.mode;
  const descriptor = fs.openSync(ticket, 'wx', mode);
  try {
    if (!isAlone(target, ticket, firstSeen)) return undefined;
    const text = nextText();
    if (text === undefined) return false;
    fs.writeFileSync(descriptor, text);
    fs.fsyncSync(descriptor);
    return publish(ticket, target) || undefined;
  } finally {
    // The content is on disk by now, and a second turn would make the change twice.
    ifPossible(() => fs.closeSync(descriptor));
    ifPossible(() => disk.rmSync(ticket, { force: true }));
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
    disk.rmSync(file, { force: true });
    return true;
  });
}
