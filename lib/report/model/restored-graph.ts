/** Turns a build's stats back into the planner's graph. It lacks the exports, which only webpack knows. */
import { PlanEvaluation } from '../../plan/adaptive/evaluation';
import {
  plainImport,
  plainModule,
  type SiteEntry,
  type SiteGraph,
  type SiteModule,
} from '../../plan/graph';
import type { Eligible } from '../../plan/profile';
import { settingsOf } from '../../plan/record';
import type { PlanOptions } from '../../plan/types';
import { usageIn } from '../../plan/usage';
import { groupWeight } from '../../shared/names/groups';
import type { Config, Mark } from '../../shared/options/types';
import { validate } from '../../shared/validate';
import { buildSchema } from '../../state/build-format';
import type { BuildRecord, State } from '../../state/types';
import { shippedSize, type BuildStats, type ModuleStats } from '../stats';
import type { Forecast, Load } from './types';

export const isEligible: Eligible = ({ bailoutReason, mark }) =>
  !bailoutReason && mark.group !== false;

export const recordIn = ({ record }: BuildStats): BuildRecord =>
  validate(buildSchema, JSON.parse(record), Error);

export class RestoredGraph {
  readonly site: SiteGraph;
  readonly planOptions: PlanOptions;

  constructor(
    readonly stats: BuildStats,
    state: State,
    { mode, profile }: Pick<Config, 'mode' | 'profile'> = stats.options,
    markOf: (module: ModuleStats) => Mark = ({ mark = {} }) => mark,
  ) {
    const { build, folder, options } = stats;
    this.site = toSite(stats, markOf);
    this.planOptions = {
      mode: mode === 'learn' ? 'learn' : 'manual',
      settings: settingsOf({ ...options, profile }),
      locales: options.locales,
      previous: undefined,
      keepUnused: true,
      usage: usageIn(state, { build, folder, everyPage: options.everyPage }),
      replans: 'if-it-pays',
      isHot: false,
    };
  }

  /**
   * The planner assumes that every module is minified. Here a module with `minify: false` has its
   * full size.
   */
  private get asShipped(): SiteGraph {
    const sizes = new Map(
      [...this.site.sizes].map(([module, size]) => [
        module,
        { ...size, compressed: shippedSize(size, module.mark) },
      ]),
    );
    return { ...this.site, sizes };
  }

  /** The group of each script that the build has bundled. */
  get built(): Map<SiteModule, string> {
    const { bundles, modules } = this.stats;
    const groups = new Map(bundles.flatMap((b) => (b.type === 'js' ? [[b.name, b.group]] : [])));
    return new Map(
      this.site.modules.flatMap((module, position) => {
        const group = groups.get(modules[position]?.bundle ?? '');
        return group ? [[module, group]] : [];
      }),
    );
  }

  evaluate(
    groups: Map<SiteModule, string>,
    unitOf?: (module: SiteModule) => unknown,
  ): PlanEvaluation {
    const placed = new Map(
      [...groups].map(([module, group]) => [module, { group, weight: groupWeight(group) }]),
    );
    // Use the option `visits` under every profile, so that the profiles' figures are comparable.
    const settings = settingsOf({ ...this.stats.options, profile: 'adaptive' });
    const options = { ...this.planOptions, settings };
    return new PlanEvaluation(this.asShipped, { options, eligible: isEligible, placed }, unitOf);
  }
}

export function forecastOf({ forecast }: PlanEvaluation): Forecast {
  const rounded = ({ bytes, requests }: typeof forecast.first): Load => ({
    gzipBytes: Math.round(bytes),
    requests: Number(requests.toFixed(2)),
  });
  const { first, returning, cost } = forecast;
  return { first: rounded(first), returning: rounded(returning), cost: Math.round(cost) };
}

function toSite(stats: BuildStats, markOf: (module: ModuleStats) => Mark): SiteGraph {
  const modules = stats.modules.map((each): SiteModule => {
    const { key, packageLabel, bailoutReason, language, context, pageCount, loading } = each;
    return plainModule({
      ...{ key, packageLabel, bailoutReason, language, context, pageCount },
      mark: markOf(each),
      isTrimmed: each.isTrimmed ?? false,
      used: loading !== 'never',
      counted: loading !== 'never',
      startedBy: BigInt(`0x${each.startedBy}`),
    });
  });
  const at = (position: number): SiteModule => modules[position] as SiteModule;
  const sizes = new Map<SiteModule, { source: number; compressed: number }>();
  stats.modules.forEach(({ syncImports, lazyImports = [], estimate }, position) => {
    at(position).imports = [
      ...syncImports.map((target) => plainImport(at(target), 'static')),
      ...lazyImports.map((target) => plainImport(at(target), 'lazy')),
    ];
    if (estimate) sizes.set(at(position), { source: estimate[0], compressed: estimate[1] });
  });
  const entries = new Map(
    stats.entries.map((entry): [string, SiteEntry] => [
      entry.name,
      { ...entry, runtime: 0, modules: entry.modules.map(at) },
    ]),
  );
  return {
    modules,
    entries: [...entries.values()],
    pages: stats.pages.map(({ name, entries: names }) => ({
      name,
      entries: names.flatMap((each) => entries.get(each) ?? []),
    })),
    packages: new Map(stats.packages),
    unmatchedRules: [],
    sizes,
    splitChunksMinSize: stats.splitChunksMinSize,
  };
}
