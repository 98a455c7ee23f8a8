/** A table of URLs and views, as analytics tools, warehouses and spreadsheets export it. */
import { LINE_LIMIT, UnreadableLogError } from '../lines';
import { cellsOf, SEPARATORS } from './csv';
import { Columns } from './named-fields';
import { NO_DATA, statusOf, type Format, type ViewsRow } from './types';

const URL_CELL = /^(\/|https?:\/\/|[\w-]+(\.[\w-]+)+\/)/i;
/** Likeliest first. Names are compared in lower case, with nothing but their letters. */
const VIEWS_NAMES = [
  /^(total|screen)?(page)?views?(count)?$/,
  /^(nb|total|num)?(hits?|requests?)(count)?$/,
  /^(count|total|n|seitenaufrufe|aufrufe|vues|vistas)$/,
];
/** A table's only number may go by one of these too. SQL engines call a nameless column `f0_` or `_col1`. */
const LIKE_VIEWS = /view|hit|count|cnt|total|visit|session|user|request|^(f|col|value|sum|)$/;
const URL_NAMES = [/url|uri|path/, /^page|^label$/];
const NOT_URL_NAME = /refer|previous|title/;

interface TableLayout {
  separator: string;
  /** The number of the first line of data. */
  firstLine: number;
  url: number;
  views: number;
  /** The number of columns in the header, if there is one. */
  width?: number;
  status?: number;
  method?: number;
}

/** Views are whole, so a mark before three digits is a thousands mark, whichever it is. */
function parseViews(cell: string): number | undefined {
  const [, whole] =
    /^'?\+?(\d+|[1-9]\d{0,2}(?:[,.'’_\s]\d{2,3})*?[,.'’_\s]\d{3})(?:[.,]0{1,2}|[.,]0{4,})?$/.exec(
      cell,
    ) ?? [];
  const views = whole
    ? Number(whole.replace(/\D/g, ''))
    : /^\d(\.\d+)?e\+?\d+$/i.test(cell) && Number(cell);
  return Number.isSafeInteger(views) && (views as number) <= 1e12 ? (views as number) : undefined;
}

const lettersOf = (cell: string): string => cell.toLowerCase().replace(/\P{L}/gu, '');

export const namesViews = (cell: string): boolean =>
  VIEWS_NAMES.some((name) => name.test(lettersOf(cell)));

/** Finds the first row with a URL in the first lines of a file, and the header above it. */
export function findTable(head: string[]): ViewsTable | undefined {
  const candidates = SEPARATORS.flatMap((separator) => {
    const rows = head.map((line) =>
      line.startsWith('#')
        ? []
        : (cellsOf(line, separator) ?? cellsOf(`${line}"`, separator) ?? []),
    );
    const first = rows.findIndex(
      (cells) => cells.length > 1 && cells.some((cell) => URL_CELL.test(cell)),
    );
    if (first < 0) return [];
    const above = rows.slice(0, first).map((cells) => cells.map(lettersOf));
    const named = above.findLastIndex((names) => names.length > 1 && names.some(namesViews));
    const row = rows[first] ?? [];
    const numbers = row.flatMap((cell, column) => (parseViews(cell) === undefined ? [] : column));
    const header = rows.slice(0, first).findLast((cells) => cells.length === row.length);
    return { separator, rows, first, named, names: above[named], header, numbers };
  });
  const best =
    candidates.find(({ names }) => names) ?? candidates.find(({ numbers }) => numbers.length > 0);
  if (!best) return undefined;

  const { separator, rows, first, named, names, header, numbers } = best;
  const urls = (rows[first] ?? []).flatMap((cell, column) => (URL_CELL.test(cell) ? column : []));
  const namedLike = (pattern: RegExp): number[] =>
    urls.filter((column) => {
      const name = names?.[column] ?? '';
      return pattern.test(name) && !NOT_URL_NAME.test(name);
    });
  const [url = 0] = [...URL_NAMES.flatMap(namedLike), ...urls];
  if (names) {
    const views = VIEWS_NAMES.map((name) => names.findIndex((each) => name.test(each))).find(
      (column) => column >= 0,
    );
    const columns = new Columns(rows[named] ?? []);
    return new ViewsTable({
      separator,
      firstLine: named + 2,
      url,
      views: views ?? 1,
      width: names.length,
      status: columns.find('status'),
      method: columns.find('method'),
    });
  }
  if (numbers.length > 1) {
    throw new UnreadableLogError(
      `line ${first + 1} has ${numbers.length} numbers, and no header says which is the views`,
      'Name that column "views".',
    );
  }
  const name = header?.[numbers[0] ?? 1] ?? '';
  if (!LIKE_VIEWS.test(lettersOf(name))) {
    throw new UnreadableLogError(
      `its only column of numbers is ${JSON.stringify(name.slice(0, 40))}`,
      'A table needs a row for each URL, with a column named "views". A table of single requests needs the columns "url", "time" and "ip".',
    );
  }
  return new ViewsTable({
    separator,
    firstLine: first + 1,
    url,
    views: numbers[0] ?? 1,
    width: rows[first]?.length,
  });
}

export class ViewsTable implements Format {
  readonly name = 'CSV';
  readonly skipReason = 'noViews';
  /** The start of a row that has a line break in a quoted cell. */
  private open?: { text: string; number: number };

  constructor(private readonly layout: TableLayout) {}

  read(line: string, number: number): ViewsRow | typeof NO_DATA | undefined {
    const { separator, firstLine, width = Infinity } = this.layout;
    if (number < firstLine || (!this.open && line.startsWith('#'))) return NO_DATA;
    const text = this.open ? `${this.open.text}\n${line}` : line;
    const cells = cellsOf(text, separator);
    if (!cells) {
      this.open = { text, number: this.open?.number ?? number };
      if (text.length > LINE_LIMIT) this.end();
      return NO_DATA;
    }
    this.open = undefined;
    if (cells.every((cell) => cell === '')) return NO_DATA;

    const [url = '', cell = ''] = [cells[this.layout.url], cells[this.layout.views]];
    // A total, a note, or "(not set)".
    if (!URL_CELL.test(url)) return undefined;
    if (cells.slice(width).some((extra) => extra !== '')) {
      throw new UnreadableLogError(
        `line ${number} has ${cells.length} cells, and the table has ${width} columns`,
        `Put quotes round a cell that has ${JSON.stringify(separator)} in it, such as a number with a thousands mark.`,
      );
    }
    const views = parseViews(cell);
    if (views !== undefined) {
      return {
        url: url.startsWith('/') || url.includes('://') ? url : `http://${url}`,
        views,
        status: statusOf(cells[this.layout.status ?? -1]),
        method: /^[a-z]+$/i.exec(cells[this.layout.method ?? -1] ?? '')?.[0],
      };
    }
    if (/^(|-|n\/?a|null)$/i.test(cell)) return undefined;
    throw new UnreadableLogError(
      `line ${number} has ${JSON.stringify(cell.slice(0, 40))} for its views`,
      'Export them as whole numbers, written out in full.',
    );
  }

  end(): void {
    if (!this.open) return;
    throw new UnreadableLogError(
      `line ${this.open.number} opens a quote that is never closed`,
      'Close it, or export the table again.',
    );
  }
}
