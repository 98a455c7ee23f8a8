import { LINE_LIMIT, TOO_LONG, UnreadableLogError } from '../lines';
import { alb } from './alb';
import { common } from './common';
import { json } from './json';
import { findRequestTable } from './request-table';
import { findTable } from './table';
import { NO_DATA, type Format } from './types';
import { W3c } from './w3c';

/** Each line is tried in the last line's format first, so logs of several kinds may be joined. */
class AnyLog implements Format {
  readonly w3c = new W3c();
  private readonly formats = [json, alb, common, this.w3c];
  private last: Format = common;
  private readonly used = new Set<Format>();

  get name(): string {
    return [...this.used].map(({ name }) => name).join(', ');
  }

  read(line: string, number: number): ReturnType<Format['read']> {
    if (line.startsWith('#')) return this.w3c.read(line);
    const usual = this.used.size > 0 ? this.last.read(line, number) : undefined;
    if (usual) return usual;
    for (const format of this.formats) {
      const request = format.read(line, number);
      if (!request) continue;
      this.used.add((this.last = format));
      return request;
    }
    return undefined;
  }
}

/** `head` has a file's first lines. */
export function detectFormat(head: string[]): Format {
  const trial = new AnyLog();
  const results = head.flatMap((line, index) => (line.trim() ? [trial.read(line, index + 1)] : []));
  const isEmpty = results.every((result) => result === NO_DATA);
  if (isEmpty || results.some((result) => typeof result === 'object')) return new AnyLog();
  trial.w3c.explain(head);
  const table = findRequestTable(head) ?? findTable(head);
  if (table) return table;

  const filled = head.filter((line) => line.trim() && !line.startsWith('#'));
  if (/^(\[\s*(\{|$)|\{$)/.test(filled[0] ?? '')) {
    throw new UnreadableLogError(
      'it is a JSON document, and not one object a line',
      "Pipe in its requests: jq -c '.[]' FILE | core-library learn -",
    );
  }
  if (filled.length === 1 && /\b(views|hits)\b/i.test(filled[0] ?? '')) {
    throw new UnreadableLogError('it has a header and no rows', 'Export the table again.');
  }
  if (head.includes(TOO_LONG)) {
    throw new UnreadableLogError(
      `line ${head.indexOf(TOO_LONG) + 1} is over the limit of ${LINE_LIMIT} characters`,
      'Give a log with one request a line.',
    );
  }
  throw new UnreadableLogError(
    'its first lines are in no known format',
    'It takes Apache, nginx and Envoy logs, W3C logs with their #Fields line, AWS load balancer and S3 logs, one JSON object a line, and a CSV of requests or of URLs and views.',
  );
}
