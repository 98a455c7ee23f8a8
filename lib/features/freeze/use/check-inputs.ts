/** Measures again all that shaped the frozen bundles. */
import path from 'node:path';
import type { Compilation } from 'webpack';
import { GONE } from '../../../bundler/webpack/config/file-hashes';
import { mentioner } from '../../../bundler/webpack/config/globals';
import { labelIn } from '../../../shared/names/key-grammar';
import { parseRequestSubject, UNUSED, type InputHasher } from '../inputs/hasher';
import type { PortablePaths } from '../inputs/portable-paths';
import type { Frozen, Inputs } from '../store/types';
import { causes, type Cause } from './causes';

type ChangedInput = [...Inputs[number], now: string];

export async function findChanges(
  frozen: Frozen,
  inputs: Inputs,
  { probe, places }: { probe: InputHasher; places: PortablePaths },
): Promise<Cause[]> {
  const measured = await Promise.all(
    inputs.map(async ([kind, subject, before]): Promise<ChangedInput> => {
      const now = before === UNUSED ? before : await probe.measure(kind, subject);
      return [kind, subject, before, now];
    }),
  );
  const changes = measured.filter(([, , before, now]) => before !== now);
  const ofPackages = changes.map((change) => packageCause(change, frozen, places));
  const rest = changes.filter((_change, index) => !ofPackages[index]);
  const reruled = rest.flatMap(([kind, subject]) =>
    kind === 'rules' ? subject.split('\n', 2).join('') : [],
  );
  return [
    ...ofPackages.flatMap((cause) => cause ?? []),
    ...rest.flatMap((change) => describe(change) ?? []),
    ...(reruled.length > 0 ? [causes.rulesChanged([...new Set(reruled)])] : []),
  ];
}

/** One line for an upgrade says more than one for each file. */
function packageCause(
  [kind, subject]: ChangedInput,
  { packages }: Frozen,
  places: PortablePaths,
): Cause | undefined {
  if (['link', 'setting', 'global', 'request'].includes(kind)) return undefined;
  const stored = packages.find(({ label }) => label === labelIn(subject));
  if (!stored) return undefined;
  const folder = places.absolute(stored.label);
  const version = folder && places.keys.packageOf(folder)?.version;
  if (!version) return causes.packageGone(stored.label);
  return version === stored.version
    ? undefined
    : causes.upgraded(stored.label, stored.version, version);
}

function describe([kind, subject, before, now]: ChangedInput): Cause | undefined {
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
      return now === GONE ? causes.fileGone(subject) : causes.fileChanged(subject);
  }
}

/** A name that was not defined then may have stood in the sources all along. */
export function findNewGlobals(
  { inputs }: Frozen,
  probe: InputHasher,
  places: PortablePaths,
): Cause[] {
  const known = new Set(inputs.flatMap(([kind, subject]) => (kind === 'global' ? subject : [])));
  const added = [...probe.globals.keys()].filter((global) => !known.has(global));
  if (added.length === 0) return [];
  const sources = inputs.flatMap(([kind, subject]) =>
    kind === 'file' ? String(probe.disk.read(places.absolute(subject) ?? '') ?? '') : [],
  );
  return added.filter((global) => sources.some(mentioner(global))).map(causes.globalChanged);
}

/** Has watch mode build again when one of them changes. */
export function watchInputs(
  compilation: Compilation,
  { inputs }: Frozen,
  places: PortablePaths,
): void {
  for (const [kind, subject] of inputs) {
    const isFile = kind === 'file' || kind === 'package';
    const file = (isFile || kind === 'listing' || kind === 'tree') && places.absolute(subject);
    if (file)
      compilation[isFile ? 'fileDependencies' : 'contextDependencies'].add(path.normalize(file));
  }
}
