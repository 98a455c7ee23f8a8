/** The files of a plan. Each can tell what adding or removing a module group would cost. */
import type { CostModel } from './cost-model';
import type { ModuleGroup } from './module-groups';
import { positionsIn, type PageSet } from './traffic-model';

abstract class File {
  readonly moduleGroups = new Set<ModuleGroup>();
  bytes = 0;
  rate = 0;
  /** The chance that a visit needs it. */
  needed = 0;
  cost = 0;
  /** Two module groups of one package change together, so their rate counts once. */
  private readonly countsByCause = new Map<string, number>();

  constructor(protected readonly costModel: CostModel) {}

  costOfAdding(moduleGroup: ModuleGroup): number {
    const rate = this.rate + (this.countWithSameCause(moduleGroup) === 0 ? moduleGroup.rate : 0);
    return (
      this.costModel.fileCosts.ofFile(
        this.neededWith(moduleGroup),
        this.bytes + moduleGroup.bytes,
        rate,
      ) - this.cost
    );
  }

  costOfRemoving(moduleGroup: ModuleGroup): number {
    if (this.moduleGroups.size === 1 && !this.existsWhenEmpty) return -this.cost;
    const rate = this.rate - (this.countWithSameCause(moduleGroup) <= 1 ? moduleGroup.rate : 0);
    return (
      this.costModel.fileCosts.ofFile(
        this.neededWithout(moduleGroup),
        this.bytes - moduleGroup.bytes,
        rate,
      ) - this.cost
    );
  }

  /**
   * Adds the module group if `step` is 1, and removes it if it is -1. Returns the change of cost.
   */
  addOrRemove(moduleGroup: ModuleGroup, step: 1 | -1): number {
    const before = this.cost;
    const sameCause = this.countWithSameCause(moduleGroup);
    if (step > 0) this.moduleGroups.add(moduleGroup);
    else this.moduleGroups.delete(moduleGroup);
    if (moduleGroup.cause) this.countsByCause.set(moduleGroup.cause, sameCause + step);
    if (sameCause + Math.min(step, 0) <= 0) this.rate += step * moduleGroup.rate;
    this.bytes += step * moduleGroup.bytes;
    this.countPages(moduleGroup, step);
    this.cost = this.isEmitted
      ? this.costModel.fileCosts.ofFile(this.needed, this.bytes, this.rate)
      : 0;
    return this.cost - before;
  }

  get isEmitted(): boolean {
    return this.existsWhenEmpty || this.moduleGroups.size > 0;
  }

  protected abstract readonly existsWhenEmpty: boolean;
  protected abstract neededWith(moduleGroup: ModuleGroup): number;
  protected abstract neededWithout(moduleGroup: ModuleGroup): number;
  protected abstract countPages(moduleGroup: ModuleGroup, step: number): void;

  private countWithSameCause({ cause }: ModuleGroup): number {
    return cause ? (this.countsByCause.get(cause) ?? 0) : 0;
  }
}

/**
 * An entry chunk, or a chunk of the user's `splitChunks`. Its pages do not depend on its modules.
 */
export class PageFile extends File {
  protected readonly existsWhenEmpty: boolean;

  constructor(
    costModel: CostModel,
    readonly pages: PageSet,
    { bytes, rate, isEntry }: { bytes: number; rate: number; isEntry: boolean },
  ) {
    super(costModel);
    this.existsWhenEmpty = isEntry;
    this.bytes = bytes;
    this.rate = rate;
    this.needed = costModel.neededOn(pages);
    this.cost = isEntry ? costModel.fileCosts.ofFile(this.needed, bytes, rate) : 0;
  }

  protected neededWith(): number {
    return this.needed;
  }

  protected neededWithout(): number {
    return this.needed;
  }

  protected countPages(): void {}
}

/** A bundle during the search. A page loads it if it needs any of its module groups. */
export class BundleCandidate extends File {
  readonly pages: PageSet;
  share = 0;
  protected readonly existsWhenEmpty = false;
  /** The pages that need more than one of its module groups. */
  private readonly sharedPages: PageSet;
  private readonly countsByPage: Int32Array;

  constructor(
    costModel: CostModel,
    /** The `bundleGroup` of the module groups that it may hold, such as `libraries`. */
    readonly group: string,
    /** Such as `libraries-2`. Absent if the search created it. */
    readonly name?: string,
  ) {
    super(costModel);
    this.pages = costModel.traffic.none();
    this.sharedPages = costModel.traffic.none();
    this.countsByPage = new Int32Array(costModel.traffic.pageCount);
  }

  protected neededWith({ pageUsage }: ModuleGroup): number {
    const gained = this.costModel.traffic.shareOf(pageUsage.pages, this.pages);
    return gained === 0 ? this.needed : this.costModel.fileCosts.needed(this.share + gained);
  }

  protected neededWithout({ pageUsage }: ModuleGroup): number {
    const lost = this.costModel.traffic.shareOf(pageUsage.pages, this.sharedPages);
    return lost === 0 ? this.needed : this.costModel.fileCosts.needed(this.share - lost);
  }

  protected countPages({ pageUsage }: ModuleGroup, step: number): void {
    const { pages, sharedPages, countsByPage } = this;
    for (const page of positionsIn(pageUsage.pages)) {
      const count = (countsByPage[page]! += step);
      const threshold = step > 0 ? count : count + 1;
      if (threshold === 1) pages[page >> 5]! ^= 1 << page;
      if (threshold === 2) sharedPages[page >> 5]! ^= 1 << page;
    }
    this.share = this.costModel.traffic.shareOf(pages);
    this.needed = this.costModel.fileCosts.needed(this.share);
  }
}
