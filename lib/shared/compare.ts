/** Orders by code units, as `sort()` does. Unlike `localeCompare`, it is the same on every machine. */
export const compareText = (a: string, b: string): -1 | 0 | 1 => (a < b ? -1 : a > b ? 1 : 0);

export const byText =
  <Item>(textOf: (item: Item) => string) =>
  (a: Item, b: Item): -1 | 0 | 1 =>
    compareText(textOf(a), textOf(b));

export const byKey = byText<{ key: string }>(({ key }) => key);

/** For the entries of a map or an object. */
export const byFirst = byText<readonly [string, ...unknown[]]>(([first]) => first);
