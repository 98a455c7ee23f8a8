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

  /** Given if its file comes from a store. */
  frozen?: { gzipBytes?: number };
}
