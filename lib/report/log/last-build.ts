/**
 * Caches the last build's snapshot under node_modules/.cache. Only the log uses it, so failing to
 * read or write it is no error. It is not in the state, which would otherwise change with every
 * edit.
 */
import path from 'node:path';
import { cacheFolder } from '../../shared/files/cache-folder';
import { disk } from '../../shared/files/disk';
import { replaceOwnFile } from '../../shared/files/replace-file';
import { sha256 } from '../../shared/sha256';
import { formatState, parseState } from '../../state/format';
import { emptyState } from '../../state/types';
import type { BundleSnapshot } from './snapshot';

interface StoredSnapshot {
  state: string;
  bundles: [string, string][];
  sources: [string, string][];
}

/** `identity` tells apart the builds that share a node_modules folder. */
export function lastBuildFile(context: string, identity: string[]): string | undefined {
  const folder = cacheFolder(context);
  return folder && path.join(folder, `${sha256(identity.join('\n')).slice(0, 16)}.json`);
}

export function readLastBuild(file: string): BundleSnapshot | undefined {
  try {
    const stored = JSON.parse(disk.readFileSync(file, 'utf8')) as StoredSnapshot;
    const record = parseState(stored.state, file).builds.get('last');
    const fingerprints = { bundles: new Map(stored.bundles), sources: new Map(stored.sources) };
    return record && { record, fingerprints };
  } catch {
    return undefined;
  }
}

export function writeLastBuild(file: string, { record, fingerprints }: BundleSnapshot): void {
  const stored: StoredSnapshot = {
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
