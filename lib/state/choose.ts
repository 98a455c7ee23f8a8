/** Saves edits of the choices. */
import { choiceKey, isFileTarget, withEdits } from './choices';
import { fileInKey, fromStateFolder } from './key-path';
import { nameInLabel, packageOf } from './package-name';
import type { BuildRecord, Edit, State } from './types';

/** `foldersByBuild` has the way from the state's folder to each build's context. */
export function applyEdits(
  state: State,
  edits: Edit[],
  foldersByBuild: ReadonlyMap<string, string>,
): void {
  for (const [name, record] of state.builds) {
    state.builds.set(name, withoutUndone(record, state.choices, edits, foldersByBuild.get(name)));
  }
  state.choices = withEdits(state.choices, edits);
}

/** A bundle keeps what it has learned, so it must forget what only a choice had put there. */
function withoutUndone(
  record: BuildRecord,
  choices: State['choices'],
  edits: Edit[],
  folder = '',
): BuildRecord {
  const groupsByTarget = new Map(
    edits
      .filter(({ field, value }) => field === 'group' && value === null)
      .map((edit) => [edit.target, choices.get(choiceKey(edit))?.value]),
  );
  let isChanged = false;
  const bundles = [...record.bundles].flatMap(([name, { group, modules, exports }]) => {
    const stays = (key: string): boolean =>
      // A file's own name may have the signs that part a key.
      [fileInKey(key), key].every(
        (file) => groupsByTarget.get(targetOf(file, packageOf(key, record), folder)) !== group,
      );
    const left = new Set([...modules].filter(stays));
    isChanged ||= left.size < modules.size;
    const exposed = new Map([...exports].filter(([key]) => left.has(key)));
    return left.size > 0 ? [[name, { group, modules: left, exports: exposed }] as const] : [];
  });
  if (!isChanged) return record;
  const { sharing } = record;
  return {
    ...record,
    bundles: new Map(bundles),
    sharing: sharing && { ...sharing, revision: sharing.revision + 1 },
  };
}

/** What a choice calls a module: the name of its package, or its path from the state's folder. */
export function targetOf(
  file: string,
  label: string | undefined,
  folder: string,
): string | undefined {
  if (label) return nameInLabel(label);
  return isFileTarget(file) ? fromStateFolder(file, folder) : undefined;
}
