/** The moves that make a plan cheaper. The essay in `index.ts` says why these were chosen. */
import { groupBy } from '../../shared/maps';
import { LEAST_GAIN, type Assignment, type Destination } from './assignment';
import type { BundleCandidate } from './file';
import type { ModuleGroup } from './module-groups';
import { overlap } from './traffic-model';

/** These bound the time on a large site. A small one never reaches them. */
const MAX_ROUNDS = 8;
const NEW_BUNDLES_PER_ROUND = 60;

export class Search {
  private readonly failuresByFirstMember = new Map<ModuleGroup, number>();
  private readonly movableByBundleGroup: Map<string | undefined, ModuleGroup[]>;

  /** With `isOneFile`, a group has one bundle at most. */
  constructor(
    private readonly plan: Assignment,
    private readonly isOneFile: boolean,
  ) {
    this.movableByBundleGroup = groupBy(
      plan.movable.map((moduleGroup) => [moduleGroup.bundleGroup, moduleGroup]),
    );
  }

  run(): void {
    const { plan } = this;
    for (
      let round = 0, before = Infinity;
      round < MAX_ROUNDS && plan.cost < before - LEAST_GAIN;
      round++
    ) {
      before = plan.cost;
      for (const firstMember of this.firstMembersToTry()) this.createChunk(firstMember);
      this.moveEachToBest(plan.movable);
      for (const bundle of plan.bundlesOf()) this.merge(bundle);
      for (const bundle of plan.bundlesOf()) this.removeChunk(bundle);
      for (const bundle of plan.bundlesOf()) this.revise(bundle);
    }
  }

  /**
   * For each page usage, the two module groups that would gain most from a bundle of their own.
   * Those that failed in earlier rounds come last.
   */
  private firstMembersToTry(): ModuleGroup[] {
    const { plan, failuresByFirstMember } = this;
    const { fileCosts } = plan.costModel;
    const gains = plan.movable.flatMap((moduleGroup) => {
      const needed = plan.costModel.neededOn(moduleGroup.pageUsage.pages);
      const alone =
        fileCosts.ofFile(needed, moduleGroup.bytes, moduleGroup.rate) -
        fileCosts.ofFile(needed, 0, moduleGroup.rate);
      const gain = -plan.costOfLeaving(moduleGroup, false) - alone;
      return gain > 0 ? { moduleGroup, gain } : [];
    });
    const keyOf = ({ bundleGroup, pageUsage }: ModuleGroup): string =>
      `${bundleGroup} ${pageUsage.key}`;
    const ranked = [
      ...groupBy(gains.map((each) => [keyOf(each.moduleGroup), each])).values(),
    ].flatMap((alike) => {
      const gain = alike.reduce((sum, each) => sum + each.gain, 0);
      const best = alike.sort((a, b) => b.gain - a.gain).slice(0, 2);
      return best.map(({ moduleGroup }, rank) => ({
        moduleGroup,
        gain,
        turn: rank + (failuresByFirstMember.get(moduleGroup) ?? 0),
      }));
    });
    ranked.sort((a, b) => a.turn - b.turn || b.gain - a.gain);
    return ranked.slice(0, NEW_BUNDLES_PER_ROUND).map(({ moduleGroup }) => moduleGroup);
  }

  /**
   * Gives a module group a new bundle, lets others follow, and tries to remove the bundles they
   * left.
   */
  private createChunk(firstMember: ModuleGroup): void {
    const { plan, failuresByFirstMember } = this;
    const group = firstMember.bundleGroup as string;
    if (this.isOneFile && plan.bundlesOf(group).length > 0) return;
    const gains = plan.keepIfCheaper(() => {
      const bundle = plan.createChunk(firstMember);
      const sources = new Set([plan.destinationOf(firstMember)]);
      plan.move(firstMember, bundle);
      for (const source of this.fill(bundle)) sources.add(source);
      for (const source of sources) if (source) this.removeChunk(source);
    });
    if (!gains)
      failuresByFirstMember.set(firstMember, (failuresByFirstMember.get(firstMember) ?? 0) + 1);
  }

  /** Moves in each module group that is cheaper in this bundle. Returns where they came from. */
  private fill(bundle: BundleCandidate): Set<Destination> {
    const { plan } = this;
    const sources = new Set<Destination>();
    for (const moduleGroup of this.movableByBundleGroup.get(bundle.group) ?? []) {
      if (!overlap(moduleGroup.pageUsage.pages, bundle.pages)) continue;
      const from = plan.destinationOf(moduleGroup);
      if (
        from === bundle ||
        plan.costOfJoining(moduleGroup, bundle) + plan.costOfLeaving(moduleGroup) >= -LEAST_GAIN
      )
        continue;
      sources.add(from);
      plan.move(moduleGroup, bundle);
    }
    return sources;
  }

  /** Moves each module group to its cheapest destination. */
  private moveEachToBest(moduleGroups: ModuleGroup[]): void {
    const { plan } = this;
    const bundlesByGroup = groupBy(plan.bundlesOf().map((bundle) => [bundle.group, bundle]));
    for (const moduleGroup of moduleGroups) {
      const [destination, cost] = bestOtherDestination(
        plan,
        moduleGroup,
        bundlesByGroup.get(moduleGroup.bundleGroup ?? '') ?? [],
      );
      if (cost + plan.costOfLeaving(moduleGroup) < -LEAST_GAIN) plan.move(moduleGroup, destination);
    }
  }

  /** Moves a whole bundle into the other bundle with which it is cheapest. */
  private merge(bundle: BundleCandidate): void {
    const { plan } = this;
    const { fileCosts, traffic } = plan.costModel;
    const moduleGroups = [...bundle.moduleGroups];
    if (moduleGroups.length === 0 || moduleGroups.some(({ bundleGroup }) => !bundleGroup)) return;
    let [best, least]: [Destination, number] = [undefined, 0];
    for (const other of plan.bundlesOf(bundle.group).filter((each) => each !== bundle)) {
      const needed = fileCosts.needed(other.share + traffic.shareOf(bundle.pages, other.pages));
      const joined = fileCosts.ofFile(needed, bundle.bytes + other.bytes, bundle.rate + other.rate);
      const cost = joined - bundle.cost - other.cost + plan.invalidationCostOf(other);
      if (cost < least) [best, least] = [other, cost];
    }
    if (best)
      plan.keepIfCheaper(() => moduleGroups.forEach((moduleGroup) => plan.move(moduleGroup, best)));
  }

  /** Moves each of a bundle's module groups to its cheapest other destination. */
  private removeChunk(bundle: BundleCandidate): void {
    const { plan } = this;
    const bundles = plan.bundlesOf(bundle.group);
    const moduleGroups = [...bundle.moduleGroups];
    if (moduleGroups.some(({ bundleGroup }) => !bundleGroup)) return;
    const before = plan.cost;
    plan.keepIfCheaper(() => {
      for (const moduleGroup of moduleGroups) {
        // Even if moving the rest cost nothing, removing the bundle would not pay.
        if (plan.cost - bundle.cost > before) return;
        plan.move(moduleGroup, bestOtherDestination(plan, moduleGroup, bundles)[0]);
      }
    });
  }

  /** Tries many moves into and out of a bundle, which may repay its invalidation only together. */
  private revise(bundle: BundleCandidate): void {
    const { plan } = this;
    const moduleGroups = [...bundle.moduleGroups].filter(({ bundleGroup }) => bundleGroup);
    if (plan.invalidationCostOf(bundle) === 0) return;
    plan.keepIfCheaper(() =>
      plan.withInvalidationPaid(bundle, () => {
        this.fill(bundle);
        this.moveEachToBest(moduleGroups);
      }),
    );
  }
}

/** The cheapest destination other than the current one, and what joining it costs. */
export function bestOtherDestination(
  plan: Assignment,
  moduleGroup: ModuleGroup,
  bundles: BundleCandidate[],
  withInvalidation = true,
): [Destination, number] {
  const from = plan.destinationOf(moduleGroup);
  let [best, least]: [Destination, number] = [
    undefined,
    from ? plan.costOfJoining(moduleGroup, undefined, withInvalidation) : Infinity,
  ];
  for (const bundle of bundles) {
    if (bundle === from || bundle.group !== moduleGroup.bundleGroup || !bundle.isEmitted) continue;
    const cost = plan.costOfJoining(moduleGroup, bundle, withInvalidation);
    if (cost < least) [best, least] = [bundle, cost];
  }
  return [best, least];
}
