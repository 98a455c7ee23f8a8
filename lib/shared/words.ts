export const count = (amount: number, noun: string): string =>
  `${formatNumber(amount)} ${noun}${amount === 1 ? '' : 's'}`;

export const formatNumber = (amount: number): string =>
  String(amount).replace(/\B(?=(\d{3})+$)/g, ',');

export function listSome(names: Iterable<string>, limit = 3): string {
  const all = [...new Set(names)].sort();
  const shown = all.slice(0, limit).map(printable).join(', ');
  return all.length > limit ? `${shown} and ${all.length - limit} more` : shown;
}

export function formatSize(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 1e7 ? `${(bytes / 1000).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** A file's name may hold characters that a terminal would obey, or that turn a line around. */
export const printable = (text: string): string =>
  text.replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, (character) => {
    const code = character.charCodeAt(0).toString(16);
    return code.length > 2 ? `\\u${code.padStart(4, '0')}` : `\\x${code.padStart(2, '0')}`;
  });

/** The name of an option keeps its case. */
export const capitalised = (text: string): string =>
  text.replace(/^(?!rules\[)./, (first) => first.toUpperCase());

export function columns(rows: [string, string][]): string[] {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`);
}
