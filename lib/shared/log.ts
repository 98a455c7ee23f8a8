import { listSome, printable } from './words';

const LIST_LIMIT = 4;

export class Log {
  /** For every build. */
  readonly summary: string[] = [];
  /** What a long list left out, for `stats: { logging: 'log' }`. */
  readonly details: string[] = [];

  say(line: string): void {
    this.summary.push(line);
  }

  detail(line: string): void {
    this.details.push(line);
  }

  /** One line for some of the names, and a detail for each if that is not all. */
  list(line: (names: string) => string, names: string[]): void {
    this.say(line(listSome(names, LIST_LIMIT)));
    if (names.length <= LIST_LIMIT) return;
    for (const name of names.toSorted()) this.detail(line(printable(name)));
  }
}
