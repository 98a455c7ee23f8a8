/** The W3C extended format of IIS and CloudFront. A `#Fields` line names the columns. */
import { UnreadableLogError } from '../lines';
import { Columns } from './named-fields';
import { NO_DATA, type Format, type Request } from './types';

const HEADER = /^#\s*Fields:/i;
/** A string, in which a quote is doubled, or a word. A list of addresses may have a space after each comma. */
const CELL = /"(?:[^"\\]|""|\\.)*"(?=\s|$)|(?:[\da-f.:[\]]+, )*\S+/gi;

export class W3c implements Format {
  readonly name = 'W3C';
  private columns?: Columns;
  private width = 0;

  read(line: string): Request | typeof NO_DATA | undefined {
    if (line.startsWith('#')) {
      if (HEADER.test(line)) {
        const names = line.replace(HEADER, '').trim().split(/\s+/);
        this.columns = new Columns(names);
        this.width = names.length;
      }
      return NO_DATA;
    }
    if (!this.columns) return undefined;
    const cells = this.cellsOf(line);
    if (cells.length < this.width) return undefined;
    return this.columns.read(line.includes('"') ? cells.map(unquoted) : cells);
  }

  /** Throws if `head`, in which no line could be read, has a `#Fields` line. */
  explain(head: string[]): void {
    if (!this.columns) return;
    if (this.columns.find('target', 'url', 'requestLine') === undefined)
      throw new UnreadableLogError(
        'its #Fields line names no URL',
        'Have the server log cs-uri-stem.',
      );
    const header = head.findIndex((line) => HEADER.test(line));
    const first = head.findIndex((line, index) => index > header && /^\s*[^#\s]/.test(line));
    throw new UnreadableLogError(
      `line ${first + 1} does not fit the ${this.width} names of its #Fields line`,
      'Each line needs a cell for each name, with "-" for an empty one and quotes round one with spaces.',
    );
  }

  /** Any run of spaces and tabs parts two cells, but some servers use one tab and leave spaces as they are. */
  private cellsOf(line: string): string[] {
    const { width } = this;
    const hasTabs = line.includes('\t');
    const simple = line.split(hasTabs ? '\t' : ' ');
    if (simple.length === width && !simple.includes('') && !line.includes(hasTabs ? ' ' : '"'))
      return simple;
    const words = line.match(CELL) ?? [];
    if (words.length === width) return words;
    if (hasTabs && simple.length >= width) {
      const cells = simple.map((cell) => cell.trim());
      const filled = cells.filter(Boolean);
      if (filled.length >= width) return filled;
      if (words.length < width || cells.length === width) return cells;
    }
    if (words.length < width) return !hasTabs && simple.length === width ? simple : words;
    return this.withAgentJoined(words);
  }

  /** A user agent whose spaces were not escaped has the words that are left over. */
  private withAgentJoined(words: string[]): string[] {
    const at = this.columns?.find('agent');
    if (at === undefined || /^["-]|\+|%2/.test(words[at] ?? '')) return words;
    const spread = words.length - this.width + 1;
    return words.toSpliced(at, spread, words.slice(at, at + spread).join(' '));
  }
}

const unquoted = (cell: string): string =>
  cell.length > 1 && cell.startsWith('"') && cell.endsWith('"')
    ? cell.slice(1, -1).replaceAll('""', '"')
    : cell;
