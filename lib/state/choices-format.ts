/** The choices in the state file, and in the UI's requests. */
import * as v from 'valibot';
import { groupBy, sortedObject } from '../shared/maps';
import { isChoosableGroup } from '../shared/names/groups';
import { isPackageName } from '../shared/names/package-names';
import {
  anyObject,
  convert,
  count,
  custom,
  mapOf,
  oneOf,
  strictObject,
  string,
  type Schema,
} from '../shared/validate';
import { choiceKey, isFileTarget, type Choices } from './choices';
import type { Edit, SavedChoice } from './types';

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

/** The values that each field may take. `null` undoes a choice. */
const mode = oneOf('learn', 'manual', 'bypass', null);
const profile = oneOf('adaptive', 'shared', 'all', null);
const minify = oneOf(false, null);
const group = custom<Edit['value']>(
  'false, or up to 40 lower-case letters, digits and dashes that are not reserved',
  (name) => (typeof name === 'string' ? isChoosableGroup(name) : name === false || name === null),
);

const target = v.pipe(
  string,
  v.check(
    (text) => isFileTarget(text) || isPackageName(text),
    'must be for a package, or for a path that starts with "./" or "../"',
  ),
);

/** One edit, as the UI's page sends it. */
export const editSchema: Schema<Edit> = v.pipe(
  anyObject as Schema<unknown>,
  v.variant(
    'field',
    [
      v.strictObject({ field: v.literal('mode'), value: mode }),
      v.strictObject({ field: v.literal('profile'), value: profile }),
      v.strictObject({ field: v.literal('group'), target, value: group }),
      v.strictObject({ field: v.literal('minify'), target, value: minify }),
    ],
    'must be "mode" or "profile" or "group" or "minify"',
  ) as Schema<Edit>,
);

const saved = (value: Schema<Edit['value']>): Schema<Omit<SavedChoice, 'field'>> =>
  strictObject({ value, revision: count, wasThere: v.optional(oneOf(true)) });

export const choicesSchema = convert(
  strictObject({
    mode: v.optional(saved(mode)),
    profile: v.optional(saved(profile)),
    group: v.optional(mapOf(saved(group), target)),
    minify: v.optional(mapOf(saved(minify), target)),
  }),
  (json): Choices => {
    const all = (['mode', 'profile', 'group', 'minify'] as const).flatMap(
      (field): SavedChoice[] => {
        const entry = json[field];
        if (!(entry instanceof Map)) return entry ? [{ field, ...entry }] : [];
        return [...entry].map(([target, choice]) => ({ field, target, ...choice }));
      },
    );
    return new Map(all.map((choice) => [choiceKey(choice), choice]));
  },
);
