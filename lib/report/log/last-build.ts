/**
 * Keeps the last build's snapshot where tools keep their caches. It only words the log, so one that
 * is missing, damaged or cannot be written is no fault. It stays out of the state, which would
 * otherwise change with every edit.
 */
import fs from 'node:fs';
import path from 'node:path';
import { sha256 } from '../../shared/sha256';
import { disk } from '../../shared/files/disk';
import { formatState, parseState } from '../../state/format';
import { replaceOwnFile } from '../../shared/files/replace-file';
import { emptyState } from '../../state/types';
import type { Snapshot } from './snapshot';

interface Stored {
  state: string;
  bundles: [string, string][];
  sources: [string, string][];
}

/** `identity` tells apart the builds that share a node_modules folder. */
export function lastBuildFile(context: string, identity: string[]): string | undefined {
  const folder = cacheFolder(context);
  return folder && path.join(folder, `${sha256(identity.join('\n')).slice(0, 16)}.json`);
}

/** In the nearest node_modules, or under Plug'n'Play in .yarn, as webpack's own cache is. */
export function cacheFolder(start: string): string | undefined {
  for (let folder = start; ; folder = path.dirname(folder)) {
    const has = (name: string): boolean => fs.existsSync(path.join(folder, name));
    const home = has('.pnp.cjs') ? '.yarn' : has('node_modules') && 'node_modules';
    if (home) return path.join(folder, home, '.cache', 'core-library-webpack-plugin');
    if (path.dirname(folder) === folder) return undefined;
  }
}

export function readLastBuild(file: string): Snapshot | undefined {
  try {
    const stored = JSON.parse(disk.readFileSync(file, 'utf8')) as Stored;
    const record = parseState(stored.state, file).builds.get('last');
    const fingerprints = { bundles: new Map(stored.bundles), sources: new Map(stored.sources) };
    return record && { record, fingerprints };
  } catch {
    return undefined;
  }
}

export function writeLastBuild(file: string, { record, fingerprints }: Snapshot): void {
  const stored: Stored = {
    state: formatState({ ...emptyState(), builds: new Map([['last', record]]) }),
    bundles: [...(fingerprints?.bundles ?? [])],
    sources: [...(fingerprints?.sources ?? [])],
  };
  try {
    replaceOwnFile(file, JSON.stringify(stored));
  } catch {
    // The next log compares with the state instead.
  }
}
