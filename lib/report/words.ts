export const count = (amount: number, noun: string): string =>
  `${formatNumber(amount)} ${noun}${amount === 1 ? '' : 's'}`;

export const formatNumber = (amount: number): string =>
  String(amount).replace(/\B(?=(\d{3})+$)/g, ',');

export function listSome(names: Iterable<string>, limit = 3): string {
  const all = [...new Set(names)].sort();
  const shown = all.slice(0, limit).map(printable).join(', ');
  return all.length > limit ? `${shown} and ${all.length - limit} more` : shown;
}

export const formatSize = (bytes: number): string =>
  bytes < 1000 ? `${bytes} B` : `${(bytes / 1000).toFixed(1)} kB`;

/** A file's name may hold characters that a terminal would obey. */
export const printable = (text: string): string =>
  text.replace(
    /\p{Cc}/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );

export function groupBy<Key, Value>(pairs: [Key, Value][]): Map<Key, Value[]> {
  const valuesByKey = new Map<Key, Value[]>();
  for (const [key, value] of pairs) {
    if (!valuesByKey.get(key)?.push(value)) valuesByKey.set(key, [value]);
  }
  return valuesByKey;
}

export function columns(rows: [string, string][]): string[] {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`);
}
