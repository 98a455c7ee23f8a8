/** From a build's files and their earlier releases to patches, and to what the store keeps next. */
import { describeCause, PluginError, pluginErrors } from '../../shared/errors';
import { patchName, type HashedName } from '../../shared/names/hashes';
import { sha256 } from '../../shared/sha256';
import type { DeployedFolder } from './deployed';
import { addBuild, type HistoryByName, type ObservedVersion, type Release } from './file-history';
import { contentFile, patchFile, type ReleasesFolder } from './releases';
import { runJobs } from './threads';
import type { Job } from './worker';

export interface PatchedFile extends HashedName {
  content: Buffer;
}

export interface Patch {
  subject: PatchedFile;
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
  /** Those of one file are together, from its newest release first. */
  patches: Patch[];
  /** Whether each place had a release of any file. */
  found: { inStore: boolean; deployed: boolean };
  warnings: PluginError[];
  /** What to save, by name. Releases that came from the store stay there, and are not listed. */
  files: Map<string, Buffer>;
  /** Throws a `Problem`. */
  save(): void;
}

interface PatchJob extends Job {
  subject: PatchedFile;
  from: Release;
  stored: string;
}

export async function makePatches(
  subjects: PatchedFile[],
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
  const sightings = new Map<string, ObservedVersion>(
    subjects.map((subject) => {
      const current = toRelease(subject);
      const found = (deployed?.releasesOf(subject, keep + 1) ?? []).map(toRelease);
      // On disk a name has lost its query, and with it the hash that would tell it from ours.
      const isOurs = ({ sha256: hash }: Release): boolean =>
        hash === current.sha256 && subject.name.includes('?');
      return [subject.template, { current, deployed: found.map((r) => (isOurs(r) ? current : r)) }];
    }),
  );
  if (deployed?.fault)
    warnings.push(pluginErrors.deployedUnreadable(describeCause(deployed.fault)));
  const history = addBuild(before, sightings, keep);

  const files = new Map<string, Buffer>();
  const lost: string[] = [];
  const jobs = subjects.flatMap((subject): PatchJob[] => {
    const lineage = history.get(subject.template);
    const [current, ...earlier] = lineage?.releases ?? [];
    if (!lineage || !current) return [];
    files.set(contentFile(current.sha256), subject.content);
    return earlier.flatMap((from) => {
      const inHand = contentsByHash.get(from.sha256);
      const dictionary = inHand ?? store.readContent(from.sha256);
      if (!dictionary) {
        lost.push(from.name);
        lineage.releases = lineage.releases.filter((release) => release !== from);
        return [];
      }
      if (inHand) files.set(contentFile(from.sha256), inHand);
      // A browser that has this name does not ask for it again.
      if (from.name === subject.name) return [];
      const stored = patchFile(from.sha256, current.sha256);
      const known = recent.get(stored) ?? store.readPatch(stored);
      return { subject, from, stored, content: subject.content, dictionary, known };
    });
  });
  if (lost.length > 0) warnings.push(pluginErrors.releasesLost(store.folder, lost));

  const open = jobs.filter(({ known }) => known?.length !== 0);
  const outcomes = await runJobs(open, (done, job) =>
    onProgress(done / open.length, job.subject.name),
  );
  const failures = new Map<string, string>();
  const patches = jobs.flatMap((job): Patch[] => {
    const { subject, from, stored } = job;
    const outcome = outcomes.get(job) ?? { patch: new Uint8Array(), isNew: false };
    if ('failure' in outcome) {
      failures.set(subject.name, outcome.failure);
      return [];
    }
    const content = Buffer.from(outcome.patch);
    files.set(stored, content);
    const name = patchName(subject.name, from.sha256);
    return [{ subject, from, name, content, isNew: outcome.isNew }];
  });
  const [cause] = failures.values();
  if (cause) warnings.push(pluginErrors.patchFailed([...failures.keys()], cause));

  return {
    patches,
    found: {
      inStore: before.size > 0,
      deployed: [...sightings.values()].some((each) => each.deployed.length > 0),
    },
    warnings,
    files,
    save: () => {
      // A newer release's store is not ours to replace.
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
