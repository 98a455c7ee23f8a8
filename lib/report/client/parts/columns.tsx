/** The columns that several tables have. */
import { formatNumber, formatSize } from '../../../shared/words';
import type { Size } from '../../model/types';
import { largest, Meter } from './bits';
import type { Column } from './table';

export const countColumn = <Row,>(head: string, countOf: (row: Row) => number): Column<Row> => ({
  head,
  kind: 'number',
  sortBy: countOf,
  cell: (row) => formatNumber(countOf(row)),
});

export function gzipColumn(rows: Size[]): Column<Size> {
  const most = largest(rows, ({ gzipBytes }) => gzipBytes);
  return {
    ...countColumn<Size>('Gzip', ({ gzipBytes }) => gzipBytes),
    cell: ({ gzipBytes }) => <Meter bytes={gzipBytes} most={most} />,
  };
}

export const RAW_COLUMN: Column<Size> = {
  ...countColumn<Size>('Raw', ({ bytes }) => bytes),
  cell: ({ bytes }) => formatSize(bytes),
};
