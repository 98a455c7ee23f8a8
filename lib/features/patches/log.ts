import { gzipSync } from 'node:zlib';
import { Log } from '../../shared/log';
import { groupBy } from '../../shared/maps';
import { count, formatSize, printable } from '../../shared/words';
import { LIMIT_IN_MEGABYTES, type ChosenFiles, type Exclusion } from './choose-files';
import type { MadePatches } from './make';

export interface PatchesOutcome
  extends Pick<MadePatches, 'patches' | 'found' | 'warnings'>, ChosenFiles {
  /** Folders are named as the user would write them. */
  store: string;
  deployed: { folder: string; exists: boolean } | undefined;
  hasUnstableNames: boolean;
}

const EXCLUSIONS: Record<Exclusion, string> = {
  unhashed: 'the name has no hash; put [contenthash] in it',
  ambiguous: 'the names differ only in their hashes; put [name] or [id] in them',
  large: `over the limit of ${LIMIT_IN_MEGABYTES} MB`,
  'long-name': 'the name of a patch would be too long',
};

export function describePatches(outcome: PatchesOutcome): Log {
  const { patchedFiles, excluded, deployed, found } = outcome;
  const log = new Log();
  if (patchedFiles.length > 0) describeGain(log, outcome);
  if (deployed && !found.deployed && patchedFiles.length > 0) {
    const fault = deployed.exists ? "has none of this build's files" : 'does not exist';
    log.say(
      `patches.from: ${printable(deployed.folder)} ${fault}. It should be a copy of the deployed output.path.`,
    );
  }
  for (const [why, names] of groupBy(excluded)) {
    const line = (some: string): string => `No patches for ${some}: ${EXCLUSIONS[why]}`;
    // If other files have hashes, a file without a hash is probably intended.
    if (why !== 'unhashed' || patchedFiles.length === 0) log.list(line, names);
    else for (const name of names) log.detail(line(printable(name)));
  }
  if (outcome.hasUnstableNames) {
    log.say(
      "This minimizer picks its short names anew for each release, so patches may be larger. webpack's own and terser-webpack-plugin keep them stable.",
    );
  }
  return log;
}

function describeGain(log: Log, outcome: PatchesOutcome): void {
  const { patches, found, warnings, store, deployed } = outcome;
  for (const { target, from, content, isNew } of patches) {
    const result = content.length
      ? formatSize(content.length)
      : 'no gain over ordinary compression';
    const names = printable(`${from.name} to ${target.name}`);
    log.detail(`Patch from ${names}: ${result}${isNew ? '' : ' (cached)'}`);
  }
  const useful = patches.filter(({ content }) => content.length > 0);
  const byFile = [...groupBy(useful.map((patch) => [patch.target, patch.content.length]))];
  if (byFile.length > 0) {
    const total = (sizes: number[]): string => formatSize(sizes.reduce((sum, n) => sum + n));
    const patched = total(byFile.map(([, [newest = 0]]) => newest));
    const whole = total(byFile.map(([{ content }]) => gzipSync(content).length));
    const amount = `${useful.length} ${useful.length === 1 ? 'patch' : 'patches'}`;
    log.say(
      `${amount} for ${count(byFile.length, 'file')}. A visitor one release behind gets ${patched} in place of ${whole} gzip`,
    );
  } else if (patches.length > 0) {
    log.say('No patches: ordinary compression does as well');
  } else if (warnings.length > 0) {
    log.say('No patches: see the warning');
  } else if (found.inStore || found.deployed) {
    log.say('No patches: the earlier releases have the same files');
  } else if (deployed) {
    log.say(`No patches: no earlier release is in ${printable(`${store} or ${deployed.folder}`)}`);
  } else {
    log.say(
      `No patches: no earlier release is in ${printable(store)}. Keep that folder between builds, or set patches.from.`,
    );
  }
}
