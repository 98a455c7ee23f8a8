/** What someone chose in `core-library ui`. The choices hold for every build of the state. */
import { groupBy, sortedObject } from '../shared/maps';
import { isChoosableGroup } from '../shared/names/groups';
import type { Field } from '../shared/field';
import { isPackageName } from '../shared/names/package-names';
import type { Edit, SavedChoice } from './types';

const SETTINGS = ['mode', 'profile'] as const;
const MARKS = ['group', 'minify'] as const;

export type Choices = Map<string, SavedChoice>;

export const choiceKey = ({ field, target }: Omit<Edit, 'value'>): string =>
  target === undefined ? field : `${field} ${target}`;

export const isFileTarget = (target: string): boolean => /^\.\.?\//.test(target);

/** Those that were not undone. */
export const standing = (choices: Choices): SavedChoice[] =>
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

export const formatChoice = ({ value, revision, wasThere }: SavedChoice): object => ({
  value,
  revision,
  wasThere,
});

/** Nothing if nothing was ever chosen. */
export function formatChoices(choices: Choices): object | undefined {
  if (choices.size === 0) return undefined;
  const byField = groupBy([...choices.values()].map((choice) => [choice.field, choice]));
  return sortedObject(byField, (all) => {
    const [first] = all as [SavedChoice];
    if (first.target === undefined) return formatChoice(first);
    return sortedObject(new Map(all.map((each) => [each.target ?? '', each])), formatChoice);
  });
}

export function parseChoices(choices: Field): Choices {
  choices.only(...SETTINGS, ...MARKS);
  const parse = (entry: Field, field: Edit['field'], target?: string): SavedChoice => ({
    ...checked(entry.only('value', 'revision', 'wasThere'), field, target),
    revision: entry.get('revision').count(),
    wasThere: entry.optional('wasThere', (flag) => flag.oneOf(true)),
  });
  const all = [
    ...SETTINGS.flatMap((field) => choices.optional(field, (entry) => parse(entry, field)) ?? []),
    ...MARKS.flatMap((field) => [
      ...choices
        .get(field, {})
        .map((entry, target) => parse(entry, field, target))
        .values(),
    ]),
  ];
  return new Map(all.map((choice) => [choiceKey(choice), choice]));
}

export function parseEdit(edit: Field): Edit {
  const field = edit.get('field').oneOf(...SETTINGS, ...MARKS);
  if (field === 'mode' || field === 'profile') return checked(edit.only('field', 'value'), field);
  return checked(edit.only('field', 'target', 'value'), field, edit.get('target').text());
}

function checked(entry: Field, field: Edit['field'], target?: string): Edit {
  const value = entry.get('value');
  if (field === 'mode') return { field, value: value.oneOf('learn', 'manual', 'bypass', null) };
  if (field === 'profile') return { field, value: value.oneOf('adaptive', 'shared', 'all', null) };
  if (!isFileTarget(target ?? '') && !isPackageName(target)) {
    entry.fail('must be for a package, or for a path that starts with "./" or "../"');
  }
  if (field === 'minify') return { field, target, value: value.oneOf(false, null) };
  const wanted = 'false, or up to 40 lower-case letters, digits and dashes that are not reserved';
  return { field, target, value: value.expect(isGroup, wanted) };
}

const isGroup = (value: unknown): value is string | false | null =>
  typeof value === 'string' ? isChoosableGroup(value) : value === false || value === null;
