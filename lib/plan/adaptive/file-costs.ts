/** What one file costs the average visit, in bytes. */
import type { Visits } from '../../shared/options/types';

/** A file's wrapper, its gzip header, and its name in the entries that wait for it. */
export const FILE_BYTES = 150;
/** The share of returning visits that go back to the same pages. The rest pick pages at random. */
const SAME_PAGES = 0.5;
/** The share of browsers that take patches, and a patch's share of its file. */
const PATCHING = 0.7;
const PATCH_SIZE = 0.05;

/**
 * A `share` is of page views, and a `rate` is the mean number of changes between two visits. Only
 * the four basic operations are used, since they give the same digits on every machine.
 */
export class FileCosts {
  /** The share of a changed file that is downloaded again. */
  readonly refetchedShare: number;

  constructor(
    readonly visits: Visits,
    hasPatches: boolean,
  ) {
    this.refetchedShare = hasPatches ? 1 - PATCHING * (1 - PATCH_SIZE) : 1;
  }

  /**
   * The chance that a visit needs the file. `pages` is a mean: a visit is equally likely to end
   * after each page, so with a mean of three, a third of the visits see one page.
   */
  needed(share: number): number {
    const { pages } = this.visits;
    return (pages * share) / (1 + (pages - 1) * share);
  }

  /** The same for a visit of exactly `pages` pages, which a reader of the forecast can check. */
  neededByFixedVisit(share: number): number {
    const { pages } = this.visits;
    const miss = 1 - share;
    // 2.4 pages are two, and a third in four visits of ten.
    let missed = 1 - (pages % 1) * share;
    for (let left = Math.floor(pages), power = miss; left > 0; left >>= 1, power *= power) {
      if (left & 1) missed *= power;
    }
    return 1 - missed;
  }

  /** The chance that a returning visit needs the file, and that the last one did too. */
  neededAgain(needed: number): number {
    return needed * (SAME_PAGES + (1 - SAME_PAGES) * needed);
  }

  /** The chance that a visit needs the file, and has it cached from the last visit. */
  cached(needed: number): number {
    return this.visits.returning * this.neededAgain(needed);
  }

  ofFile(needed: number, bytes: number, rate: number): number {
    const cached = this.cached(needed);
    const whole = bytes + FILE_BYTES + this.visits.requestCost;
    return (needed - cached) * whole + cached * chanceOf(rate) * this.ofChange(bytes);
  }

  /** What a change costs a visitor who has the file cached. */
  ofChange(bytes: number): number {
    return bytes * this.refetchedShare + FILE_BYTES + this.visits.requestCost;
  }
}

/** The chance of at least one change, if the time between visits is as random as the changes. */
export const chanceOf = (rate: number): number => rate / (1 + rate);
