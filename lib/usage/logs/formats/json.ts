/** One JSON object a line, flat or nested, with any of the usual names for its fields. */
import { meaningOf, type Meaning } from './field-names';
import { readByShortcut } from './json-shortcuts';
import { NamedFields } from './named-fields';
import type { Format } from './types';

const DEEPEST = 4;
/** A log may have keys that visitors chose, such as those of a query. */
const MOST_KEYS = 5000;

/** Keys repeat on every line, so each is looked up once. */
interface Key {
  name: string;
  meaning?: Meaning;
  inner: Map<string, Key>;
}

const top: Key = { name: '', inner: new Map() };
let keyCount = 0;

function keyIn(outer: Key, text: string): Key {
  let key = outer.inner.get(text);
  if (key) return key;
  if (++keyCount > MOST_KEYS) {
    top.inner.clear();
    keyCount = 0;
  }
  const name = outer === top ? text : `${outer.name}.${text}`;
  outer.inner.set(text, (key = { name, meaning: meaningOf(name), inner: new Map() }));
  return key;
}

function collect(object: object, outer: Key, fields: NamedFields, depth: number): void {
  for (const text in object) {
    const value = (object as Record<string, unknown>)[text];
    const key = keyIn(outer, text);
    if (key.meaning) fields.add(key.meaning, value);
    if (typeof value === 'object' && value && !Array.isArray(value) && depth < DEEPEST)
      collect(value, key, fields, depth + 1);
  }
}

export const json: Format = {
  name: 'JSON lines',

  read(line) {
    if (!line.startsWith('{')) return undefined;
    const usual = readByShortcut(line);
    if (usual) return usual;
    let object: object;
    try {
      object = JSON.parse(line) as object;
    } catch {
      return undefined;
    }
    const fields = new NamedFields();
    collect(object, top, fields, 0);
    return fields.request();
  },
};
