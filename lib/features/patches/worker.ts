/** A thread that makes patches, one job at a time. */
import { parentPort } from 'node:worker_threads';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { encode, isValidPatch } from './dcz';
import { loadZstd, type Zstd } from './zstd';

export interface EncodeJob {
  content: Uint8Array;
  dictionary: Uint8Array;
  /** The patch that an earlier build made for the same two files. */
  known?: Uint8Array;
}

/** An empty patch means that ordinary compression does as well. */
export type PatchResult = { patch: Uint8Array; isNew: boolean } | { failure: string };

const toBuffer = (bytes: Uint8Array): Buffer =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

function work({ known, ...job }: EncodeJob, zstd: Zstd): PatchResult {
  const input = { content: toBuffer(job.content), dictionary: toBuffer(job.dictionary) };
  if (known && isValidPatch(toBuffer(known), input, zstd)) return { patch: known, isNew: false };

  const patch = encode(input, zstd);
  if (!isValidPatch(patch, input, zstd)) return { failure: 'a patch did not decode to its file' };
  return {
    patch: beatsPlainCompression(patch, input.content) ? patch : new Uint8Array(),
    isNew: true,
  };
}

function beatsPlainCompression({ length }: Buffer, content: Buffer): boolean {
  const brotli = (quality: number): number =>
    brotliCompressSync(content, { params: { [constants.BROTLI_PARAM_QUALITY]: quality } }).length;
  const quick = Math.min(content.length, brotli(5));
  // Quality 11 is as slow as making the patch, and never gets below a quarter of quality 5's size.
  if (length < quick / 4) return true;
  return length < quick && length < gzipSync(content, { level: 9 }).length && length < brotli(11);
}

void loadZstd().then((zstd) =>
  parentPort?.on('message', (job: EncodeJob) => parentPort?.postMessage(work(job, zstd))),
);
