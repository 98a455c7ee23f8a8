/** Hashes the store's inputs again, and describes those that have changed. */
import path from 'node:path';
import type { Compilation } from 'webpack';
import { MISSING } from '../../../bundler/webpack/config/file-hashes';
import { createUsageTest } from '../../../bundler/webpack/config/globals';
import { labelIn } from '../../../shared/names/key-grammar';
import { parseRequestSubject, UNUSED, type InputHasher } from '../inputs/hasher';
import type { PortablePaths } from '../inputs/portable-paths';
import type { FrozenIndex, InputValues } from '../store/types';
import { causes, type StaleCause } from './stale-causes';

type ChangedInput = [...InputValues[number], now: string];

export async function findChanges(
  frozen: FrozenIndex,
  inputs: InputValues,
  { hasher, portablePaths }: { hasher: InputHasher; portablePaths: PortablePaths },
): Promise<StaleCause[]> {
  const measured = await Promise.all(
    inputs.map(async ([kind, subject, before]): Promise<ChangedInput> => {
      const now = before === UNUSED ? before : await hasher.measure(kind, subject);
      return [kind, subject, before, now];
    }),
  );
  const changes = measured.filter(([, , before, now]) => before !== now);
  const ofPackages = changes.map((change) => packageCause(change, frozen, portablePaths));
  const rest = changes.filter((_change, index) => !ofPackages[index]);
  const filesWithChangedRules = rest.flatMap(([kind, subject]) =>
    kind === 'rules' ? subject.split('\n', 2).join('') : [],
  );
  return [
    ...ofPackages.flatMap((cause) => cause ?? []),
    ...rest.flatMap((change) => describe(change) ?? []),
    ...(filesWithChangedRules.length > 0
      ? [causes.rulesChanged([...new Set(filesWithChangedRules)])]
      : []),
  ];
}

/** One line for an upgrade says more than one for each file. */
function packageCause(
  [kind, subject]: ChangedInput,
  { packages }: FrozenIndex,
  portablePaths: PortablePaths,
): StaleCause | undefined {
  if (['link', 'setting', 'global', 'request'].includes(kind)) return undefined;
  const stored = packages.find(({ label }) => label === labelIn(subject));
  if (!stored) return undefined;
  const folder = portablePaths.absolute(stored.label);
  const version = folder && portablePaths.keys.packageOf(folder)?.version;
  if (!version) return causes.packageGone(stored.label);
  return version === stored.version
    ? undefined
    : causes.upgraded(stored.label, stored.version, version);
}

function describe([kind, subject, before, now]: ChangedInput): StaleCause | undefined {
  switch (kind) {
    case 'link':
      return causes.linkChanged(subject, before, now);
    case 'setting':
      return causes.settingChanged(subject, before, now);
    case 'global':
      return causes.globalChanged(subject);
    case 'request':
      return causes.requestMoved(parseRequestSubject(subject).request, before, now);
    case 'stem':
      return causes.requestMoved(subject, before, now);
    case 'listing':
    case 'tree':
      return causes.folderChanged(subject);
    case 'rules':
      return undefined;
    default:
      return now === MISSING ? causes.fileGone(subject) : causes.fileChanged(subject);
  }
}

/**
 * A global that was defined after freezing, as by DefinePlugin, may be used in the frozen sources.
 */
export function findNewGlobals(
  { inputs }: FrozenIndex,
  hasher: InputHasher,
  portablePaths: PortablePaths,
): StaleCause[] {
  const known = new Set(inputs.flatMap(([kind, subject]) => (kind === 'global' ? subject : [])));
  const added = [...hasher.globals.keys()].filter((global) => !known.has(global));
  if (added.length === 0) return [];
  const sources = inputs.flatMap(([kind, subject]) =>
    kind === 'file' ? String(hasher.disk.read(portablePaths.absolute(subject) ?? '') ?? '') : [],
  );
  return added.filter((global) => sources.some(createUsageTest(global))).map(causes.globalChanged);
}

/** Makes watch mode build again when an input changes. */
export function watchInputs(
  compilation: Compilation,
  { inputs }: FrozenIndex,
  portablePaths: PortablePaths,
): void {
  for (const [kind, subject] of inputs) {
    const isFile = kind === 'file' || kind === 'package';
    const file =
      (isFile || kind === 'listing' || kind === 'tree') && portablePaths.absolute(subject);
    if (file)
      compilation[isFile ? 'fileDependencies' : 'contextDependencies'].add(path.normalize(file));
  }
}
