import zlib from 'node:zlib';

/** Zstandard with a raw dictionary. */
export interface Zstd {
  compress(content: Buffer, dictionary: Buffer): Buffer;
  decompress(frame: Buffer, dictionary: Buffer): Buffer;
}

/** The highest level whose window, 8 MB at most, every browser must accept. */
const LEVEL = 19;

type NativeCall = (input: Buffer, options: object) => Buffer;

interface NativeZlib {
  zstdCompressSync?: NativeCall;
  zstdDecompressSync?: NativeCall;
  constants: Record<string, number>;
}

export async function loadZstd(): Promise<Zstd> {
  return nativeZstd() ?? (await webAssemblyZstd());
}

function nativeZstd(): Zstd | undefined {
  const { zstdCompressSync, zstdDecompressSync, constants } = zlib as NativeZlib;
  if (!zstdCompressSync || !zstdDecompressSync) return undefined;
  const params = { [String(constants.ZSTD_c_compressionLevel)]: LEVEL };
  const zstd: Zstd = {
    compress: (content, dictionary) =>
      zstdCompressSync(content, { dictionary, params, pledgedSrcSize: content.length }),
    decompress: (frame, dictionary) => zstdDecompressSync(frame, { dictionary }),
  };
  // The first Node.js versions with zstd ignore a dictionary without an error.
  const sample = Buffer.from(Array.from({ length: 256 }, (_, index) => index));
  return zstd.compress(sample, sample).length < sample.length / 2 ? zstd : undefined;
}

async function webAssemblyZstd(): Promise<Zstd> {
  const wasm = await import('@bokuweb/zstd-wasm');
  await wasm.init();
  const [compressing, decompressing] = [wasm.createCCtx(), wasm.createDCtx()];
  return {
    compress: (content, dictionary) =>
      Buffer.from(wasm.compressUsingDict(compressing, content, dictionary, LEVEL)),
    decompress: (frame, dictionary) =>
      Buffer.from(wasm.decompressUsingDict(decompressing, frame, dictionary)),
  };
}
