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
  private width = 0;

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
    const cells = line.split(line.includes('\t') ? '\t' : ' ');
    const url = cells[columns.url];
    if (cells.length < this.width || url === undefined) return undefined;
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

  private readHeader(names: string[]): void {
    const columnOf = (choices: string[]): number =>
      choices.map((name) => names.indexOf(name)).find((column) => column >= 0) ?? -1;
    const columns = Object.entries(NAMES_BY_FIELD).map(([field, choices]) => [
      field,
      columnOf(choices),
    ]);
    this.columns = Object.fromEntries(columns) as Columns;
    this.width = names.length;
  }
}
