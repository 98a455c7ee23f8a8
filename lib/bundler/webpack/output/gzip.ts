import { promisify } from 'node:util';
import { gzip } from 'node:zlib';

/** Each gzip call allocates about 300 kB as soon as it is made. */
const MOST_AT_ONCE = 3;
const lanes: Promise<unknown>[] = [];
let turn = 0;

/** Compresses in Node's thread pool. */
export function gzippedSize(content: Buffer): Promise<number> {
  const lane = turn++ % MOST_AT_ONCE;
  // Each chunk of output is a trip to the main thread, which may be busy.
  const chunkSize = Math.min(content.length + 64, 1 << 18);
  const work = async (): Promise<number> => (await promisify(gzip)(content, { chunkSize })).length;
  return (lanes[lane] = (lanes[lane] ?? Promise.resolve()).then(work, work));
}
