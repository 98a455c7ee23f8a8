import { byFirst } from './compare';

export function sortedObject<T>(
  map: ReadonlyMap<string, T>,
  convert: (value: T) => unknown = (value) => value,
): object {
  const entries = [...map].sort(byFirst);
  return Object.fromEntries(entries.map(([key, value]) => [key, convert(value)]));
}

/** Every key of the maps. `join` settles one that several have. */
export function joinMaps<K, V>(
  maps: Iterable<readonly [K, V]>[],
  join: (a: V, b: V) => V,
): Map<K, V> {
  const joined = new Map<K, V>();
  for (const map of maps) {
    for (const [key, value] of map) {
      joined.set(key, joined.has(key) ? join(joined.get(key) as V, value) : value);
    }
  }
  return joined;
}

export function addTo<K>(counts: Map<K, number>, key: K, amount = 1): void {
  counts.set(key, (counts.get(key) ?? 0) + amount);
}

export function groupBy<Key, Value>(pairs: [Key, Value][]): Map<Key, Value[]> {
  const valuesByKey = new Map<Key, Value[]>();
  for (const [key, value] of pairs) {
    if (!valuesByKey.get(key)?.push(value)) valuesByKey.set(key, [value]);
  }
  return valuesByKey;
}
