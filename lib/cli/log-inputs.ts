/** Opens the logs that were named, and shows how far the reading has come. */
import fs from 'node:fs';
import path from 'node:path';
import { describeCause, pluginErrors } from '../shared/errors';
import { printable } from '../shared/words';
import type { LogInput } from '../usage/logs/read-log';
import type { Terminal } from './command';

export const STANDARD_INPUT = '-';
/** Each gets a record in the state. */
const MOST_LOGS = 1000;
const BAR_WIDTH = 30;
const REDRAW_IN_MS = 100;

export function openLogs(
  names: string[],
  terminal: Terminal,
): { logs: LogInput[]; clearProgress: () => void } {
  if (names.length > MOST_LOGS) {
    throw pluginErrors.badCommand(
      `learn takes up to ${MOST_LOGS} logs. Pipe in many small ones as one: zcat -f *.gz | core-library learn -\n`,
    );
  }
  const files = [...new Set(names)].map((name) => ({
    name: name === STANDARD_INPUT ? 'standard input' : printable(name),
    file: name === STANDARD_INPUT ? undefined : path.resolve(terminal.cwd(), name),
  }));
  // Before the first is read, which may take minutes.
  const sizes = files.map(({ name, file }) => (file === undefined ? NaN : sizeOf(file, name)));
  const progress = new ProgressLine(
    terminal.stderr,
    sizes.reduce((a, b) => a + b, 0),
  );

  const logs = files.map(({ name, file }) => ({
    name,
    async *open(): AsyncGenerator<Buffer> {
      for await (const chunk of file === undefined ? terminal.stdin : fs.createReadStream(file)) {
        progress.add((chunk as Buffer).length);
        yield chunk as Buffer;
      }
    },
  }));
  return { logs, clearProgress: () => progress.clear() };
}

/** NaN for a pipe. */
function sizeOf(file: string, name: string): number {
  let stats: fs.Stats | undefined;
  try {
    stats = fs.statSync(file, { throwIfNoEntry: false });
  } catch (error) {
    throw pluginErrors.logUnreadable(name, describeCause(error));
  }
  if (!stats) throw pluginErrors.logUnreadable(name, 'there is no such file', 'Check the name.');
  if (stats.isDirectory())
    throw pluginErrors.logUnreadable(name, 'it is a folder', 'Name the logs in it.');
  return stats.isFile() ? stats.size : NaN;
}

class ProgressLine {
  private done = 0;
  private drawnAt?: number;

  constructor(
    private readonly stream: Terminal['stderr'],
    private readonly total: number,
  ) {}

  add(bytes: number): void {
    this.done += bytes;
    const now = performance.now();
    if (!this.stream.isTTY || now - (this.drawnAt ?? -Infinity) < REDRAW_IN_MS) return;
    this.drawnAt = now;
    const share = Math.min(1, this.done / this.total);
    const bar = `[${'#'.repeat(Math.round(share * BAR_WIDTH) || 0).padEnd(BAR_WIDTH, '.')}] ${Math.floor(share * 100)} %, `;
    this.stream.write(
      `\r\x1b[KReading ${Number.isNaN(share) ? '' : bar}${(this.done / 1e6).toFixed(1)} MB`,
    );
  }

  clear(): void {
    if (this.drawnAt !== undefined) this.stream.write('\r\x1b[K');
  }
}
