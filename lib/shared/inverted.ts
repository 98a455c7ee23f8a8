/** The keys, by their values. */
export const inverted = <Key, Value>(map: ReadonlyMap<Key, Value>): Map<Value, Key> =>
  new Map([...map].map(([key, value]) => [value, key]));
