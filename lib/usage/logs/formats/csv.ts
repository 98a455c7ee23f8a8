/** Splits a line of CSV into cells. */
import Papa from 'papaparse';

export const SEPARATORS = [',', '\t', ';', '|'];

/** Nothing for a line with a quote inside a cell. Papa takes longer to set itself up than this to finish. */
function plainCellsOf(line: string, delimiter: string): string[] | undefined {
  const cells: string[] = [];
  for (let start = 0; start <= line.length;) {
    const isQuoted = line[start] === '"';
    const closing = isQuoted ? line.indexOf('"', start + 1) : start;
    const found = line.indexOf(delimiter, closing);
    const end = found < 0 ? line.length : found;
    const cell = isQuoted ? line.slice(start + 1, closing) : line.slice(start, end);
    if (isQuoted ? closing < 0 || end !== closing + 1 : cell.includes('"')) return undefined;
    cells.push(cell.trim());
    start = end + 1;
  }
  return cells;
}

/** Nothing if a quote is left open. */
export const cellsOf = (line: string, delimiter: string): string[] | undefined => {
  const plain = plainCellsOf(line, delimiter);
  if (plain) return plain;
  // People put a space after the separator, which would make the quotes part of the cell.
  const tight = line.replaceAll(`${delimiter} "`, `${delimiter}"`);
  const { data, errors } = Papa.parse<string[]>(tight, { delimiter, newline: '\r' });
  const isOpen = errors.some(({ code }) => code === 'MissingQuotes');
  return isOpen ? undefined : (data[0] ?? []).map((cell) => cell.trim());
};
