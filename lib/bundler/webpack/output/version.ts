import type { sources } from 'webpack';
import { sha256 } from '../../../shared/sha256';

const versionsBySource = new WeakMap<sources.Source, string>();

/** A short hash, for the query of a URL whose file has none in its name. */
export function versionOfFile(source: sources.Source): string {
  const version = versionsBySource.get(source) ?? sha256(source.buffer()).slice(0, 8);
  versionsBySource.set(source, version);
  return version;
}
