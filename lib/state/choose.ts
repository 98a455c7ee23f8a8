/** Saves edits of the choices. */
import { fileInKey, fromStateFolder } from '../shared/names/module-keys';
import { nameInLabel, packageOf } from '../shared/names/package-names';
import { choiceKey, isFileTarget, withEdits } from './choices';
import type { BuildRecord, Edit, State } from './types';

/** `foldersByBuild` has the path from the state's folder to each build's context. */
export function applyEdits(
  state: State,
  edits: Edit[],
  foldersByBuild: ReadonlyMap<string, string>,
): void {
  const groupsByUndone = new Map(
    edits.flatMap((edit) => {
      const { value, wasThere } = state.choices.get(choiceKey(edit)) ?? {};
      return edit.field === 'group' && edit.value === null && !wasThere
        ? [[edit.target, value]]
        : [];
    }),
  );
  const bundled = new Set<string>();
  for (const [name, record] of state.builds) {
    // A file's own name may contain `!`, `?` or `|`, so the whole key is tried too.
    const targetsOf = (key: string): (string | undefined)[] =>
      [fileInKey(key), key].map((file) =>
        targetOf(file, packageOf(key, record), foldersByBuild.get(name) ?? ''),
      );
    for (const { group, modules } of record.bundles.values()) {
      for (const target of [...modules].flatMap(targetsOf)) bundled.add(`${group} ${target}`);
    }
    // A bundle keeps what it has learned, so it must forget what only a choice had put there.
    const isUndone = (key: string, group: string): boolean =>
      targetsOf(key).some((target) => groupsByUndone.get(target) === group);
    state.builds.set(name, without(record, isUndone));
  }
  state.choices = withEdits(
    state.choices,
    edits.map((edit) =>
      bundled.has(`${edit.value} ${edit.target}`) && edit.value
        ? { ...edit, wasThere: true }
        : edit,
    ),
  );
}

function without(
  record: BuildRecord,
  leaves: (key: string, group: string) => boolean,
): BuildRecord {
  let isChanged = false;
  const bundles = [...record.bundles].flatMap(([name, { group, modules, exports }]) => {
    const left = new Set([...modules].filter((key) => !leaves(key, group)));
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
