import { promisify } from 'node:util';
import { gzip } from 'node:zlib';

/** Each gzip call allocates about 300 kB as soon as it is made. */
const MAX_CONCURRENCY = 3;
const queues: Promise<unknown>[] = [];
let callCount = 0;

/** Compresses in Node's thread pool. */
export function gzippedSize(content: Buffer): Promise<number> {
  const index = callCount++ % MAX_CONCURRENCY;
  // Each chunk of output is a trip to the main thread, which may be busy.
  const chunkSize = Math.min(content.length + 64, 1 << 18);
  const work = async (): Promise<number> => (await promisify(gzip)(content, { chunkSize })).length;
  return (queues[index] = (queues[index] ?? Promise.resolve()).then(work, work));
}
