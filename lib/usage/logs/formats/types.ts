/** One line of an access log. A field that the log lacks is absent, empty or a dash. */
export interface Request {
  method: string;
  /** A path or a whole URL. */
  url: string;
  status?: number;
  host?: string;
  referrer?: string;
  agent?: string;
  /** Of whoever connected, which may be a proxy. */
  address?: string;
  /** Text that may name the addresses that the request came through, the visitor's first. */
  forwarded?: string;
  /** What the log's digest takes for the address, if not `address`. Saved digests depend on it. */
  digestedAddress?: string;
  /** As the log has it: few lines need it read. */
  time?: string | number;
}

/** One row of a table. */
export interface ViewsRow {
  url: string;
  views: number;
  /** Given if the table counts each status or method apart. */
  status?: number;
  method?: string;
}

/** A line that is in order and holds no data, such as a header. */
export const NO_DATA = 'no data';

export interface Format {
  name: string;
  /** Why it gives nothing for a line, if not because the line is malformed. */
  skipReason?: 'noViews';
  /** Nothing for a line that is not in this format. */
  read(line: string, number: number): Request | ViewsRow | typeof NO_DATA | undefined;
  /** Throws if the text stopped where it must not. */
  end?(): void;
}

/** Splits `GET /cart HTTP/1.1`. What a scanner sends may have no such parts. */
export function splitRequestLine(line: string): [method: string, url: string] {
  const first = line.indexOf(' ');
  if (first < 0) return ['', ''];
  const last = line.lastIndexOf(' HTTP/');
  return [line.slice(0, first), line.slice(first + 1, last > first ? last : undefined)];
}

const STATUS = /^\s*(\d[\d.e+]*)(?:$|[\s,])/i;

/** From `404`, `"404"` or `"404 Not Found"`. Zero is a request that got no answer. */
export function statusOf(value: unknown): number | undefined {
  const status = typeof value === 'string' ? Number(STATUS.exec(value)?.[1]) : value;
  const isStatus = typeof status === 'number' && (status === 0 || (status >= 100 && status < 1000));
  return isStatus ? status : undefined;
}

/** The pattern of a quoted field with escapes. It captures the inside. */
export const QUOTED = String.raw`"([^"\\]*(?:\\.[^"\\]*)*)"`;
