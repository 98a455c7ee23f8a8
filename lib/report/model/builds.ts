/** Joins the reports of several builds, and splits such a report by build. */
import { REPORT_VERSION, type Report, type Row } from './types';

type ReportLists = Omit<Report, 'version' | 'builds'>;
const LISTS: (keyof ReportLists)[] = [
  'bundles',
  'pages',
  'libraries',
  'orphans',
  'advice',
  'choices',
  'files',
  'modules',
];

const listsFrom = (rowsOf: (list: keyof ReportLists) => Row[]): ReportLists =>
  Object.fromEntries(LISTS.map((list) => [list, rowsOf(list)])) as ReportLists;

export const joinReports = (reports: Report[]): Report => ({
  version: REPORT_VERSION,
  builds: reports.flatMap(({ builds }) => builds),
  ...listsFrom((list) => reports.flatMap((report): Row[] => report[list])),
});

export type BuildReport = ReportLists & { build: Report['builds'][number] };

export const splitReport = (report: Report): BuildReport[] =>
  report.builds.map((build) => ({
    build,
    ...listsFrom((list) => report[list].filter((row) => row.build === build.name)),
  }));
