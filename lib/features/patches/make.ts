/**
 * Makes the patches from a build's files and their earlier releases, and works out what to store.
 */
import { describeCause, PluginError, pluginErrors } from '../../shared/errors';
import { patchName, type HashedName } from '../../shared/names/hashes';
import { sha256 } from '../../shared/sha256';
import type { DeployedFolder } from './deployed';
import { addBuild, type HistoryByName, type ObservedVersion, type Release } from './file-history';
import { contentFile, patchFile, type ReleasesFolder } from './releases';
import { runJobs } from './threads';
import type { EncodeJob } from './worker';

export interface PatchedFile extends HashedName {
  content: Buffer;
}

export interface Patch {
  target: PatchedFile;
  from: Release;
  name: string;
  /** Empty if ordinary compression does as well. */
  content: Buffer;
  /** False if an earlier build made it. */
  isNew: boolean;
}

export interface ReleaseSources {
  store: ReleasesFolder;
  deployed: DeployedFolder | undefined;
  keep: number;
  /** Patches that this process has made and may not have saved, by their name in the store. */
  recent: ReadonlyMap<string, Buffer>;
}

export interface MadePatches {
  /** Grouped by file, with the patch from the newest release first. */
  patches: Patch[];
  /** Whether the store, and the deployed folder, had a release of any file. */
  found: { inStore: boolean; deployed: boolean };
  warnings: PluginError[];
  /** What to save, by name. Releases that came from the store stay there, and are not listed. */
  files: Map<string, Buffer>;
  /** May throw a `PluginError`. */
  save(): void;
}

interface PatchJob extends EncodeJob {
  target: PatchedFile;
  from: Release;
  stored: string;
}

export async function makePatches(
  patchedFiles: PatchedFile[],
  { store, deployed, keep, recent }: ReleaseSources,
  onProgress: (share: number, name: string) => void,
): Promise<MadePatches> {
  const { history: before, fault } = readHistory(store);
  const warnings = fault ? [fault] : [];
  const contentsByHash = new Map<string, Buffer>();
  const toRelease = ({ name, content }: Omit<PatchedFile, 'template'>): Release => {
    const release = { name, sha256: sha256(content) };
    contentsByHash.set(release.sha256, content);
    return release;
  };
  const observedByName = new Map<string, ObservedVersion>(
    patchedFiles.map((target) => {
      const current = toRelease(target);
      const found = (deployed?.releasesOf(target, keep + 1) ?? []).map(toRelease);
      // On disk `a.js?hash` is `a.js`, so only the content shows that it is the current release.
      const isOurs = ({ sha256: hash }: Release): boolean =>
        hash === current.sha256 && target.name.includes('?');
      return [target.template, { current, deployed: found.map((r) => (isOurs(r) ? current : r)) }];
    }),
  );
  if (deployed?.fault)
    warnings.push(pluginErrors.deployedUnreadable(describeCause(deployed.fault)));
  const history = addBuild(before, observedByName, keep);

  const files = new Map<string, Buffer>();
  const lost: string[] = [];
  const jobs = patchedFiles.flatMap((target): PatchJob[] => {
    const fileHistory = history.get(target.template);
    const [current, ...earlier] = fileHistory?.releases ?? [];
    if (!fileHistory || !current) return [];
    files.set(contentFile(current.sha256), target.content);
    return earlier.flatMap((from) => {
      const inMemory = contentsByHash.get(from.sha256);
      const dictionary = inMemory ?? store.readContent(from.sha256);
      if (!dictionary) {
        lost.push(from.name);
        fileHistory.releases = fileHistory.releases.filter((release) => release !== from);
        return [];
      }
      if (inMemory) files.set(contentFile(from.sha256), inMemory);
      // A browser that has this name does not ask for it again.
      if (from.name === target.name) return [];
      const stored = patchFile(from.sha256, current.sha256);
      const known = recent.get(stored) ?? store.readPatch(stored);
      return { target, from, stored, content: target.content, dictionary, known };
    });
  });
  if (lost.length > 0) warnings.push(pluginErrors.releasesLost(store.folder, lost));

  const open = jobs.filter(({ known }) => known?.length !== 0);
  const outcomes = await runJobs(open, (done, job) =>
    onProgress(done / open.length, job.target.name),
  );
  const failures = new Map<string, string>();
  const patches = jobs.flatMap((job): Patch[] => {
    const { target, from, stored } = job;
    const outcome = outcomes.get(job) ?? { patch: new Uint8Array(), isNew: false };
    if ('failure' in outcome) {
      failures.set(target.name, outcome.failure);
      return [];
    }
    const content = Buffer.from(outcome.patch);
    files.set(stored, content);
    const name = patchName(target.name, from.sha256);
    return [{ target, from, name, content, isNew: outcome.isNew }];
  });
  const [cause] = failures.values();
  if (cause) warnings.push(pluginErrors.patchFailed([...failures.keys()], cause));

  return {
    patches,
    found: {
      inStore: before.size > 0,
      deployed: [...observedByName.values()].some((each) => each.deployed.length > 0),
    },
    warnings,
    files,
    save: () => {
      // Never replace a store from a newer version of the plugin.
      if (fault?.code !== 'CORE_LIBRARY_STORE_NEWER') store.write(history, files, Boolean(fault));
    },
  };
}

function readHistory(store: ReleasesFolder): { history: HistoryByName; fault?: PluginError } {
  try {
    return { history: store.readHistory() };
  } catch (error) {
    if (!(error instanceof PluginError)) throw error;
    return { history: new Map(), fault: error };
  }
}
