/** Gathers modules into module groups: the units that the search moves. */
import { byKey } from '../../shared/compare';
import { groupBy } from '../../shared/maps';
import { isNamedGroup, LIBRARIES, localeOf } from '../../shared/names/groups';
import { isActiveSync, type SiteGraph, type SiteModule } from '../graph';
import { defaultGroupOf, type Eligible, type PlacementsByModule } from '../profile';
import type { PlanOptions } from '../types';
import { findPageUsages, type PageUsage } from './page-usage';
import { changeRatesOf, type ChangeRate } from './rates';
import type { TrafficModel } from './traffic-model';
import type { NamesByModule } from './types';

/** A module of the site's own with this many gzipped bytes is a module group by itself. */
const LARGE = 4000;

export interface ModuleGroup extends ChangeRate {
  /** In the order of their keys. */
  modules: SiteModule[];
  pageUsage: PageUsage;
  bytes: number;
  /**
   * The group whose bundles may hold it, such as `libraries` or `site`. Absent if it cannot move.
   */
  bundleGroup?: string;
  /** The bundle that a rule has put it in. */
  forcedBundle?: string;
  /** The import that it would pull into other pages, if that is why it cannot move. */
  pullsIn?: SiteModule;
  /**
   * Set if the config's `splitChunks` would take it. Module groups of one chunk have the same key.
   */
  splitChunkKey?: string;
}

export interface AdaptiveContext {
  options: PlanOptions;
  eligible: Eligible;
  /** What rules and languages have placed. */
  placed: PlacementsByModule;
}

export const firstModuleOf = ({ modules }: ModuleGroup): SiteModule => modules[0] as SiteModule;

export class ModuleGroups {
  /** Every module that pages load at start is in one, except those in language bundles. */
  readonly all: ModuleGroup[];
  private readonly changeOf: (module: SiteModule) => ChangeRate;

  constructor(
    private readonly site: SiteGraph,
    traffic: TrafficModel,
    { options, eligible, placed, unchanged }: AdaptiveContext & { unchanged: NamesByModule },
  ) {
    const modules = site.modules.filter(({ startedBy }) => startedBy !== 0n);
    modules.sort(byKey);
    const isUnplaced = (module: SiteModule): boolean =>
      !placed.has(module) &&
      module.pageCount > 0 &&
      eligible(module) &&
      defaultGroupOf(module, options.settings) !== undefined;
    const mayMove = (module: SiteModule): boolean => placed.has(module) || isUnplaced(module);
    const { of, pulledInByModule } = findPageUsages(site, modules, { traffic, mayMove });
    const usagesByModule = new Map(modules.map((module) => [module, of(module)]));
    const forcedBundles = new Map([...placed].map(([module, { group }]) => [module, group]));
    followNamedGroups(forcedBundles, usagesByModule, { isUnplaced, unchanged });
    this.changeOf = changeRatesOf(modules, site, options.usage);

    const moduleGroupsByKey = new Map<string, ModuleGroup>();
    for (const [module, pageUsage] of usagesByModule) {
      const forcedBundle = forcedBundles.get(module);
      if (pageUsage.entryPositions.length === 0 || (forcedBundle && localeOf(forcedBundle)))
        continue;
      const pullsIn =
        !forcedBundle && isUnplaced(module) ? pulledInByModule.get(module) : undefined;
      const bundleGroup =
        !forcedBundle && isUnplaced(module) && !pullsIn
          ? defaultGroupOf(module, options.settings)
          : undefined;
      const change = this.changeOf(module);
      // Files that changed 0, 1, 2 to 3, 4 to 7 times and so on go together.
      const changePattern =
        module.packageLabel ??
        (this.bytesOf(module) >= LARGE ? module.key : Math.clz32(change.commits));
      const key = `${pageUsage.key}\n${changePattern}\n${bundleGroup} ${forcedBundle} ${pullsIn?.key} ${module.mark.group === false}`;
      const moduleGroup = moduleGroupsByKey.get(key);
      if (moduleGroup) moduleGroup.modules.push(module);
      else
        moduleGroupsByKey.set(key, {
          ...change,
          modules: [module],
          pageUsage,
          bytes: 0,
          bundleGroup,
          forcedBundle,
          pullsIn,
        });
    }
    this.all = [...moduleGroupsByKey.values()].map((moduleGroup) =>
      this.withOnly(moduleGroup, moduleGroup.modules),
    );
    this.markSplit();
  }

  divide(moduleGroup: ModuleGroup, keyOf: (module: SiteModule) => unknown): ModuleGroup[] {
    const pieces = [
      ...groupBy(moduleGroup.modules.map((module) => [keyOf(module), module])).values(),
    ];
    return pieces.length === 1
      ? [moduleGroup]
      : pieces.map((modules) => this.withOnly(moduleGroup, modules));
  }

  private withOnly(moduleGroup: ModuleGroup, modules: SiteModule[]): ModuleGroup {
    const bytes = modules.reduce((sum, module) => sum + this.bytesOf(module), 0);
    if (moduleGroup.cause) return { ...moduleGroup, modules, bytes };
    const changes = modules.map(this.changeOf);
    const rate = changes.reduce((sum, each) => sum + each.rate, 0);
    const commits = changes.reduce((most, each) => Math.max(most, each.commits), 0);
    return { ...moduleGroup, modules, bytes, rate, commits };
  }

  private bytesOf(module: SiteModule): number {
    return this.site.sizes.get(module)?.compressed ?? 0;
  }

  /**
   * Predicts webpack's default cache groups: `defaultVendors` takes the libraries of the same
   * entries, and `default` the code that several entries share.
   */
  private markSplit(): void {
    const { splitChunksMinSize } = this.site;
    if (splitChunksMinSize === undefined) return;
    const splittable = this.all.filter(
      ({ cause, pageUsage }) => cause ?? pageUsage.entryPositions.length > 1,
    );
    const keyOf = ({ cause, pageUsage }: ModuleGroup): string =>
      `${Boolean(cause)} ${pageUsage.entryPositions.join()}`;
    for (const [key, moduleGroups] of groupBy(splittable.map((each) => [keyOf(each), each]))) {
      const sizes = moduleGroups.flatMap(({ modules }) =>
        modules.map((each) => this.site.sizes.get(each)),
      );
      if (sizes.reduce((sum, size) => sum + (size?.source ?? 0), 0) < splitChunksMinSize) continue;
      for (const moduleGroup of moduleGroups) moduleGroup.splitChunkKey = key;
    }
  }
}

/**
 * A named group takes what its modules import, unless other entries need that too. A module in an
 * `unchanged` bundle stays there for now, since moving it would invalidate two bundles.
 */
function followNamedGroups(
  forcedBundles: NamesByModule,
  usagesByModule: Map<SiteModule, PageUsage>,
  { isUnplaced, unchanged }: { isUnplaced: Eligible; unchanged: NamesByModule },
): void {
  const queue = [...usagesByModule.keys()].filter((module) =>
    isNamedGroup(forcedBundles.get(module) ?? LIBRARIES),
  );
  const entriesByGroup = new Map<string | undefined, Set<number>>();
  for (const module of queue) {
    const entryPositions = entriesByGroup.get(forcedBundles.get(module)) ?? new Set();
    for (const position of usagesByModule.get(module)?.entryPositions ?? [])
      entryPositions.add(position);
    entriesByGroup.set(forcedBundles.get(module), entryPositions);
  }
  for (const importer of queue) {
    const group = forcedBundles.get(importer) as string;
    for (const edge of importer.imports) {
      const { target } = edge;
      if (!isActiveSync(edge) || forcedBundles.has(target) || !isUnplaced(target)) continue;
      const entries = usagesByModule.get(target)?.entryPositions;
      if (!entries?.every((each) => entriesByGroup.get(group)?.has(each))) continue;
      forcedBundles.set(target, unchanged.get(target) ?? group);
      if (!unchanged.has(target)) queue.push(target);
    }
  }
}
