/** Builds the report from a build's stats and the state. Every format shows this same data. */
import { groupBy } from '../../shared/maps';
import type { State } from '../../state/types';
import type { BuildStats, PreviousBuild } from '../stats';
import { joinReports } from './builds';
import { choiceRows } from './choices';
import { PageViewCounts, readBrowsed } from './hits';
import { LibraryAndOrphanRows } from './libraries-and-orphans';
import { moduleRows } from './modules';
import { pageRows } from './pages';
import { bundleChangesSince, type PreviousReport } from './previous-report';
import { forecastOf, recordIn, RestoredGraph } from './restored-graph';
import { REPORT_VERSION, type Advice, type BundleRow, type PageRow, type Report } from './types';

/**
 * Compares with `previousReport` if given, and otherwise with the previous build on this machine.
 */
export function reportOn(stats: BuildStats, state: State, previousReport?: PreviousReport): Report {
  const { build, options } = stats;
  const previousBuild: PreviousBuild | undefined = previousReport ?? stats.previousBuild;
  const record = recordIn(stats);
  const graph = new RestoredGraph(stats, state);
  const { browsed, fault } = readBrowsed(stats);
  const views = new PageViewCounts(graph.site, stats, state, browsed);
  const rows = new LibraryAndOrphanRows(graph, views, new PageViewCounts(graph.site, stats, state));
  const pages = pageRows(stats, views, previousBuild);
  const faults: Advice[] = fault ? [{ kind: 'hits', option: 'collect', text: fault }] : [];

  const report: Report = {
    version: REPORT_VERSION,
    builds: [
      {
        name: build,
        mode: options.mode,
        profile: options.profile,
        origins: options.origins,
        settings: record.settings,
        development: stats.isDevelopment,
        comparedWith: previousReport ? 'report' : previousBuild ? 'build' : null,
        gone: (previousBuild?.bundles ?? [])
          .map(({ name }) => name)
          .filter((name) => !stats.bundles.some((bundle) => bundle.name === name)),
        hits: views.total,
        visits: rows.evaluation.fileCosts.visits,
        forecast: forecastOf(rows.evaluation),
        learning: stats.learning,
      },
    ],
    bundles: bundleRows(stats, pages, previousBuild),
    pages,
    libraries: rows.libraries(),
    orphans: rows.orphans(),
    advice: [...stats.advice, ...faults].map((advice) => ({ build, ...advice })),
    choices: choiceRows(stats, state.choices),
    files: stats.files.map((file) => ({ build, ...file })),
    modules: moduleRows(stats, record),
  };
  return previousReport
    ? { ...report, bundles: bundleChangesSince(report, previousReport) }
    : report;
}

export const reportOnAll = (
  builds: BuildStats[],
  state: State,
  previousReportOf?: (build: string) => PreviousReport,
): Report =>
  joinReports(builds.map((stats) => reportOn(stats, state, previousReportOf?.(stats.build))));

function bundleRows(
  stats: BuildStats,
  pages: PageRow[],
  previousBuild: PreviousBuild | undefined,
): BundleRow[] {
  const filesByName = new Map(stats.files.map((file) => [file.name, file]));
  const pagesByFile = groupBy(
    pages.flatMap(({ name, files }) => files.map((file): [string, string] => [file, name])),
  );
  const membersByBundle = groupBy(stats.modules.map((module) => [module.bundle, module]));
  return stats.bundles.map((bundle) => {
    const { bytes = 0, gzipBytes = 0, hash = '' } = filesByName.get(bundle.file) ?? {};
    const members = membersByBundle.get(bundle.name) ?? [];
    const previous = previousBuild?.bundles.find(({ name }) => name === bundle.name);
    return {
      build: stats.build,
      ...bundle,
      ...{ bytes, gzipBytes, hash },
      previous: previous ? { gzipBytes: previous.gzipBytes } : null,
      packages: [...new Set(members.flatMap(({ packageLabel }) => packageLabel ?? []))].sort(),
      ownModules: members.filter(({ packageLabel }) => !packageLabel).length,
      pages: pagesByFile.get(bundle.file) ?? [],
    };
  });
}
