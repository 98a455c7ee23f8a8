/** Gathers modules into parts: the pieces that the search moves. */
import { groupBy } from '../../shared/maps';
import { isNamedGroup, LIBRARIES, localeOf } from '../../shared/names/groups';
import { defaultGroupOf, type Eligible, type PlacementsByModule } from '../profile';
import { isActiveSync, type SiteGraph, type SiteModule } from '../graph';
import type { PlanOptions } from '../types';
import type { TrafficModel } from './traffic-model';
import { findDemands, type PageUsage } from './page-usage';
import { changesOf, type ChangeRate } from './rates';
import type { NamesByModule } from './types';

/** One of the site's own modules that is this large is worth a decision of its own. */
const LARGE = 4000;

export interface ModuleGroup extends ChangeRate {
  /** In the order of their keys. */
  modules: SiteModule[];
  demand: PageUsage;
  bytes: number;
  /** The group whose bundles may hold it. Absent if it cannot move. */
  group?: string;
  /** The bundle that a rule has put it in. */
  ruled?: string;
  /** What it would drag to other pages, if that is why it cannot move. */
  drags?: SiteModule;
  /** The same for the parts that the config's `splitChunks` would put in one file, if it would. */
  split?: string;
}

export interface AdaptOptions {
  request: PlanOptions;
  eligible: Eligible;
  /** What rules and languages have placed. */
  placed: PlacementsByModule;
}

export const firstModuleOf = ({ modules }: ModuleGroup): SiteModule => modules[0] as SiteModule;

export class ModuleGroups {
  /** Every module that pages load at start is in one, but for the languages. */
  readonly all: ModuleGroup[];
  private readonly changeOf: (module: SiteModule) => ChangeRate;

  constructor(
    private readonly site: SiteGraph,
    audience: TrafficModel,
    { request, eligible, placed, settled }: AdaptOptions & { settled: NamesByModule },
  ) {
    const modules = site.modules.filter(({ startedBy }) => startedBy !== 0n);
    modules.sort((a, b) => (a.key < b.key ? -1 : 1));
    const isFree = (module: SiteModule): boolean =>
      !placed.has(module) &&
      module.pageCount > 0 &&
      eligible(module) &&
      defaultGroupOf(module, request.settings) !== undefined;
    const mayMove = (module: SiteModule): boolean => placed.has(module) || isFree(module);
    const { of, dragging } = findDemands(site, modules, { audience, mayMove });
    const demands = new Map(modules.map((module) => [module, of(module)]));
    const ruled = new Map([...placed].map(([module, { group }]) => [module, group]));
    followNamedGroups(ruled, demands, { isFree, settled });
    this.changeOf = changesOf(modules, site, request.usage);

    const partsByKey = new Map<string, ModuleGroup>();
    for (const [module, demand] of demands) {
      const rule = ruled.get(module);
      if (demand.holders.length === 0 || (rule && localeOf(rule))) continue;
      const drags = !rule && isFree(module) ? dragging.get(module) : undefined;
      const group =
        !rule && isFree(module) && !drags ? defaultGroupOf(module, request.settings) : undefined;
      const change = this.changeOf(module);
      // Files that changed 0, 1, 2 to 3, 4 to 7 times and so on go together.
      const kin =
        module.packageLabel ??
        (this.bytesOf(module) >= LARGE ? module.key : Math.clz32(change.commits));
      const key = `${demand.key}\n${kin}\n${group} ${rule} ${drags?.key} ${module.mark.group === false}`;
      const part = partsByKey.get(key);
      if (part) part.modules.push(module);
      else
        partsByKey.set(key, {
          ...change,
          modules: [module],
          demand,
          bytes: 0,
          group,
          ruled: rule,
          drags,
        });
    }
    this.all = [...partsByKey.values()].map((part) => this.withOnly(part, part.modules));
    this.markSplit();
  }

  divide(part: ModuleGroup, sideOf: (module: SiteModule) => unknown): ModuleGroup[] {
    const sides = [...groupBy(part.modules.map((module) => [sideOf(module), module])).values()];
    return sides.length === 1 ? [part] : sides.map((modules) => this.withOnly(part, modules));
  }

  private withOnly(part: ModuleGroup, modules: SiteModule[]): ModuleGroup {
    const bytes = modules.reduce((sum, module) => sum + this.bytesOf(module), 0);
    if (part.cause) return { ...part, modules, bytes };
    const changes = modules.map(this.changeOf);
    const rate = changes.reduce((sum, each) => sum + each.rate, 0);
    const commits = changes.reduce((most, each) => Math.max(most, each.commits), 0);
    return { ...part, modules, bytes, rate, commits };
  }

  private bytesOf(module: SiteModule): number {
    return this.site.sizes.get(module)?.compressed ?? 0;
  }

  /** As webpack's own groups do: the libraries of the same entries, and the code that several share. */
  private markSplit(): void {
    const { splitsFrom } = this.site;
    if (splitsFrom === undefined) return;
    const splittable = this.all.filter(({ cause, demand }) => cause ?? demand.holders.length > 1);
    const keyOf = ({ cause, demand }: ModuleGroup): string =>
      `${Boolean(cause)} ${demand.holders.join()}`;
    for (const [key, parts] of groupBy(splittable.map((part) => [keyOf(part), part]))) {
      const sizes = parts.flatMap(({ modules }) =>
        modules.map((each) => this.site.sizes.get(each)),
      );
      if (sizes.reduce((sum, size) => sum + (size?.source ?? 0), 0) < splitsFrom) continue;
      for (const part of parts) part.split = key;
    }
  }
}

/**
 * A named group takes what its modules import, unless other pages need that too. One that is
 * `settled` stays for now, since taking it would change two bundles.
 */
function followNamedGroups(
  ruled: NamesByModule,
  demands: Map<SiteModule, PageUsage>,
  { isFree, settled }: { isFree: Eligible; settled: NamesByModule },
): void {
  const queue = [...demands.keys()].filter((module) =>
    isNamedGroup(ruled.get(module) ?? LIBRARIES),
  );
  const holdersByGroup = new Map<string | undefined, Set<number>>();
  for (const module of queue) {
    const holders = holdersByGroup.get(ruled.get(module)) ?? new Set();
    for (const holder of demands.get(module)?.holders ?? []) holders.add(holder);
    holdersByGroup.set(ruled.get(module), holders);
  }
  for (const importer of queue) {
    const group = ruled.get(importer) as string;
    for (const edge of importer.imports) {
      const { target } = edge;
      if (!isActiveSync(edge) || ruled.has(target) || !isFree(target)) continue;
      if (!demands.get(target)?.holders.every((each) => holdersByGroup.get(group)?.has(each)))
        continue;
      ruled.set(target, settled.get(target) ?? group);
      if (!settled.has(target)) queue.push(target);
    }
  }
}
