import { formatNumber, printable } from '../../shared/words';

export const ROWS = 10;

/** Amounts come first, so that long names cannot break the alignment. */
export function table(heading: string, rows: [string, number][], limit = ROWS): string[] {
  if (rows.length === 0) return [];
  const shown = rows.slice(0, rows.length > limit + 1 ? limit : undefined);
  const width = Math.max(...shown.map(([, amount]) => formatNumber(amount).length));
  return [
    '',
    heading,
    ...shown.map(
      ([name, amount]) => `  ${formatNumber(amount).padStart(width)}  ${printable(name)}`,
    ),
    ...(shown.length < rows.length
      ? [`  and ${rows.length - shown.length} more, which --json lists`]
      : []),
  ];
}
