/** A table with search and sorting. It draws one screenful of rows, however many there are. */
import type { ComponentChildren, VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { formatNumber } from '../../../shared/words';

const ROWS = 50;
/** A wide table has fewer rows. */
const CELLS = 1000;

export interface Column<Row> {
  head: string;
  /** In place of the head's text. */
  label?: ComponentChildren;
  cell: (row: Row) => ComponentChildren;
  sortBy?: (row: Row) => number | string;
  /** A `number` column is aligned right, and sorts largest first. */
  kind?: 'number' | 'centre' | 'wide';
}

interface TableProps<Row> {
  /** Plural, in lower case. */
  noun: string;
  rows: Row[];
  /** The first column is the row's heading. */
  columns: Column<Row>[];
  keyOf: (row: Row) => string;
  /** What a search looks at besides the key. */
  textOf?: (row: Row) => string;
  empty: string;
}

export function Table<Row>({ noun, rows, columns, keyOf, textOf, empty }: TableProps<Row>): VNode {
  const [query, setQuery] = useState('');
  const [order, setOrder] = useState<{ head: string; sign: number }>();
  const [wantedPage, setPage] = useState(0);
  const sorted = useMemo(() => {
    const sortBy = columns.find(({ head }) => head === order?.head)?.sortBy;
    const all = rows.map((row) => ({
      row,
      text: `${keyOf(row)} ${textOf?.(row) ?? ''}`.toLowerCase(),
      rank: sortBy?.(row) ?? 0,
    }));
    return order
      ? all.sort((a, b) => order.sign * (Number(a.rank > b.rank) - Number(a.rank < b.rank)))
      : all;
  }, [rows, order]);
  const found = useMemo(() => {
    const matches = matcher(query);
    return sorted.filter(({ text }) => matches(text));
  }, [sorted, query]);
  if (rows.length === 0) return <p class="empty">{empty}</p>;

  const size = Math.min(ROWS, Math.ceil(CELLS / columns.length));
  const lastPage = Math.max(0, Math.ceil(found.length / size) - 1);
  const page = Math.min(wantedPage, lastPage);
  const shown = found.slice(page * size, (page + 1) * size);
  const sort = ({ head, kind }: Column<Row>): void => {
    const usual = kind === 'number' || kind === 'centre' ? -1 : 1;
    setOrder({ head, sign: order?.head === head ? -order.sign : usual });
    setPage(0);
  };
  const turn = (label: string, to: number): VNode => {
    const isPast = to < 0 || to > lastPage;
    // A disabled button would drop the focus.
    return (
      <button aria-disabled={isPast} onClick={() => isPast || setPage(to)}>
        {label}
      </button>
    );
  };

  return (
    <>
      <div class="tools">
        <Search noun={noun} value={query} onInput={(text) => (setQuery(text), setPage(0))} />
        <span class="soft" role="status">
          {lastPage > 0
            ? `${formatNumber(page * size + 1)}–${formatNumber(page * size + shown.length)} of ${formatNumber(found.length)}`
            : `${formatNumber(found.length)} of ${formatNumber(rows.length)}`}
        </span>
        {lastPage > 0 && (
          <span class="pager">
            {turn('Previous', page - 1)}
            {turn('Next', page + 1)}
          </span>
        )}
      </div>
      <div class="scroller" role="group" aria-label={`Table of ${noun}`} tabIndex={0}>
        <table>
          <thead>
            <tr>
              {columns.map((column) => {
                const { head, label = head, kind, sortBy } = column;
                const direction =
                  order?.head === head && (order.sign > 0 ? 'ascending' : 'descending');
                return (
                  <th key={head} scope="col" class={kind} aria-sort={direction || undefined}>
                    {sortBy ? <button onClick={() => sort(column)}>{label}</button> : label}
                  </th>
                );
              })}
            </tr>
          </thead>
          <tbody>
            {shown.map(({ row }) => (
              <tr key={keyOf(row)}>
                {columns.map(({ head, cell, kind }, at) =>
                  at === 0 ? (
                    <th key={head} scope="row">
                      {cell(row)}
                    </th>
                  ) : (
                    <td key={head} class={kind} data-head={head}>
                      {cell(row)}
                    </td>
                  ),
                )}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {found.length === 0 && <p class="empty">Nothing matches.</p>}
    </>
  );
}

/** Returns a test of whether a text in lower case has every word of the query. */
export function matcher(query: string): (text: string) => boolean {
  const words = query.toLowerCase().split(' ');
  return (text) => words.every((word) => text.includes(word));
}

export function Search(props: {
  noun: string;
  value: string;
  onInput: (text: string) => void;
}): VNode {
  const label = `Search ${props.noun}`;
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      value={props.value}
      onInput={({ currentTarget }) => props.onInput(currentTarget.value)}
    />
  );
}
