/** Reads one log from start to end, and hands each of its requests or rows to `take`. */
import { createHash } from 'node:crypto';
import { describeCause, pluginErrors } from '../../shared/errors';
import { detectFormat } from './formats';
import { NO_DATA, type Format, type Request, type ViewsRow } from './formats/types';
import { readLines, TOO_LONG, UnreadableLogError } from './lines';

/** The format is judged by this many lines, or by those before the first that is too long. */
const HEAD = 200;
const LONG = 400;

export interface LogInput {
  name: string;
  open: () => AsyncIterable<Buffer>;
}

export type SkipReason = 'malformed' | 'tooLong' | 'noViews';

export interface LogRead {
  name: string;
  format: string;
  /** Those that hold data, or should. */
  lines: number;
  skipped: Map<SkipReason, { count: number; firstLine: number }>;
  /** Of the lines that could be read. */
  digest: string;
  digestedLines: number;
  /** The digests that the log had at each of the given numbers of lines. */
  earlierDigests: Set<string>;
}

export async function readLog(
  { name, open }: LogInput,
  checkpoints: ReadonlySet<number>,
  take: (record: Request | ViewsRow) => void,
): Promise<LogRead> {
  const digest = new Digest(checkpoints);
  const skipped: LogRead['skipped'] = new Map();
  let [number, lines] = [0, 0];
  let format: Format | undefined;
  let head: string[] = [];

  const readAll = (batch: string[], reader: Format): void => {
    for (const line of batch) {
      number++;
      if (line === '' || (line.startsWith('\t') && line.trim() === '')) continue;
      const record = line === TOO_LONG ? undefined : reader.read(line, number);
      if (record === NO_DATA) continue;
      lines++;
      if (record) {
        digest.add(identityOf(record, line));
        take(record);
        continue;
      }
      const reason = line === TOO_LONG ? 'tooLong' : (reader.skipReason ?? 'malformed');
      const { count = 0, firstLine = number } = skipped.get(reason) ?? {};
      skipped.set(reason, { count: count + 1, firstLine });
    }
    digest.flush();
  };

  try {
    for await (const batch of readLines(open())) {
      if (format) readAll(batch, format);
      else {
        head = head.concat(batch);
        if (head.length < HEAD && !head.includes(TOO_LONG)) continue;
        readAll(head, (format = detectFormat(head.slice(0, HEAD))));
      }
    }
    if (!format) readAll(head, (format = detectFormat(head)));
    format.end?.();
  } catch (error) {
    throw explain(error, name);
  }
  const { count: digestedLines, earlier: earlierDigests } = digest;
  return {
    name,
    format: format.name,
    lines,
    skipped,
    digest: digest.value,
    digestedLines,
    earlierDigests,
  };
}

/** Hashing a long line whole would take a fifth of the time, and these fields tell it from any other. */
function identityOf(record: Request | ViewsRow, line: string): string {
  if ('views' in record) return `${record.url} ${record.views}`;
  const { time, url, status = 200 } = record;
  const address = record.digestedAddress ?? record.address;
  return line.length > LONG && time ? `${time} ${address} ${url} ${status}` : line;
}

function explain(error: unknown, name: string): unknown {
  if (error instanceof UnreadableLogError)
    return pluginErrors.logUnreadable(name, error.message, error.hint);
  const { code } = error as NodeJS.ErrnoException;
  if (code?.startsWith('Z_')) {
    const hint = 'Fetch it again, or pipe in what is left: zcat FILE | core-library learn -';
    return pluginErrors.logUnreadable(name, 'its gzip data is damaged or cut short', hint);
  }
  return code ? pluginErrors.logUnreadable(name, describeCause(error)) : error;
}

/** Of the text and not the bytes, so that a log is the same log once it is rotated and compressed. */
class Digest {
  count = 0;
  readonly earlier = new Set<string>();
  private readonly hash = createHash('sha1');
  private waiting = '';

  constructor(private readonly checkpoints: ReadonlySet<number>) {}

  add(line: string): void {
    this.waiting += `${line}\n`;
    if (this.checkpoints.has(++this.count)) this.earlier.add(this.value);
  }

  flush(): void {
    this.hash.update(this.waiting);
    this.waiting = '';
  }

  get value(): string {
    this.flush();
    return this.hash.copy().digest('hex').slice(0, 16);
  }
}
