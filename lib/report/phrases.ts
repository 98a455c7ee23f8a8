/**
 * Wording that all formats share. The HTML page uses it too, so it must not import Node's modules.
 */
import type { Origin } from '../shared/options/types';
import { count, formatSize } from '../shared/words';
import type { Edit } from '../state/types';
import type { BuildReport } from './model/builds';
import type {
  BuildSummary,
  BundleRow,
  Change,
  Load,
  ModuleRow,
  OrphanRow,
  PageRow,
} from './model/types';

export const CHANGES: Record<Change['change'], string> = {
  new: 'new',
  unchanged: 'unchanged',
  'presumed-unchanged': 'same modules',
  changed: 'changed',
};

export const NO_BUNDLE =
  "No bundle was made. Each orphan has its reason, and the build's log has more.";

export const formatRequests = (requests: number): string => String(Number(requests.toFixed(1)));

const formatLoad = ({ gzipBytes, requests }: Load): string =>
  `${formatSize(gzipBytes)} in ${count(Number(formatRequests(requests)), 'request')}`;

export const formatGrowth = (bytes: number): string =>
  bytes === 0 ? '0 B' : `${bytes > 0 ? '+' : '-'}${formatSize(Math.abs(bytes))}`;

export const growthOf = ({ first, previous }: PageRow): number =>
  previous ? first.gzipBytes - previous.gzipBytes : 0;

export function adoptionOf({ adoption, lazy }: OrphanRow): string {
  if (!adoption) return lazy ? 'stays lazy' : 'must stay';
  const { saves } = adoption;
  return saves === 0
    ? 'no change'
    : `${saves > 0 ? 'saves' : 'costs'} ${formatSize(Math.abs(saves))}`;
}

export const orphanKind = ({ type, lazy, version }: OrphanRow): string[] => [
  ...(type === 'css' && version ? ['CSS'] : []),
  ...(lazy ? ['lazy'] : []),
];

/** A theme or a language, which the server adds to the pages that need it. */
export const isOnRequest = ({ pages, group }: BundleRow): boolean =>
  pages.length === 0 && /^(theme|locale)-/.test(group);

export const describeVisit = ({ visits, forecast }: BuildSummary): string =>
  `The scripts of a visit of ${count(Number(visits.pages.toFixed(1)), 'page')}: about ${formatLoad(forecast.first)} at first, and ${formatLoad(forecast.returning)} on a return.`;

export const describeAdoption = ({ visits }: BuildSummary): string =>
  `"If adopted" is what the average visit would save or pay if the orphan went sitewide and nothing else moved. A request counts as ${formatSize(visits.requestCost)}.`;

export function describeComparison({ comparedWith, development }: BuildSummary): string {
  if (development) return 'This is a development build, so its sizes say little.';
  if (comparedWith === 'report') return 'Changes are from the earlier report.';
  return comparedWith
    ? 'Changes are from the build before, on this machine.'
    : 'There is no earlier build here to compare with.';
}

/** The headline of a comparison. Empty if there is none. */
export function describeDeploy({ pages }: BuildReport): string {
  const compared = pages.filter(({ previous }) => previous);
  if (compared.length === 0) return '';
  const total = compared.reduce((sum, { hits }) => sum + hits + 1, 0);
  const mean = (bytesOf: (page: PageRow) => number): number =>
    Math.round(compared.reduce((sum, page) => sum + bytesOf(page) * (page.hits + 1), 0) / total);
  const growth = mean(growthOf);
  const fetched = mean(({ afterDeploy }) => afterDeploy?.gzipBytes ?? 0);
  if (growth === 0 && fetched === 0) return 'Visitors download nothing again.';
  const size = growth === 0 ? ' keeps its size' : `'s size changes by ${formatGrowth(growth)}`;
  return `The average page${size}, and someone who had it downloads ${formatSize(fetched)} again.`;
}

export function overrulerOf(field: 'mode' | 'profile', origin: Origin): string | undefined {
  if (origin === 'variable') return 'CORE_LIBRARY_MODE';
  return origin === 'option' ? `the option ${field}` : undefined;
}

/** Such as `not minified`. The text follows the name of the edit's target, if there is one. */
export function describeEdit({ field, value }: Edit): string {
  if (field === 'mode' || field === 'profile') return `${field}: ${value ?? 'the default'}`;
  if (field === 'minify') return value === null ? 'minified again' : 'not minified';
  return value === null ? 'left to the profile' : value ? `in the group ${value}` : 'in no bundle';
}

/** Where a module is if no bundle holds it. */
export const PLACES: Record<ModuleRow['loading'], string> = {
  start: "in no bundle: it is in the pages' own files",
  lazy: 'in no bundle: it is in a lazy file',
  alone: 'in no bundle',
  never: 'not shipped',
};
