/** Where each part is, what that costs, and the moves that can be tried and taken back. */
import { parseGroup } from '../../shared/names/groups';
import type { SiteGraph } from '../graph';
import type { CostModel } from './cost-model';
import { BundleCandidate, PageFile } from './file';
import type { ModuleGroup } from './module-groups';
import { chanceOf } from './file-costs';
import { OWN_RATE } from './rates';

/** A move must repay the downloads that it causes within this many returns of a visitor. */
const HORIZON = 4;
/** webpack's runtime, with the code that waits for other files. */
const RUNTIME_BYTES = 600;
/** Gains below this many bytes a visit are noise in the sums, or in the sizes. */
export const LEAST_GAIN = 1;

/** A bundle, or nothing for the pages' own files. */
export type Destination = BundleCandidate | undefined;

/** Charged once, however many of a bundle's parts are not as they were. */
interface InvalidationCost {
  amount: number;
  differences: number;
}

export class Assignment {
  /** What the moves so far have added to the average visit, with their tolls. */
  cost = 0;
  /** The parts that can move, largest download first. */
  readonly movable: ModuleGroup[];
  readonly pageFiles: PageFile[];
  private bundles: BundleCandidate[];
  private readonly seats = new Map<
    ModuleGroup,
    { place: Destination; origin: Destination; homes: PageFile[] }
  >();
  private tollsByBundle?: Map<BundleCandidate, InvalidationCost>;
  private journal?: [ModuleGroup, Destination][];

  /** `nameOf` gives the bundle that a part starts in, if any. */
  constructor(
    site: SiteGraph,
    readonly parts: ModuleGroup[],
    readonly market: CostModel,
    nameOf: (part: ModuleGroup) => string | undefined,
  ) {
    const { audience } = market;
    // webpack's own ids and hashes change such a file, as if it held one more module.
    const entryFiles = site.entries.map(({ dependOn }, position) => {
      const bytes = dependOn.length === 0 ? RUNTIME_BYTES : 0;
      return new PageFile(market, audience.pagesOf([position]), {
        bytes,
        rate: OWN_RATE,
        isEntry: true,
      });
    });
    const splitFiles = new Map<string, PageFile>();
    const homesOf = ({ split, demand }: ModuleGroup): PageFile[] => {
      if (!split) return demand.holders.map((position) => entryFiles[position] as PageFile);
      const file =
        splitFiles.get(split) ??
        new PageFile(market, demand.starting, { bytes: 0, rate: OWN_RATE, isEntry: false });
      splitFiles.set(split, file);
      return [file];
    };

    const bundlesByName = new Map<string, BundleCandidate>();
    for (const part of parts) {
      const name = nameOf(part);
      if (name && !bundlesByName.has(name))
        bundlesByName.set(name, new BundleCandidate(market, parseGroup(name).group, name));
      const place = bundlesByName.get(name ?? '');
      this.seats.set(part, { place, origin: place, homes: homesOf(part) });
      for (const file of this.filesAt(part, place)) file.take(part, 1);
    }
    this.bundles = [...bundlesByName.values()];
    this.pageFiles = [
      ...entryFiles.filter((_, at) => !site.entries[at]?.selfContained),
      ...splitFiles.values(),
    ];
    const weights = new Map(
      parts.map((part) => [part, part.bytes * audience.shareOf(part.demand.starting)]),
    );
    this.movable = parts
      .filter(({ group }) => group)
      .sort((a, b) => (weights.get(b) ?? 0) - (weights.get(a) ?? 0));
  }

  /** Those that hold something. */
  bundlesOf(group?: string): BundleCandidate[] {
    return this.bundles.filter((each) => each.isEmitted && (!group || each.group === group));
  }

  placeOf(part: ModuleGroup): Destination {
    return this.seats.get(part)?.place;
  }

  /** What the average visit costs, without tolls. */
  total(): number {
    return [...this.pageFiles, ...this.bundles].reduce((sum, { cost }) => sum + cost, 0);
  }

  /** An empty bundle, for `seed` to move to. */
  createChunk(seed: ModuleGroup): BundleCandidate {
    const { prices } = this.market;
    const bundle = new BundleCandidate(this.market, seed.group as string);
    const needed = this.market.neededOn(seed.demand.pages);
    if (!this.journal?.length)
      this.bundles = this.bundles.filter((each) => each.isEmitted || each.name);
    this.bundles.push(bundle);
    const amount = (prices.held(needed) * prices.ofChange(0)) / HORIZON;
    this.tollsByBundle?.set(bundle, { amount, differences: 0 });
    return bundle;
  }

  /** Takes this for what visitors hold. From now on a move pays a toll, but for bundles that change anyway. */
  settle(changesAnyway: (bundle: BundleCandidate) => boolean): void {
    const { prices } = this.market;
    this.tollsByBundle = new Map();
    for (const bundle of this.bundles.filter((each) => !changesAnyway(each))) {
      const cached = prices.held(bundle.needed) * (1 - chanceOf(bundle.rate));
      this.tollsByBundle.set(bundle, {
        amount: (cached * prices.ofChange(bundle.bytes)) / HORIZON,
        differences: 0,
      });
    }
    for (const seat of this.seats.values()) seat.origin = seat.place;
  }

  /** What a change of the bundle would still be charged. */
  tollOf(bundle: BundleCandidate): number {
    const toll = this.tollsByBundle?.get(bundle);
    return toll?.differences === 0 ? toll.amount : 0;
  }

  /** Pays a bundle's toll ahead of `make`, and takes it back if the bundle is still the same then. */
  withTollPaid(bundle: BundleCandidate, make: () => void): void {
    const toll = this.tollsByBundle?.get(bundle) ?? { amount: 0, differences: 0 };
    if (toll.differences++ === 0) this.cost += toll.amount;
    make();
    if (--toll.differences === 0) this.cost -= toll.amount;
  }

  costOfLeaving(part: ModuleGroup, hasTolls = true): number {
    const place = this.placeOf(part);
    let cost = hasTolls ? this.invalidationCostOfMove(part, place, -1) : 0;
    for (const file of this.filesAt(part, place)) cost += file.costOfRemoving(part);
    return cost;
  }

  costOfJoining(part: ModuleGroup, place: Destination, hasTolls = true): number {
    let cost = hasTolls ? this.invalidationCostOfMove(part, place, 1) : 0;
    if (place) return cost + place.costOfAdding(part);
    for (const file of this.filesAt(part, place)) cost += file.costOfAdding(part);
    return cost;
  }

  move(part: ModuleGroup, to: Destination): void {
    const seat = this.seats.get(part);
    if (!seat || seat.place === to) return;
    this.journal?.push([part, seat.place]);
    for (const [place, step] of [
      [seat.place, -1],
      [to, 1],
    ] as const) {
      this.cost += this.invalidationCostOfMove(part, place, step);
      const toll = place && this.tollsByBundle?.get(place);
      if (toll) toll.differences += place === seat.origin ? -step : step;
      for (const file of this.filesAt(part, place)) this.cost += file.take(part, step);
    }
    seat.place = to;
  }

  /** Keeps the moves that `make` makes only if they lower the cost together. */
  attempt(make: () => void): boolean {
    const [before, outer] = [this.cost, this.journal];
    const moves: [ModuleGroup, Destination][] = (this.journal = outer ?? []);
    const start = moves.length;
    make();
    const gains = this.cost < before - LEAST_GAIN;
    if (!gains) {
      this.journal = undefined;
      for (const [part, place] of moves.splice(start).reverse()) this.move(part, place);
      this.cost = before;
    }
    this.journal = outer;
    return gains;
  }

  private filesAt(part: ModuleGroup, place: Destination): (BundleCandidate | PageFile)[] {
    return place ? [place] : (this.seats.get(part)?.homes ?? []);
  }

  /** How the tolls change if the part joins (1) or leaves (-1) a place. */
  private invalidationCostOfMove(part: ModuleGroup, place: Destination, step: 1 | -1): number {
    if (!place || !this.tollsByBundle) return 0;
    const { prices } = this.market;
    const isOrigin = place === this.seats.get(part)?.origin;
    const estranges = isOrigin ? -step : step;
    const { amount = 0, differences = 0 } = this.tollsByBundle.get(place) ?? {};
    const forBundle = differences === (estranges > 0 ? 0 : 1) ? amount : 0;
    if (!isOrigin || prices.refetched === 1) return estranges * forBundle;
    // No patch can bring a module from another file.
    const cached = prices.held(this.market.neededOn(part.demand.starting));
    return estranges * (forBundle + (cached * part.bytes * (1 - prices.refetched)) / HORIZON);
  }
}
