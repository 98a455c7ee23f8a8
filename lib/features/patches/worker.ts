/** A thread that makes patches, one job at a time. */
import { parentPort } from 'node:worker_threads';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { encode, isSound } from './dcz';
import { loadZstd, type Zstd } from './zstd';

export interface Job {
  content: Uint8Array;
  dictionary: Uint8Array;
  /** What an earlier build made of this job. */
  known?: Uint8Array;
}

/** An empty patch means that ordinary compression does as well. */
export type PatchResult = { patch: Uint8Array; isNew: boolean } | { failure: string };

const toBuffer = (bytes: Uint8Array): Buffer =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

function work({ known, ...job }: Job, zstd: Zstd): PatchResult {
  const pair = { content: toBuffer(job.content), dictionary: toBuffer(job.dictionary) };
  if (known && isSound(toBuffer(known), pair, zstd)) return { patch: known, isNew: false };

  const patch = encode(pair, zstd);
  if (!isSound(patch, pair, zstd)) return { failure: 'a patch did not decode to its file' };
  return { patch: beatsOrdinary(patch, pair.content) ? patch : new Uint8Array(), isNew: true };
}

function beatsOrdinary({ length }: Buffer, content: Buffer): boolean {
  const brotli = (quality: number): number =>
    brotliCompressSync(content, { params: { [constants.BROTLI_PARAM_QUALITY]: quality } }).length;
  const quick = Math.min(content.length, brotli(5));
  // The best quality takes as long as the patch did, and comes nowhere near a quarter of the quick.
  if (length < quick / 4) return true;
  return length < quick && length < gzipSync(content, { level: 9 }).length && length < brotli(11);
}

void loadZstd().then((zstd) =>
  parentPort?.on('message', (job: Job) => parentPort?.postMessage(work(job, zstd))),
);
