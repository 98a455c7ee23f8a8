/** The W3C extended format of IIS and CloudFront. A `#Fields` line names the columns. */
import { NO_DATA, type Format, type Request } from './types';

const NAMES_BY_FIELD = {
  method: ['cs-method'],
  url: ['cs-uri-stem', 'cs-uri'],
  status: ['sc-status'],
  host: ['x-host-header', 'cs-host', 'cs(host)'],
  referrer: ['cs(referer)', 'cs(referrer)'],
  agent: ['cs(user-agent)'],
  address: ['c-ip'],
  date: ['date'],
  time: ['time'],
};
type Columns = Record<keyof typeof NAMES_BY_FIELD, number>;

export class W3c implements Format {
  readonly name = 'W3C';
  private columns?: Columns;
  private isRead: boolean[] = [];

  read(line: string): Request | typeof NO_DATA | undefined {
    if (line.startsWith('#')) {
      if (/^#Fields:/i.test(line))
        this.readHeader(
          line
            .toLowerCase()
            .trim()
            .split(/[:\s]+/)
            .slice(1),
        );
      return NO_DATA;
    }
    const { columns } = this;
    if (!columns) return undefined;
    const cells = this.cellsOf(line);
    const url = cells[columns.url];
    if (cells.length < this.isRead.length || url === undefined) return undefined;
    const status = Number(cells[columns.status] ?? 200);
    if (Number.isNaN(status)) return undefined;
    const date = cells[columns.date];
    return {
      method: cells[columns.method] ?? 'GET',
      url,
      status,
      host: cells[columns.host],
      referrer: cells[columns.referrer],
      agent: cells[columns.agent],
      address: cells[columns.address],
      time: date && `${date}T${cells[columns.time]}Z`,
    };
  }

  /** Cuts out only the cells that are read: CloudFront has over thirty. */
  private cellsOf(line: string): string[] {
    const separator = line.includes('\t') ? '\t' : ' ';
    const cells: string[] = [];
    for (let start = 0; start <= line.length && cells.length < this.isRead.length;) {
      const found = line.indexOf(separator, start);
      const end = found < 0 ? line.length : found;
      cells.push(this.isRead[cells.length] ? line.slice(start, end) : '');
      start = end + 1;
    }
    return cells;
  }

  private readHeader(names: string[]): void {
    const columnOf = (choices: string[]): number =>
      choices.map((name) => names.indexOf(name)).find((column) => column >= 0) ?? -1;
    const columns = Object.entries(NAMES_BY_FIELD).map(([field, choices]) => [
      field,
      columnOf(choices),
    ]);
    this.columns = Object.fromEntries(columns) as Columns;
    this.isRead = names.map((_, index) => columns.some(([, column]) => column === index));
  }
}
