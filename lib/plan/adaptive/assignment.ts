/** A plan during the search: where each module group is, what that costs, and undoable moves. */
import { parseGroup } from '../../shared/names/groups';
import type { SiteGraph } from '../graph';
import type { CostModel } from './cost-model';
import { BundleCandidate, PageFile } from './file';
import { chanceOf } from './file-costs';
import type { ModuleGroup } from './module-groups';
import { OWN_RATE } from './rates';

/** A move must repay the downloads that it causes within this many returning visits. */
const PAYBACK_VISITS = 4;
/** webpack's runtime, with the code that waits for other files. */
const RUNTIME_BYTES = 600;
/** Gains below this many bytes a visit are noise in the sums, or in the sizes. */
export const LEAST_GAIN = 1;

/** A bundle, or `undefined` for the pages' own files. */
export type Destination = BundleCandidate | undefined;

/** Charged once for a bundle, however many module groups have joined or left it. */
interface InvalidationCost {
  amount: number;
  /** How many module groups have joined or left. The amount is due while this is above zero. */
  differences: number;
}

export class Assignment {
  /** What the moves so far have added to the average visit, with their invalidation costs. */
  cost = 0;
  /** The module groups that can move, largest download first. */
  readonly movable: ModuleGroup[];
  readonly pageFiles: PageFile[];
  private bundles: BundleCandidate[];
  private readonly assignments = new Map<
    ModuleGroup,
    { destination: Destination; origin: Destination; pageFiles: PageFile[] }
  >();
  private invalidationCosts?: Map<BundleCandidate, InvalidationCost>;
  private undoLog?: [ModuleGroup, Destination][];

  /** `nameOf` gives the bundle that a module group starts in, if any. */
  constructor(
    site: SiteGraph,
    readonly moduleGroups: ModuleGroup[],
    readonly costModel: CostModel,
    nameOf: (moduleGroup: ModuleGroup) => string | undefined,
  ) {
    const { traffic } = costModel;
    // webpack's own ids and hashes change an entry chunk, as if it held one more module.
    const entryFiles = site.entries.map(({ dependOn }, position) => {
      const bytes = dependOn.length === 0 ? RUNTIME_BYTES : 0;
      return new PageFile(costModel, traffic.pagesOf([position]), {
        bytes,
        rate: OWN_RATE,
        isEntry: true,
      });
    });
    const splitFiles = new Map<string, PageFile>();
    const pageFilesOf = ({ splitChunkKey, pageUsage }: ModuleGroup): PageFile[] => {
      if (!splitChunkKey)
        return pageUsage.entryPositions.map((position) => entryFiles[position] as PageFile);
      const file =
        splitFiles.get(splitChunkKey) ??
        new PageFile(costModel, pageUsage.initialPages, {
          bytes: 0,
          rate: OWN_RATE,
          isEntry: false,
        });
      splitFiles.set(splitChunkKey, file);
      return [file];
    };

    const bundlesByName = new Map<string, BundleCandidate>();
    for (const moduleGroup of moduleGroups) {
      const name = nameOf(moduleGroup);
      if (name && !bundlesByName.has(name))
        bundlesByName.set(name, new BundleCandidate(costModel, parseGroup(name).group, name));
      const destination = bundlesByName.get(name ?? '');
      this.assignments.set(moduleGroup, {
        destination,
        origin: destination,
        pageFiles: pageFilesOf(moduleGroup),
      });
      for (const file of this.filesAt(moduleGroup, destination)) file.addOrRemove(moduleGroup, 1);
    }
    this.bundles = [...bundlesByName.values()];
    this.pageFiles = [
      ...entryFiles.filter((_, at) => !site.entries[at]?.selfContained),
      ...splitFiles.values(),
    ];
    const weights = new Map(
      moduleGroups.map((moduleGroup) => [
        moduleGroup,
        moduleGroup.bytes * traffic.shareOf(moduleGroup.pageUsage.initialPages),
      ]),
    );
    this.movable = moduleGroups
      .filter(({ bundleGroup }) => bundleGroup)
      .sort((a, b) => (weights.get(b) ?? 0) - (weights.get(a) ?? 0));
  }

  /** The bundles that are not empty. */
  bundlesOf(group?: string): BundleCandidate[] {
    return this.bundles.filter((each) => each.isEmitted && (!group || each.group === group));
  }

  destinationOf(moduleGroup: ModuleGroup): Destination {
    return this.assignments.get(moduleGroup)?.destination;
  }

  /** What the average visit costs, without invalidation costs. */
  total(): number {
    return [...this.pageFiles, ...this.bundles].reduce((sum, { cost }) => sum + cost, 0);
  }

  /** Creates an empty bundle, for `firstMember` to move to. */
  createChunk(firstMember: ModuleGroup): BundleCandidate {
    const { fileCosts } = this.costModel;
    const bundle = new BundleCandidate(this.costModel, firstMember.bundleGroup as string);
    const needed = this.costModel.neededOn(firstMember.pageUsage.pages);
    if (!this.undoLog?.length)
      this.bundles = this.bundles.filter((each) => each.isEmitted || each.name);
    this.bundles.push(bundle);
    const amount = (fileCosts.cached(needed) * fileCosts.ofChange(0)) / PAYBACK_VISITS;
    this.invalidationCosts?.set(bundle, { amount, differences: 0 });
    return bundle;
  }

  /**
   * Treats the current plan as the one that visitors have cached. Later moves are charged for the
   * bundles that they invalidate, unless a bundle changes anyway.
   */
  markAsCached(changesAnyway: (bundle: BundleCandidate) => boolean): void {
    const { fileCosts } = this.costModel;
    this.invalidationCosts = new Map();
    for (const bundle of this.bundles.filter((each) => !changesAnyway(each))) {
      const cached = fileCosts.cached(bundle.needed) * (1 - chanceOf(bundle.rate));
      this.invalidationCosts.set(bundle, {
        amount: (cached * fileCosts.ofChange(bundle.bytes)) / PAYBACK_VISITS,
        differences: 0,
      });
    }
    for (const assignment of this.assignments.values()) assignment.origin = assignment.destination;
  }

  /** What a change of the bundle would still be charged. */
  invalidationCostOf(bundle: BundleCandidate): number {
    const invalidation = this.invalidationCosts?.get(bundle);
    return invalidation?.differences === 0 ? invalidation.amount : 0;
  }

  /**
   * Charges a bundle's invalidation cost before `make`, and refunds it if the bundle is unchanged.
   */
  withInvalidationPaid(bundle: BundleCandidate, make: () => void): void {
    const invalidation = this.invalidationCosts?.get(bundle) ?? { amount: 0, differences: 0 };
    if (invalidation.differences++ === 0) this.cost += invalidation.amount;
    make();
    if (--invalidation.differences === 0) this.cost -= invalidation.amount;
  }

  costOfLeaving(moduleGroup: ModuleGroup, withInvalidation = true): number {
    const destination = this.destinationOf(moduleGroup);
    let cost = withInvalidation ? this.invalidationCostOfMove(moduleGroup, destination, -1) : 0;
    for (const file of this.filesAt(moduleGroup, destination))
      cost += file.costOfRemoving(moduleGroup);
    return cost;
  }

  costOfJoining(
    moduleGroup: ModuleGroup,
    destination: Destination,
    withInvalidation = true,
  ): number {
    let cost = withInvalidation ? this.invalidationCostOfMove(moduleGroup, destination, 1) : 0;
    if (destination) return cost + destination.costOfAdding(moduleGroup);
    for (const file of this.filesAt(moduleGroup, destination))
      cost += file.costOfAdding(moduleGroup);
    return cost;
  }

  move(moduleGroup: ModuleGroup, to: Destination): void {
    const assignment = this.assignments.get(moduleGroup);
    if (!assignment || assignment.destination === to) return;
    this.undoLog?.push([moduleGroup, assignment.destination]);
    for (const [destination, step] of [
      [assignment.destination, -1],
      [to, 1],
    ] as const) {
      this.cost += this.invalidationCostOfMove(moduleGroup, destination, step);
      const invalidation = destination && this.invalidationCosts?.get(destination);
      if (invalidation)
        invalidation.differences += destination === assignment.origin ? -step : step;
      for (const file of this.filesAt(moduleGroup, destination))
        this.cost += file.addOrRemove(moduleGroup, step);
    }
    assignment.destination = to;
  }

  /** Keeps the moves that `make` makes only if they lower the cost together. */
  keepIfCheaper(make: () => void): boolean {
    const [before, outer] = [this.cost, this.undoLog];
    const moves: [ModuleGroup, Destination][] = (this.undoLog = outer ?? []);
    const start = moves.length;
    make();
    const gains = this.cost < before - LEAST_GAIN;
    if (!gains) {
      this.undoLog = undefined;
      for (const [moduleGroup, destination] of moves.splice(start).reverse())
        this.move(moduleGroup, destination);
      this.cost = before;
    }
    this.undoLog = outer;
    return gains;
  }

  private filesAt(
    moduleGroup: ModuleGroup,
    destination: Destination,
  ): (BundleCandidate | PageFile)[] {
    return destination ? [destination] : (this.assignments.get(moduleGroup)?.pageFiles ?? []);
  }

  /** How the invalidation costs change if the module group joins (1) or leaves (-1) a bundle. */
  private invalidationCostOfMove(
    moduleGroup: ModuleGroup,
    destination: Destination,
    step: 1 | -1,
  ): number {
    if (!destination || !this.invalidationCosts) return 0;
    const { fileCosts } = this.costModel;
    const isOrigin = destination === this.assignments.get(moduleGroup)?.origin;
    const direction = isOrigin ? -step : step;
    const { amount = 0, differences = 0 } = this.invalidationCosts.get(destination) ?? {};
    const forBundle = differences === (direction > 0 ? 0 : 1) ? amount : 0;
    if (!isOrigin || fileCosts.refetchedShare === 1) return direction * forBundle;
    // No patch can bring a module from another file.
    const cached = fileCosts.cached(this.costModel.neededOn(moduleGroup.pageUsage.initialPages));
    return (
      direction *
      (forBundle + (cached * moduleGroup.bytes * (1 - fileCosts.refetchedShare)) / PAYBACK_VISITS)
    );
  }
}
