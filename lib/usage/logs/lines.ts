/** Turns a stream of bytes into lines, whatever its compression, encoding and line endings. */
import { pipeline, Readable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import { createGunzip } from 'node:zlib';
import { detectEncoding } from '../../shared/files/encoding';

/** Characters. Web servers refuse a request long before its line could reach this. */
export const LINE_LIMIT = 65_536;

/** Stands for a line over the limit, which is never held whole. */
export const TOO_LONG = '\0';

/** Why a log cannot be read, with a hint on what to do. */
export class UnreadableLogError extends Error {
  constructor(
    cause: string,
    readonly hint?: string,
  ) {
    super(cause);
  }
}

type Bytes = AsyncIterable<Buffer>;

const GZIP = '1f8b';
const OTHER_FILE_TYPES: [start: string, name: string, hint: string][] = [
  ['504b0304', 'a zip archive or an Excel workbook', 'Unpack it, or export it as CSV.'],
  ['d0cf11e0', 'an Excel workbook', 'Export it as CSV.'],
  ['50415231', 'a Parquet file', 'Export URLs and views from it as CSV.'],
  ['28b52ffd', 'compressed with zstd', 'Pipe it in: zstdcat FILE | core-library learn -'],
  ['425a68', 'compressed with bzip2', 'Pipe it in: bzcat FILE | core-library learn -'],
  ['fd377a58', 'compressed with xz', 'Pipe it in: xzcat FILE | core-library learn -'],
];

/** Yields the lines of each chunk together: one promise a line would cost more than reading it. */
export async function* readLines(input: Bytes): AsyncGenerator<string[]> {
  const [start, bytes] = await peek(await unpack(input));
  const decode = decoderFor(detectEncoding(start));
  let rest = '';
  let isInLongLine = false;
  for await (const chunk of bytes) {
    const text = rest + decode(chunk);
    // A carriage return at the end may be half of a line ending.
    const held = text.endsWith('\r') ? '\r' : '';
    const lines = text.includes('\r')
      ? text.slice(0, held ? -1 : undefined).split(/\r\n?|\n/)
      : text.split('\n');
    rest = lines.pop() ?? '';
    if (isInLongLine && lines.length > 0) {
      lines.shift();
      isInLongLine = false;
    }
    if (!isInLongLine && rest.length > LINE_LIMIT) {
      lines.push(TOO_LONG);
      isInLongLine = true;
    }
    rest = (isInLongLine ? '' : rest) + held;
    yield lines.map(clean);
  }
  if (!isInLongLine) yield [clean(rest)];
}

/** `trim` takes a byte-order mark too, which files that were joined have in the middle. */
function clean(line: string): string {
  if (line.length > LINE_LIMIT) return TOO_LONG;
  // A tab at either end may stand beside an empty cell.
  return line.includes('\t') ? line.replace(/^\ufeff/, '').replace(/\r$/, '') : line.trim();
}

async function unpack(input: Bytes): Promise<Bytes> {
  const [start, bytes] = await peek(input);
  const hex = start.toString('hex', 0, 4);
  const [, name, hint] = OTHER_FILE_TYPES.find(([magic]) => hex.startsWith(magic)) ?? [];
  if (name) throw new UnreadableLogError(`it is ${name}`, hint);
  if (!hex.startsWith(GZIP)) return bytes;
  // The error reaches whoever reads the last stream.
  return pipeline(Readable.from(bytes), createGunzip({ chunkSize: 1 << 16 }), () => {});
}

/** The first four bytes or more, and the whole stream again. */
async function peek(input: Bytes): Promise<[start: Buffer, all: Bytes]> {
  const chunks = input[Symbol.asyncIterator]();
  let start = Buffer.alloc(0);
  while (start.length < 4) {
    const next = await chunks.next();
    if (next.done) break;
    start = Buffer.concat([start, next.value]);
  }
  async function* all(): Bytes {
    yield start;
    yield* { [Symbol.asyncIterator]: () => chunks };
  }
  return [start, all()];
}

/** A byte that is not UTF-8 spoils one character, as it may in any user agent. */
function decoderFor(encoding: string): (chunk: Buffer) => string {
  if (encoding === 'utf-8') {
    const decoder = new StringDecoder('utf8');
    return (chunk) => decoder.write(chunk);
  }
  const decoder = new TextDecoder(encoding);
  return (chunk) => decoder.decode(chunk, { stream: true });
}
