/** How page views are spread over the pages, and what a typical visit is like. */
import type { Visits } from '../../shared/options/types';
import type { TrafficSource } from '../../state/types';
import type { SiteGraph } from '../graph';
import { byName, withDependencies } from '../pages';
import type { Usage } from '../types';

const DEFAULT_VISITS: Visits = { pages: 3, returning: 0.6, requestCost: 10_000 };

/** The defaults weigh as much as this many logged visits. */
const PRIOR_VISITS = 100;
/** The share of views that is spread evenly, for the sake of pages that are newer than the logs. */
const UNSEEN_VIEWS = 0.05;

/** A set of pages, as one bit for each. */
export type PageSet = Uint32Array;

/** Each field comes from the `visits` option, else from the logs, else from the defaults. */
export function visitsOf(given: Partial<Visits> = {}, sources: TrafficSource[]): Visits {
  const totals = [
    { ...DEFAULT_VISITS, count: PRIOR_VISITS },
    ...sources.flatMap(({ visits }) => visits ?? []),
  ];
  const all = totals.reduce((sum, { count }) => sum + count, 0);
  const mean = (field: 'pages' | 'returning'): number =>
    totals.reduce((sum, each) => sum + each[field] * each.count, 0) / all;
  return {
    pages: given.pages ?? Math.max(1, mean('pages')),
    returning: given.returning ?? mean('returning'),
    requestCost: given.requestCost ?? DEFAULT_VISITS.requestCost,
  };
}

/** The site's pages, and any other sets of entries that the logs have seen on one URL. */
export class TrafficModel {
  readonly pageCount: number;
  /** False if the logs have no view of this build. */
  readonly isCounted: boolean;
  private readonly pagesByEntry: PageSet[];
  /**
   * A lookup table: for each byte of a `PageSet`, the share of views for each of its 256 values.
   */
  private readonly sharesByByte: Float64Array;

  constructor({ entries, pages }: SiteGraph, { build, sources, everyPage }: Usage) {
    const entriesByName = byName(entries);
    const keyOf = (loaded: { name: string }[]): string =>
      JSON.stringify(loaded.map(({ name }) => name).sort());
    const viewsByKey = new Map(pages.map((page) => [keyOf(page.entries), 0]));
    let total = 0;
    for (const page of sources.flatMap(({ views }) => views)) {
      const sharing = page.entries.some(
        (name) => entriesByName.has(name) && !entriesByName.get(name)?.selfContained,
      );
      if (page.build !== build || !sharing) continue;
      const key = keyOf(withDependencies([...everyPage, ...page.entries], entriesByName));
      viewsByKey.set(key, (viewsByKey.get(key) ?? 0) + page.views);
      total += page.views;
    }

    const keys = [...viewsByKey.keys()].sort();
    const spread = Math.max(1, (UNSEEN_VIEWS * total) / keys.length);
    const shares = keys.map(
      (key) => ((viewsByKey.get(key) ?? 0) + spread) / (total + spread * keys.length),
    );
    this.pageCount = keys.length;
    this.isCounted = total > 0;
    this.sharesByByte = tabulate(shares, this.none().length * 4);

    const setsByName = new Map(entries.map(({ name }) => [name, this.none()]));
    keys.forEach((key, page) => {
      for (const name of JSON.parse(key) as string[]) {
        (setsByName.get(name) as PageSet)[page >> 5]! |= 1 << page;
      }
    });
    this.pagesByEntry = [...setsByName.values()];
  }

  none(): PageSet {
    return new Uint32Array(Math.ceil(this.pageCount / 32));
  }

  /** `entries` are positions in the site's list. */
  pagesOf(entries: number[]): PageSet {
    const pages = this.none();
    for (const entry of entries) {
      const own = this.pagesByEntry[entry] as PageSet;
      for (let at = 0; at < pages.length; at++) pages[at]! |= own[at]!;
    }
    return pages;
  }

  /** The share of the views that go to `pages`, leaving aside those in `except`. */
  shareOf(pages: PageSet, except?: PageSet): number {
    const table = this.sharesByByte;
    let share = 0;
    for (let at = 0; at < pages.length; at++) {
      let bits = except ? pages[at]! & ~except[at]! : pages[at]!;
      for (let row = at << 10; bits !== 0; bits >>>= 8, row += 256)
        share += table[row + (bits & 255)]!;
    }
    return share;
  }
}

export function positionsIn(pages: PageSet): number[] {
  const positions: number[] = [];
  pages.forEach((word, at) => {
    for (let bits = word; bits !== 0; bits &= bits - 1) {
      positions.push(at * 32 + 31 - Math.clz32(bits & -bits));
    }
  });
  return positions;
}

export function overlap(a: PageSet, b: PageSet): boolean {
  for (let at = 0; at < a.length; at++) if ((a[at]! & b[at]!) !== 0) return true;
  return false;
}

function tabulate(shares: number[], bytes: number): Float64Array {
  const table = new Float64Array(bytes * 256);
  for (let byte = 0; byte < bytes; byte++) {
    for (let value = 1; value < 256; value++) {
      const top = 31 - Math.clz32(value);
      table[byte * 256 + value] =
        table[byte * 256 + value - (1 << top)]! + (shares[byte * 8 + top] ?? 0);
    }
  }
  return table;
}
