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
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

/** How long to wait for a ticket whose process id is in use, perhaps by some other program by now. */
const PATIENCE_IN_MS = 5000;
const TICKET_ENDING = /^\.(\d+)-[\da-f]{8}\.tmp$/;

/** `nextText` may run more than once, and returns nothing to leave the file. True if it was replaced. */
export function updateFile(file: string, nextText: () => string | undefined): boolean {
  // A link stays a link.
  const target = fs.existsSync(file) ? fs.realpathSync(file) : file;
  fs.mkdirSync(path.dirname(target), { recursive: true });
  const firstSeen = new Map<string, number>();
  for (let attempt = 1; ; attempt++) {
    const ticket = `${target}.${process.pid}-${randomUUID().slice(0, 8)}.tmp`;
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
      fs.rmSync(ticket, { force: true });
    }
    sleep(Math.random() * Math.min(10 * attempt, 200));
  }
}

function isAlone(target: string, own: string, firstSeen: Map<string, number>): boolean {
  const [folder, name] = [path.dirname(target), path.basename(target)];
  return fs.readdirSync(folder).every((other) => {
    const [, pid] = (other.startsWith(name) && TICKET_ENDING.exec(other.slice(name.length))) || [];
    if (pid === undefined || other === path.basename(own)) return true;
    const since = firstSeen.get(other) ?? performance.now();
    firstSeen.set(other, since);
    if (isRunning(Number(pid)) && performance.now() - since < PATIENCE_IN_MS) return false;
    fs.rmSync(path.join(folder, other), { force: true });
    return true;
  });
}

function publish(ticket: string, target: string): boolean {
  try {
    fs.renameSync(ticket, target);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return false;
    throw error;
  }
}

function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks.
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
