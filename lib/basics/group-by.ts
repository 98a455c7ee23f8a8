export function groupBy<Key, Value>(pairs: [Key, Value][]): Map<Key, Value[]> {
  const valuesByKey = new Map<Key, Value[]>();
  for (const [key, value] of pairs) {
    if (!valuesByKey.get(key)?.push(value)) valuesByKey.set(key, [value]);
  }
  return valuesByKey;
}
