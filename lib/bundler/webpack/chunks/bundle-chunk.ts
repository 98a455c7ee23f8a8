import type { Chunk, Module } from 'webpack';
import type { FileType } from '../../../shared/names/file-types';

/** A bundle that has a chunk, and so a file. */
export interface BundleChunk {
  name: string;
  group: string;
  weight: number;
  type: FileType;
  chunk: Chunk;
  modulesByKey: Map<string, Module>;
  media?: string;

  /** Set if the file comes from the store. */
  frozen?: { gzipBytes?: number };
}
