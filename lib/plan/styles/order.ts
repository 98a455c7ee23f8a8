import { byKey } from '../../shared/compare';
import { byLastCopy } from './cascade';
import type { Sheet } from './types';

/**
 * One order for sheets that pages import in different orders. Where pages disagree, the majority
 * wins. The previous order is kept, unless it reverses more of the pairs on which all pages agree.
 */
export function orderByImports(
  members: Set<Sheet>,
  cascades: Sheet[][],
  previous: Sheet[],
): Sheet[] {
  const known = previous.filter((sheet) => members.has(sheet));
  const sheets = [...new Set([...known, ...[...members].sort(byKey)])];
  const votes = new Votes(sheets, cascades);

  const votesAgainst = new Map(
    sheets.map((sheet) => [sheet, sheets.reduce((sum, o) => sum + votes.margin(o, sheet), 0)]),
  );
  const fresh: Sheet[] = [];
  while (votesAgainst.size > 0) {
    const [next] = [...votesAgainst].reduce((best, each) => (each[1] < best[1] ? each : best));
    votesAgainst.delete(next);
    fresh.push(next);
    for (const [sheet, count] of votesAgainst)
      votesAgainst.set(sheet, count - votes.margin(next, sheet));
  }
  return known.length === members.size && votes.countReversed(known) <= votes.countReversed(fresh)
    ? known
    : fresh;
}

/** How many pages put each sheet before each other. */
class Votes {
  private readonly indexes: Map<Sheet, number>;
  private readonly counts: Uint32Array;

  constructor(sheets: Sheet[], cascades: Sheet[][]) {
    this.indexes = new Map(sheets.map((sheet, index) => [sheet, index]));
    this.counts = new Uint32Array(sheets.length ** 2);
    for (const cascade of cascades) {
      const order = byLastCopy(cascade).flatMap((sheet) => this.indexes.get(sheet) ?? []);
      order.forEach((first, place) => {
        for (const second of order.slice(place + 1)) {
          const cell = first * sheets.length + second;
          this.counts[cell] = (this.counts[cell] ?? 0) + 1;
        }
      });
    }
  }

  /** How many more pages put `first` before `second` than the other way round. At least zero. */
  margin(first: Sheet, second: Sheet): number {
    return Math.max(0, this.count(first, second) - this.count(second, first));
  }

  /** How many pairs `order` has the other way round from every page that has both sheets. */
  countReversed(order: Sheet[]): number {
    const isReversed = (first: Sheet, second: Sheet): boolean =>
      this.count(first, second) === 0 && this.count(second, first) > 0;
    return order.reduce(
      (sum, first, place) =>
        sum + order.slice(place + 1).filter((s) => isReversed(first, s)).length,
      0,
    );
  }

  private count(first: Sheet, second: Sheet): number {
    const [row = 0, column = 0] = [this.indexes.get(first), this.indexes.get(second)];
    return this.counts[row * this.indexes.size + column] ?? 0;
  }
}

/** `goesLast` says which sheets come after the others of their weight. */
export function orderByWeight(sheets: Sheet[], goesLast: (sheet: Sheet) => boolean): Sheet[] {
  return sheets.toSorted(
    (a, b) =>
      Number(b.isHoisted) - Number(a.isHoisted) ||
      (a.mark.weight ?? 0) - (b.mark.weight ?? 0) ||
      Number(goesLast(a)) - Number(goesLast(b)),
  );
}
