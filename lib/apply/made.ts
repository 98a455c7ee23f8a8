import type { Chunk, Compilation, Module } from 'webpack';
import { isOfType, type FileType } from '../names/file-types';

/** A bundle that has a chunk, and so a file. */
export interface MadeBundle {
  name: string;
  group: string;
  weight: number;
  type: FileType;
  chunk: Chunk;
  modulesByKey: Map<string, Module>;
  media?: string;
  /** The names of the language bundles that a server must add with this one. */
  companions?: string[];
  /** Given if its file comes from a store. */
  frozen?: { gzipBytes?: number };
}

export function filesOf(
  compilation: Compilation,
  chunks: Iterable<Chunk>,
  type?: FileType,
): string[] {
  return [...chunks]
    .flatMap((chunk) => [...chunk.files])
    .filter((file) => !type || isOfType(file, type))
    .filter((file) => !compilation.getAsset(file)?.info.hotModuleReplacement);
}
