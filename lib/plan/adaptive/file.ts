/** One file of a plan, which can say what a part's coming or going would cost without trying it. */
import type { CostModel } from './cost-model';
import type { ModuleGroup } from './module-groups';
import { positionsIn, type PageSet } from './traffic-model';

abstract class File {
  readonly parts = new Set<ModuleGroup>();
  bytes = 0;
  rate = 0;
  /** The chance that a visit needs it. */
  needed = 0;
  cost = 0;
  /** Two parts of one package are one cause of change. */
  private readonly partsByCause = new Map<string, number>();

  constructor(protected readonly market: CostModel) {}

  costOfAdding(part: ModuleGroup): number {
    const rate = this.rate + (this.countLike(part) === 0 ? part.rate : 0);
    return (
      this.market.prices.ofFile(this.neededWith(part), this.bytes + part.bytes, rate) - this.cost
    );
  }

  costOfRemoving(part: ModuleGroup): number {
    if (this.parts.size === 1 && !this.isThereAnyway) return -this.cost;
    const rate = this.rate - (this.countLike(part) <= 1 ? part.rate : 0);
    return (
      this.market.prices.ofFile(this.neededWithout(part), this.bytes - part.bytes, rate) - this.cost
    );
  }

  /** Adds the part if `step` is 1, and removes it if it is -1. Returns the change of cost. */
  take(part: ModuleGroup, step: 1 | -1): number {
    const before = this.cost;
    const alike = this.countLike(part);
    if (step > 0) this.parts.add(part);
    else this.parts.delete(part);
    if (part.cause) this.partsByCause.set(part.cause, alike + step);
    if (alike + Math.min(step, 0) <= 0) this.rate += step * part.rate;
    this.bytes += step * part.bytes;
    this.countPages(part, step);
    this.cost = this.isEmitted ? this.market.prices.ofFile(this.needed, this.bytes, this.rate) : 0;
    return this.cost - before;
  }

  get isEmitted(): boolean {
    return this.isThereAnyway || this.parts.size > 0;
  }

  protected abstract readonly isThereAnyway: boolean;
  protected abstract neededWith(part: ModuleGroup): number;
  protected abstract neededWithout(part: ModuleGroup): number;
  protected abstract countPages(part: ModuleGroup, step: number): void;

  private countLike({ cause }: ModuleGroup): number {
    return cause ? (this.partsByCause.get(cause) ?? 0) : 0;
  }
}

/** A file that webpack makes, whose pages are the same whatever it holds. */
export class PageFile extends File {
  protected readonly isThereAnyway: boolean;

  constructor(
    market: CostModel,
    readonly pages: PageSet,
    { bytes, rate, isEntry }: { bytes: number; rate: number; isEntry: boolean },
  ) {
    super(market);
    this.isThereAnyway = isEntry;
    this.bytes = bytes;
    this.rate = rate;
    this.needed = market.neededOn(pages);
    this.cost = isEntry ? market.prices.ofFile(this.needed, bytes, rate) : 0;
  }

  protected neededWith(): number {
    return this.needed;
  }

  protected neededWithout(): number {
    return this.needed;
  }

  protected countPages(): void {}
}

/** A file that each page loads which needs any part of it. */
export class BundleCandidate extends File {
  readonly pages: PageSet;
  share = 0;
  protected readonly isThereAnyway = false;
  /** The pages that need more than one of its parts. */
  private readonly held: PageSet;
  private readonly partsByPage: Int32Array;

  constructor(
    market: CostModel,
    /** That of the parts which it may hold. */
    readonly group: string,
    /** Its group with any suffix, if it was there before the search. */
    readonly name?: string,
  ) {
    super(market);
    this.pages = market.audience.none();
    this.held = market.audience.none();
    this.partsByPage = new Int32Array(market.audience.pageCount);
  }

  protected neededWith({ demand }: ModuleGroup): number {
    const gained = this.market.audience.shareOf(demand.pages, this.pages);
    return gained === 0 ? this.needed : this.market.prices.needed(this.share + gained);
  }

  protected neededWithout({ demand }: ModuleGroup): number {
    const lost = this.market.audience.shareOf(demand.pages, this.held);
    return lost === 0 ? this.needed : this.market.prices.needed(this.share - lost);
  }

  protected countPages({ demand }: ModuleGroup, step: number): void {
    const { pages, held, partsByPage } = this;
    for (const page of positionsIn(demand.pages)) {
      const count = (partsByPage[page]! += step);
      const threshold = step > 0 ? count : count + 1;
      if (threshold === 1) pages[page >> 5]! ^= 1 << page;
      if (threshold === 2) held[page >> 5]! ^= 1 << page;
    }
    this.share = this.market.audience.shareOf(pages);
    this.needed = this.market.prices.needed(this.share);
  }
}
