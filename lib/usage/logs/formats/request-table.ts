/** A CSV with a row for each request, as log services and warehouses export it. */
import { cellsOf, SEPARATORS } from './csv';
import { Columns } from './named-fields';
import { namesViews } from './table';
import { NO_DATA, type Format } from './types';

/** Nothing unless a line of `head` names a URL, who asked for it, a time or a status, and no count. */
export function findRequestTable(head: string[]): Format | undefined {
  for (const [index, line] of head.entries()) {
    for (const separator of SEPARATORS) {
      const names = cellsOf(line, separator) ?? [];
      const columns = new Columns(names);
      const requestLine = columns.find('requestLine');
      const isHeader =
        columns.find('target', 'url', 'requestLine') !== undefined &&
        columns.find('address', 'forwarded', 'agent') !== undefined &&
        columns.find('time', 'status') !== undefined &&
        !names.some((name, column) => column !== requestLine && namesViews(name));
      if (!isHeader) continue;
      return {
        name: 'CSV of requests',
        read(row, number) {
          if (number <= index + 1 || row === line || row.startsWith('#')) return NO_DATA;
          const cells = cellsOf(row, separator);
          if (cells?.every((cell) => cell === '')) return NO_DATA;
          // With a cell too many or too few, the others may be under the wrong names.
          const fits =
            cells && cells.length >= filledWidth(names) && filledWidth(cells) <= names.length;
          return fits ? columns.read(cells) : undefined;
        },
      };
    }
  }
  return undefined;
}

const filledWidth = (cells: string[]): number => cells.findLastIndex(Boolean) + 1;
