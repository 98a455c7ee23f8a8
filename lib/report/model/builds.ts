/** One report for several builds, and back. */
import { REPORT_VERSION, type Report, type Row } from './types';

type Lists = Omit<Report, 'version' | 'builds'>;
const LISTS: (keyof Lists)[] = [
  'bundles',
  'pages',
  'libraries',
  'orphans',
  'advice',
  'choices',
  'files',
  'modules',
];

const listsFrom = (rowsOf: (list: keyof Lists) => Row[]): Lists =>
  Object.fromEntries(LISTS.map((list) => [list, rowsOf(list)])) as Lists;

export const joinReports = (reports: Report[]): Report => ({
  version: REPORT_VERSION,
  builds: reports.flatMap(({ builds }) => builds),
  ...listsFrom((list) => reports.flatMap((report): Row[] => report[list])),
});

export type BuildReport = Lists & { build: Report['builds'][number] };

export const splitReport = (report: Report): BuildReport[] =>
  report.builds.map((build) => ({
    build,
    ...listsFrom((list) => report[list].filter((row) => row.build === build.name)),
  }));
