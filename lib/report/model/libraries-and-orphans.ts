/**
 * The report's rows that the UI can edit. An *orphan* is a package or a module that pages load and
 * no bundle holds. To *adopt* an orphan is to move it into a bundle.
 */
import type { PlanEvaluation } from '../../plan/adaptive/evaluation';
import type { SiteModule } from '../../plan/graph';
import { spreadEntries } from '../../plan/pages';
import { SITE_STYLES } from '../../plan/styles/targets';
import { groupBy } from '../../shared/maps';
import { bundleName, LIBRARIES, SITE, STYLES } from '../../shared/names/groups';
import { bundleLabel } from '../log/snapshot';
import {
  isShipped,
  SAVED_CHOICE,
  targetIn,
  type BuildStats,
  type MarkSources,
  type ModuleStats,
} from '../stats';
import type { PageViewCounts } from './hits';
import { moduleName } from './modules';
import type { RestoredGraph } from './restored-graph';
import { SheetCosts } from './sheet-costs';
import type { EditableRow, LibraryRow, OrphanRow } from './types';

export class LibraryAndOrphanRows {
  /** The costs of the build as it is, from which the gain of adopting each orphan is computed. */
  readonly evaluation: PlanEvaluation;
  private readonly stats: BuildStats;
  private readonly versions: Map<string, string>;
  private readonly orphansByRow: Map<string, ModuleStats[]>;
  /** The entries that load each module, at start or later. */
  private readonly entries: Map<ModuleStats, bigint>;

  constructor(
    graph: RestoredGraph,
    private readonly views: PageViewCounts,
    /** Only the state's page views. Costs are computed from these, as in the planner. */
    private readonly learnedViews: PageViewCounts,
  ) {
    const { stats, site } = graph;
    this.stats = stats;
    this.versions = new Map(stats.packages.map(([label, { version }]) => [label, version]));
    const statsByModule = new Map(site.modules.map((module, at) => [module, stats.modules[at]!]));
    const orphans = stats.modules.filter(isOrphan);
    this.orphansByRow = groupBy(orphans.map((module) => [rowKeyOf(module), module]));
    this.evaluation = graph.evaluate(graph.built, (module: SiteModule) => {
      const moduleStats = statsByModule.get(module)!;
      return isOrphan(moduleStats) && isMovable(moduleStats) ? rowKeyOf(moduleStats) : undefined;
    });
    const users = new Map(site.modules.map((module) => [module, module.startedBy]));
    spreadEntries(users, ({ target }) => statsByModule.get(target)?.loading === 'lazy');
    this.entries = new Map(
      [...users].map(([module, entries]) => [statsByModule.get(module)!, entries]),
    );
  }

  libraries(): LibraryRow[] {
    const shipped = this.stats.modules.filter(isShipped);
    const byLabel = groupBy(shipped.flatMap((m) => (m.packageLabel ? [[m.packageLabel, m]] : [])));
    const rows = [...byLabel].map(([label, modules]) => ({
      ...this.describe(label, modules),
      version: this.versions.get(label) ?? 'unknown',
      bundles: [...new Set(modules.flatMap(({ bundle }) => bundle ?? []))].sort(),
      sitewideBytes: modules.reduce((sum, each) => sum + (each.bundle ? each.gzipBytes : 0), 0),
    }));
    return rows.sort((a, b) => b.gzipBytes - a.gzipBytes);
  }

  /** The orphans that are worth adopting come first, and then the largest. */
  orphans(): OrphanRow[] {
    const sheetCosts = new SheetCosts(
      this.stats,
      this.evaluation.fileCosts,
      this.learnedViews.sharesOfPages,
    );
    const rows = [...this.orphansByRow].map(([rowKey, modules]): OrphanRow => {
      const [first] = modules as [ModuleStats];
      const { packageLabel, type, loading } = first;
      const group = packageLabel ? LIBRARIES : this.stats.options.firstParty || SITE;
      const styles = bundleName(
        group === SITE && this.stats.options.css === 'safe' ? SITE_STYLES : STYLES,
      );
      const gain =
        type === 'css'
          ? sheetCosts.gainOfAdopting(modules.filter(isMovable), bundleLabel(styles, 'css'))
          : this.evaluation.gainOfAdding(rowKey, group);
      return {
        ...this.describe(packageLabel ?? moduleName(first), modules),
        version: this.versions.get(packageLabel ?? '') ?? null,
        type: type === 'css' ? 'css' : 'js',
        lazy: loading === 'lazy',
        modules: modules.map(moduleName),
        adoption: gain === undefined ? null : { group, saves: Math.round(gain) || 0 },
      };
    });
    const gainOf = ({ adoption }: OrphanRow): number => Math.max(0, adoption?.saves ?? 0);
    return rows.sort((a, b) => gainOf(b) - gainOf(a) || b.gzipBytes - a.gzipBytes);
  }

  private describe(name: string, modules: ModuleStats[]): EditableRow {
    const { stats, views, entries } = this;
    const sum = (field: 'bytes' | 'gzipBytes'): number =>
      modules.reduce((all, module) => all + module[field], 0);
    const reachOf = (some: ModuleStats[]): ReturnType<PageViewCounts['reachOf']> =>
      views.reachOf(some.reduce((all, module) => all | (entries.get(module) ?? 0n), 0n));
    const chunks = new Set(modules.flatMap((m) => (m.loading === 'lazy' && m.chunks) || []));
    const { hits } = reachOf(modules.filter(({ loading }) => loading === 'start'));
    const largest = modules.reduce((a, b) => (b.gzipBytes > a.gzipBytes ? b : a));
    return {
      build: stats.build,
      name,
      bytes: sum('bytes'),
      gzipBytes: sum('gzipBytes'),
      pages: reachOf(modules).pages,
      hits: chunks.size > 0 ? Math.max(hits, views.ofChunks([...chunks])) : hits,
      reason: stats.reasons[largest.reason ?? -1] ?? '',
      target: targetIn(stats, largest) ?? null,
      setBy: { group: markSourceOf(modules, 'group'), minify: markSourceOf(modules, 'minify') },
      movable: modules.some((module) => module.bundle ?? isMovable(module)),
      minify: modules.every(({ mark }) => mark?.minify !== false),
    };
  }
}

/** An entry's own file is the page itself, and an image's module is only its URL. */
const isOrphan = ({ bundle, loading, bailoutReason, reason }: ModuleStats): boolean =>
  !bundle &&
  reason !== undefined &&
  (loading === 'start' || loading === 'lazy') &&
  bailoutReason !== 'entry' &&
  bailoutReason !== 'not-script';

const isMovable = ({ loading, bailoutReason, type, cannotMove }: ModuleStats): boolean =>
  loading === 'start' && (type === 'css' ? !cannotMove : !bailoutReason);

/** A package's modules share a row if they have the same type and load at the same time. */
const rowKeyOf = ({ key, packageLabel, type, loading }: ModuleStats): string =>
  `${type === 'css'} ${loading} ${packageLabel ?? key}`;

/**
 * The rule or loader mark that has set this field of a module's mark. Undefined for a saved choice.
 */
export const configSourceOf = (
  module: ModuleStats,
  field: keyof MarkSources,
): string | undefined =>
  module.markSources?.[field] === SAVED_CHOICE ? undefined : module.markSources?.[field];

const markSourceOf = (modules: ModuleStats[], field: keyof MarkSources): string | undefined =>
  modules.map((module) => configSourceOf(module, field)).find(Boolean);
