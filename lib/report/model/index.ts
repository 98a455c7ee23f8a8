/** The one model behind every form of the report. */
import { groupBy } from '../../shared/maps';
import type { State } from '../../state/types';
import type { BuildStats, PreviousBuild } from '../stats';
import { changesAgainst, type PreviousReport } from './against';
import { joinReports } from './builds';
import { choiceRows } from './choices';
import { Choosables } from './choosables';
import { readBrowsed, Views } from './hits';
import { moduleRows } from './modules';
import { pageRows } from './pages';
import { forecastOf, recordIn, RestoredGraph } from './restored-graph';
import { REPORT_VERSION, type Advice, type BundleRow, type PageRow, type Report } from './types';

/** Changes are from `earlier` if that is given, and else from the build before on this machine. */
export function reportOn(facts: BuildStats, state: State, earlier?: PreviousReport): Report {
  const { build, options } = facts;
  const baseline: PreviousBuild | undefined = earlier ?? facts.baseline;
  const record = recordIn(facts);
  const sketch = new RestoredGraph(facts, state);
  const { browsed, fault } = readBrowsed(facts);
  const views = new Views(sketch.site, facts, state, browsed);
  const choosables = new Choosables(sketch, views, new Views(sketch.site, facts, state));
  const pages = pageRows(facts, views, baseline);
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
        development: facts.isDevelopment,
        comparedWith: earlier ? 'report' : baseline ? 'build' : null,
        gone: (baseline?.bundles ?? [])
          .map(({ name }) => name)
          .filter((name) => !facts.bundles.some((bundle) => bundle.name === name)),
        hits: views.total,
        visits: choosables.appraisal.fileCosts.visits,
        forecast: forecastOf(choosables.appraisal),
        learning: facts.learning,
      },
    ],
    bundles: bundleRows(facts, pages, baseline),
    pages,
    libraries: choosables.libraries(),
    orphans: choosables.orphans(),
    advice: [...facts.advice, ...faults].map((advice) => ({ build, ...advice })),
    choices: choiceRows(facts, state.choices),
    files: facts.files.map((file) => ({ build, ...file })),
    modules: moduleRows(facts, record),
  };
  return earlier ? { ...report, bundles: changesAgainst(report, earlier) } : report;
}

export const reportOnAll = (
  builds: BuildStats[],
  state: State,
  earlierOf?: (build: string) => PreviousReport,
): Report => joinReports(builds.map((facts) => reportOn(facts, state, earlierOf?.(facts.build))));

function bundleRows(
  facts: BuildStats,
  pages: PageRow[],
  baseline: PreviousBuild | undefined,
): BundleRow[] {
  const filesByName = new Map(facts.files.map((file) => [file.name, file]));
  const pagesByFile = groupBy(
    pages.flatMap(({ name, files }) => files.map((file): [string, string] => [file, name])),
  );
  const membersByBundle = groupBy(facts.modules.map((module) => [module.bundle, module]));
  return facts.bundles.map((bundle) => {
    const { bytes = 0, gzipBytes = 0, hash = '' } = filesByName.get(bundle.file) ?? {};
    const members = membersByBundle.get(bundle.name) ?? [];
    const previous = baseline?.bundles.find(({ name }) => name === bundle.name);
    return {
      build: facts.build,
      ...bundle,
      ...{ bytes, gzipBytes, hash },
      previous: previous ? { gzipBytes: previous.gzipBytes } : null,
      packages: [...new Set(members.flatMap(({ packageLabel }) => packageLabel ?? []))].sort(),
      ownModules: members.filter(({ packageLabel }) => !packageLabel).length,
      pages: pagesByFile.get(bundle.file) ?? [],
    };
  });
}
