/** What someone chose in `core-library ui`. The choices hold for every build of the state. */
import type { Edit, SavedChoice } from './types';

export type Choices = Map<string, SavedChoice>;

export const choiceKey = ({ field, target }: Omit<Edit, 'value'>): string =>
  target === undefined ? field : `${field} ${target}`;

export const isFileTarget = (target: string): boolean => /^\.\.?\//.test(target);

/** The choices that were not undone. */
export const activeChoices = (choices: Choices): SavedChoice[] =>
  [...choices.values()].filter(({ value }) => value !== null);

/** An undone choice keeps its line, or a merge would bring it back. */
export function withEdits(choices: Choices, edits: Omit<SavedChoice, 'revision'>[]): Choices {
  const edited = new Map(choices);
  for (const edit of edits) {
    const { value = null, revision = 0 } = edited.get(choiceKey(edit)) ?? {};
    if (edit.value !== value) edited.set(choiceKey(edit), { ...edit, revision: revision + 1 });
  }
  return edited;
}
