/**
 * Checks parsed JSON against a valibot schema. Build schemas from the parts here: they have our
 * wording, and valibot's own `object` would take a list, and its `record` drop `constructor`.
 */
import * as v from 'valibot';

export type Schema<T> = v.GenericSchema<unknown, T>;

/** `fail` makes the error from the first fault, such as `builds.main.bundles must be an object`. */
export function validate<T>(schema: Schema<T>, json: unknown, fail: (cause: string) => Error): T {
  const result = v.safeParse(schema, json, { abortEarly: true });
  if (result.success) return result.output;
  const [{ path = [], kind, input, expected, message }] = result.issues;
  const steps = path.map(({ key }) =>
    typeof key === 'string' && /^[a-z]\w*$/i.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`,
  );
  const place = steps.join('').replace(/^\./, '') || 'its content';
  if (expected === 'never') throw fail(`${place} is not a known field`);
  throw fail(`${place} ${kind === 'schema' && input === undefined ? 'is missing' : message}`);
}

/** Nothing for text that is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** A value that passes `test`. The message for any other is "must be" and then `wanted`. */
export const custom = <T>(wanted: string, test: (value: unknown) => boolean): Schema<T> =>
  v.custom<T>(test, `must be ${wanted}`);

export const matching = (wanted: string, pattern: RegExp): Schema<string> =>
  custom(wanted, (value) => typeof value === 'string' && pattern.test(value));

export const oneOf = <const T extends unknown[]>(...choices: T): Schema<T[number]> =>
  custom(choices.map((each) => JSON.stringify(each)).join(' or '), (value) =>
    choices.includes(value),
  );

export const integerFrom = (least: number): Schema<number> =>
  custom(`a whole number from ${least}`, (n) => Number.isSafeInteger(n) && Number(n) >= least);

export const numberUpTo = (most = Number.MAX_SAFE_INTEGER): Schema<number> =>
  custom(`a number from 0 to ${most}`, (n) => typeof n === 'number' && n >= 0 && n <= most);

export const listOf = <T>(item: Schema<T>): Schema<T[]> => v.array(item, 'must be a list');

export const count = integerFrom(0);
export const string: Schema<string> = v.string('must be a string');
export const strings = listOf(string);
export const stringSet = convert(strings, (list) => new Set(list));
export const anyObject = custom<Record<string, unknown>>('an object', isObject);

type Fields<T extends v.ObjectEntries> = v.InferOutput<v.ObjectSchema<T, undefined>>;

/** Unknown fields are left out of the result. */
export const object = <T extends v.ObjectEntries>(fields: T): Schema<Fields<T>> =>
  v.pipe(anyObject as Schema<unknown>, v.object(fields) as Schema<Fields<T>>);

/** Refuses unknown fields. For a file that we rewrite, where the next save would lose them. */
export const strictObject = <T extends v.ObjectEntries>(fields: T): Schema<Fields<T>> =>
  v.pipe(anyObject as Schema<unknown>, v.strictObject(fields) as Schema<Fields<T>>);

/** Reads an object into a `Map`, so that `__proto__` is a key like any other. */
export const mapOf = <T>(value: Schema<T>, key = string): Schema<Map<string, T>> =>
  v.pipe(
    convert(anyObject, (json): Map<unknown, unknown> => new Map(Object.entries(json))),
    v.map(key, value),
  );

export function convert<T, U>(schema: Schema<T>, change: (value: T) => U): Schema<U> {
  return v.pipe(schema, v.transform(change));
}

/** Reports a fault at a path below the value: `refuse(['edges', 0, 'to'], 'is unknown')`. */
export type Refuse = (keys: (string | number)[], message: string) => void;

/** Adds a rule that compares several fields. `check` runs only on a value that fits `schema`. */
export const refine = <T>(
  schema: Schema<T>,
  check: (value: T, refuse: Refuse) => void,
): Schema<T> =>
  v.pipe(
    schema,
    v.rawCheck(({ dataset, addIssue }) =>
      check(dataset.value as T, (keys, message) =>
        addIssue({ message, path: keys.map((key) => ({ key })) as [v.UnknownPathItem] }),
      ),
    ),
  );

/** Check this first: a file of a later version may fit no schema of ours, and is not damaged. */
export const versioned = object({ version: integerFrom(1) });
