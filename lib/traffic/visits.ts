/**
 * Finds visits in page views that may come in any order, in bounded memory. When it is full it
 * keeps half of the visitors, chosen by their hash, with all their views. Shares and means stay
 * true, and counts are scaled back up.
 */
import type { VisitTotals } from '../state/types';

const CAPACITY = 400_000;
/** A longer pause starts another visit, as in most analytics tools. */
const PAUSE_IN_SECONDS = 30 * 60;
/** More than this is a monitor, or many people behind one address. */
const LONGEST_VISIT = 100;

const [VISITOR, TIME, PLACE, LOG, WIDTH] = [0, 1, 2, 3, 4];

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

export class Visits {
  private readonly cells = new Uint32Array(CAPACITY * WIDTH);
  private length = 0;
  /** One visitor in this many is kept. */
  private scale = 1;

  keeps(visitor: number): boolean {
    return visitor % this.scale === 0;
  }

  add(visitor: number, seconds: number, place: number, log: number): void {
    while (this.length === this.cells.length && this.scale < 2 ** 32) this.halve();
    if (!this.keeps(visitor) || this.length === this.cells.length) return;
    const { cells, length } = this;
    cells[length + VISITOR] = visitor;
    cells[length + TIME] = seconds;
    cells[length + PLACE] = place;
    cells[length + LOG] = log;
    this.length += WIDTH;
  }

  /** By the log in which each visit began, and of the views that `counts` accepts. */
  count(counts: (place: number, log: number) => boolean): Map<number, VisitCounts> {
    const at = (view: number, field: number): number => this.cells[view + field] as number;
    const views = Uint32Array.from({ length: this.length / WIDTH }, (_, index) => index * WIDTH)
      .filter((view) => counts(at(view, PLACE), at(view, LOG)))
      .sort((a, b) => at(a, VISITOR) - at(b, VISITOR) || at(a, TIME) - at(b, TIME));

    const countsByLog = new Map<number, VisitCounts>();
    const isSameVisitor = (index: number): boolean =>
      index > 0 && at(views[index] as number, VISITOR) === at(views[index - 1] as number, VISITOR);
    const continues = (index: number): boolean =>
      isSameVisitor(index) &&
      at(views[index] as number, TIME) - at(views[index - 1] as number, TIME) <= PAUSE_IN_SECONDS;
    for (let start = 0, end = 1; start < views.length; start = end++) {
      while (end < views.length && continues(end)) end++;
      if (end - start > LONGEST_VISIT) continue;
      const log = at(views[start] as number, LOG);
      const sums = countsByLog.get(log) ?? { visits: 0, views: 0, returning: 0 };
      countsByLog.set(log, sums);
      sums.visits += this.scale;
      sums.views += this.scale * (end - start);
      if (isSameVisitor(start)) sums.returning += this.scale;
    }
    return countsByLog;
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
