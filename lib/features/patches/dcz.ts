/** The `dcz` content encoding: RFC 9842 section 5, around one frame of RFC 8878. */
import { createHash } from 'node:crypto';
import type { Zstd } from './zstd';

const MAGIC = Buffer.from([0x5e, 0x2a, 0x4d, 0x18, 0x20, 0x00, 0x00, 0x00]);
const MEGABYTE = 2 ** 20;

export interface PatchInput {
  content: Buffer;
  dictionary: Buffer;
}

const headerFor = (dictionary: Buffer): Buffer =>
  Buffer.concat([MAGIC, createHash('sha256').update(dictionary).digest()]);

export const encode = ({ content, dictionary }: PatchInput, zstd: Zstd): Buffer =>
  Buffer.concat([headerFor(dictionary), zstd.compress(content, dictionary)]);

/** Whether a browser that has the dictionary must accept the patch, and gets the content from it. */
export function isValidPatch(
  patch: Buffer,
  { content, dictionary }: PatchInput,
  zstd: Zstd,
): boolean {
  const header = headerFor(dictionary);
  const frame = patch.subarray(header.length);
  const limit = Math.min(128 * MEGABYTE, Math.max(8 * MEGABYTE, 1.25 * dictionary.length));
  try {
    return (
      header.equals(patch.subarray(0, header.length)) &&
      (windowOf(frame) ?? content.length) <= limit &&
      zstd.decompress(frame, dictionary).equals(content)
    );
  } catch {
    return false;
  }
}

/** Undefined for a single-segment frame, whose window is as large as its content. */
function windowOf(frame: Buffer): number | undefined {
  if (frame.readUInt8(4) & 0b10_0000) return undefined;
  const descriptor = frame.readUInt8(5);
  return 2 ** (10 + (descriptor >> 3)) * (1 + (descriptor & 0b111) / 8);
}
