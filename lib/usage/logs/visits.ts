/**
 * Finds visits in page views that may come in any order, in bounded memory. When it is full it
 * keeps half of the visitors, chosen by their hash, with all their views. Shares and means stay
 * true, and counts are scaled back up.
 */
import type { VisitTotals } from '../../state/types';

const CAPACITY = 400_000;
/** A longer pause starts another visit, as in most analytics tools. */
const PAUSE_IN_SECONDS = 30 * 60;
/** More than this is a monitor, or many people behind one address. */
export const LONGEST_VISIT = 100;

const [VISITOR, TIME, URL_GROUP, LOG, ADDRESS, AGENT, WIDTH] = [0, 1, 2, 3, 4, 5, 6];

export interface Visit {
  agent: number;
  /** The one in which it began. */
  log: number;
  start: number;
  end: number;
  views: number;
  isReturn: boolean;
}

export interface VisitCounts {
  visits: number;
  views: number;
  returning: number;
}

export const totalsOf = ({ visits, views, returning }: VisitCounts): VisitTotals => ({
  count: visits,
  pages: views / visits,
  returning: returning / visits,
});

export class VisitFinder {
  private readonly cells = new Uint32Array(CAPACITY * WIDTH);
  private length = 0;
  /** Where each view starts in `cells`, once they are sorted. */
  private order?: number[];
  /** One visitor in this many is kept. */
  scale = 1;

  keeps(visitor: number): boolean {
    return visitor % this.scale === 0;
  }

  /** `visitor`, `address` and `agent` are hashes. */
  add(
    visitor: number,
    seconds: number,
    urlGroup: number,
    log: number,
    address = visitor,
    agent = 0,
  ): void {
    while (this.length === this.cells.length && this.scale < 2 ** 32) this.halve();
    if (!this.keeps(visitor) || this.length === this.cells.length) return;
    const { cells, length } = this;
    cells[length + VISITOR] = visitor;
    cells[length + TIME] = seconds;
    cells[length + URL_GROUP] = urlGroup;
    cells[length + LOG] = log;
    cells[length + ADDRESS] = address;
    cells[length + AGENT] = agent;
    this.length += WIDTH;
    this.order = undefined;
  }

  /** By the log in which each visit began, and of the views that `counts` accepts. */
  count(counts: (urlGroup: number, log: number) => boolean): Map<number, VisitCounts> {
    const countsByLog = new Map<number, VisitCounts>();
    for (const visits of this.byAddress(counts)) {
      for (const { log, views, isReturn } of visits) {
        if (views > LONGEST_VISIT) continue;
        const sums = countsByLog.get(log) ?? { visits: 0, views: 0, returning: 0 };
        countsByLog.set(log, sums);
        sums.visits += this.scale;
        sums.views += this.scale * views;
        if (isReturn) sums.returning += this.scale;
      }
    }
    return countsByLog;
  }

  /** The visits of each address, with each visitor's in the order of time. */
  *byAddress(counts: (urlGroup: number, log: number) => boolean): Generator<Visit[]> {
    const at = (view: number, field: number): number => this.cells[view + field] as number;
    this.order ??= Array.from({ length: this.length / WIDTH }, (_, index) => index * WIDTH).sort(
      (a, b) =>
        at(a, ADDRESS) - at(b, ADDRESS) || at(a, AGENT) - at(b, AGENT) || at(a, TIME) - at(b, TIME),
    );
    let [visits, address]: [Visit[], number?] = [[]];
    for (const view of this.order) {
      if (!counts(at(view, URL_GROUP), at(view, LOG))) continue;
      if (at(view, ADDRESS) !== address) {
        if (visits.length > 0) yield visits;
        visits = [];
        address = at(view, ADDRESS);
      }
      const last = visits.at(-1);
      const time = at(view, TIME);
      const agent = at(view, AGENT);
      const isReturn = last?.agent === agent;
      if (isReturn && time - last.end <= PAUSE_IN_SECONDS) {
        last.end = time;
        last.views++;
      } else visits.push({ agent, log: at(view, LOG), start: time, end: time, views: 1, isReturn });
    }
    if (visits.length > 0) yield visits;
  }

  private halve(): void {
    const { cells, length } = this;
    this.scale *= 2;
    this.length = 0;
    for (let view = 0; view < length; view += WIDTH) {
      if (!this.keeps(cells[view + VISITOR] as number)) continue;
      cells.copyWithin(this.length, view, view + WIDTH);
      this.length += WIDTH;
    }
  }
}

/** FNV-1a, mixed at the end so that its low bits are fit to sample by. */
export function hashOfText(text: string, seed = 0x811c9dc5): number {
  let hash = seed;
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return (hash ^ (hash >>> 13)) >>> 0;
}
