/** The moves by which an arrangement gets cheaper. The essay in `index.ts` says why these. */
import { groupBy } from '../../shared/maps';
import { LEAST_GAIN, type Assignment, type Destination } from './assignment';
import { overlap } from './traffic-model';
import type { BundleCandidate } from './file';
import type { ModuleGroup } from './module-groups';

/** These bound the time on a large site. A small one never reaches them. */
const MOST_ROUNDS = 8;
const SEEDS_A_ROUND = 60;

export class Search {
  private readonly failuresBySeed = new Map<ModuleGroup, number>();
  private readonly partsByGroup: Map<string | undefined, ModuleGroup[]>;

  /** With `isOneFile`, a group has one bundle at most. */
  constructor(
    private readonly plan: Assignment,
    private readonly isOneFile: boolean,
  ) {
    this.partsByGroup = groupBy(plan.movable.map((part) => [part.group, part]));
  }

  run(): void {
    const { plan } = this;
    for (
      let round = 0, before = Infinity;
      round < MOST_ROUNDS && plan.cost < before - LEAST_GAIN;
      round++
    ) {
      before = plan.cost;
      for (const seed of this.seeds()) this.createChunk(seed);
      this.shift(plan.movable);
      for (const bundle of plan.bundlesOf()) this.merge(bundle);
      for (const bundle of plan.bundlesOf()) this.dissolve(bundle);
      for (const bundle of plan.bundlesOf()) this.reopen(bundle);
    }
  }

  /** For each demand, the part that has most to gain from a file with no others' bytes or changes. */
  private seeds(): ModuleGroup[] {
    const { plan, failuresBySeed } = this;
    const { prices } = plan.market;
    const gains = plan.movable.flatMap((part) => {
      const needed = plan.market.neededOn(part.demand.pages);
      const alone =
        prices.ofFile(needed, part.bytes, part.rate) - prices.ofFile(needed, 0, part.rate);
      const gain = -plan.costOfLeaving(part, false) - alone;
      return gain > 0 ? { part, gain } : [];
    });
    const keyOf = ({ group, demand }: ModuleGroup): string => `${group} ${demand.key}`;
    const ranked = [...groupBy(gains.map((each) => [keyOf(each.part), each])).values()].flatMap(
      (alike) => {
        const gain = alike.reduce((sum, each) => sum + each.gain, 0);
        const best = alike.sort((a, b) => b.gain - a.gain).slice(0, 2);
        return best.map(({ part }, rank) => ({
          part,
          gain,
          turn: rank + (failuresBySeed.get(part) ?? 0),
        }));
      },
    );
    ranked.sort((a, b) => a.turn - b.turn || b.gain - a.gain);
    return ranked.slice(0, SEEDS_A_ROUND).map(({ part }) => part);
  }

  /** Gives the seed a new bundle, and lets others follow. */
  private createChunk(seed: ModuleGroup): void {
    const { plan, failuresBySeed } = this;
    const group = seed.group as string;
    if (this.isOneFile && plan.bundlesOf(group).length > 0) return;
    const gains = plan.attempt(() => {
      const bundle = plan.createChunk(seed);
      const donors = new Set([plan.placeOf(seed)]);
      plan.move(seed, bundle);
      for (const donor of this.attract(bundle)) donors.add(donor);
      for (const donor of donors) if (donor) this.dissolve(donor);
    });
    if (!gains) failuresBySeed.set(seed, (failuresBySeed.get(seed) ?? 0) + 1);
  }

  /** Brings in each part that gains by it. Returns where they came from. */
  private attract(bundle: BundleCandidate): Set<Destination> {
    const { plan } = this;
    const donors = new Set<Destination>();
    for (const part of this.partsByGroup.get(bundle.group) ?? []) {
      if (!overlap(part.demand.pages, bundle.pages)) continue;
      const from = plan.placeOf(part);
      if (
        from === bundle ||
        plan.costOfJoining(part, bundle) + plan.costOfLeaving(part) >= -LEAST_GAIN
      )
        continue;
      donors.add(from);
      plan.move(part, bundle);
    }
    return donors;
  }

  /** Moves each part to its best place. */
  private shift(parts: ModuleGroup[]): void {
    const { plan } = this;
    const bundlesByGroup = groupBy(plan.bundlesOf().map((bundle) => [bundle.group, bundle]));
    for (const part of parts) {
      const [place, cost] = bestOtherPlace(plan, part, bundlesByGroup.get(part.group ?? '') ?? []);
      if (cost + plan.costOfLeaving(part) < -LEAST_GAIN) plan.move(part, place);
    }
  }

  /** Moves all of a bundle into the one that it goes best with. */
  private merge(bundle: BundleCandidate): void {
    const { plan } = this;
    const { prices, audience } = plan.market;
    const parts = [...bundle.parts];
    if (parts.length === 0 || parts.some(({ group }) => !group)) return;
    let [best, least]: [Destination, number] = [undefined, 0];
    for (const other of plan.bundlesOf(bundle.group).filter((each) => each !== bundle)) {
      const needed = prices.needed(other.share + audience.shareOf(bundle.pages, other.pages));
      const joined = prices.ofFile(needed, bundle.bytes + other.bytes, bundle.rate + other.rate);
      const cost = joined - bundle.cost - other.cost + plan.tollOf(other);
      if (cost < least) [best, least] = [other, cost];
    }
    if (best) plan.attempt(() => parts.forEach((part) => plan.move(part, best)));
  }

  /** Sends each of a bundle's parts to its best other place. */
  private dissolve(bundle: BundleCandidate): void {
    const { plan } = this;
    const bundles = plan.bundlesOf(bundle.group);
    const parts = [...bundle.parts];
    if (parts.some(({ group }) => !group)) return;
    const before = plan.cost;
    plan.attempt(() => {
      for (const part of parts) {
        // Even if the rest went for nothing, it would not pay.
        if (plan.cost - bundle.cost > before) return;
        plan.move(part, bestOtherPlace(plan, part, bundles)[0]);
      }
    });
  }

  /** No single move may be worth a bundle's toll, and many together. */
  private reopen(bundle: BundleCandidate): void {
    const { plan } = this;
    const parts = [...bundle.parts].filter(({ group }) => group);
    if (plan.tollOf(bundle) === 0) return;
    plan.attempt(() =>
      plan.withTollPaid(bundle, () => {
        this.attract(bundle);
        this.shift(parts);
      }),
    );
  }
}

/** With what joining it costs. */
export function bestOtherPlace(
  plan: Assignment,
  part: ModuleGroup,
  bundles: BundleCandidate[],
  hasTolls = true,
): [Destination, number] {
  const from = plan.placeOf(part);
  let [best, least]: [Destination, number] = [
    undefined,
    from ? plan.costOfJoining(part, undefined, hasTolls) : Infinity,
  ];
  for (const bundle of bundles) {
    if (bundle === from || bundle.group !== part.group || !bundle.isEmitted) continue;
    const cost = plan.costOfJoining(part, bundle, hasTolls);
    if (cost < least) [best, least] = [bundle, cost];
  }
  return [best, least];
}
