/**
 * The report as headings, tables and sentences, which the terminal and Markdown formats both print.
 */
import { formatNumber, formatSize } from '../../shared/words';
import type { BuildReport } from '../model/builds';
import type { BundleRow, Load, PageRow } from '../model/types';
import {
  adoptionOf,
  CHANGES,
  describeAdoption,
  describeComparison,
  describeDeploy,
  describeEdit,
  describeVisit,
  formatGrowth,
  formatRequests,
  growthOf,
  isOnRequest,
  NO_BUNDLE,
  orphanKind,
} from '../phrases';

/**
 * A plain string is the plugin's own text. A name comes from the user, so each format must escape
 * it.
 */
export type Cell =
  string | { name: string; after?: string } | { text: string; tone: 'good' | 'bad' };

export interface Table {
  /** A head that starts with `>` marks a column of numbers, which is aligned right. */
  heads: string[];
  rows: Cell[][];
}

export interface Section {
  title: string;
  table?: Table;
  /** How many rows the limit has cut off. */
  more: number;
  /** Items may contain names from the user. */
  items?: string[];
  remarks?: string[];
}

export interface Outline {
  summary: string[];
  /** Empty sections are left out. */
  sections: Section[];
}

export function outlineOf(report: BuildReport, limit: number): Outline {
  const { build, bundles, pages, libraries, orphans, advice, choices } = report;
  const tabled = <T>(
    all: T[],
    heads: string[],
    cells: (row: T) => Cell[],
  ): Pick<Section, 'table' | 'more'> => ({
    table: all.length > 0 ? { heads, rows: all.slice(0, limit).map(cells) } : undefined,
    more: Math.max(0, all.length - limit),
  });
  const isCompared = build.comparedWith !== null;
  const hasGrowth = pages.some(growthOf);
  const changedFirst = bundles.toSorted(
    (a, b) => Number(b.change !== 'unchanged') - Number(a.change !== 'unchanged'),
  );
  const sections: Section[] = [
    {
      title: 'Bundles',
      ...tabled(
        bundles.length > limit ? changedFirst : bundles,
        ['name', '>raw', '>gzip', '>packages', '>pages', 'change'],
        bundleCells,
      ),
      items: [
        ...bundles.flatMap(({ name, causes }) =>
          causes.length > 0 ? `${name}: ${causes.join('; ')}` : [],
        ),
        ...build.gone.map((name) => `${name} is gone.`),
      ],
      remarks: bundles.length === 0 ? [NO_BUNDLE] : [],
    },
    {
      title: 'Pages',
      ...tabled(
        pages.toSorted(
          (a, b) => growthOf(b) - growthOf(a) || b.first.gzipBytes - a.first.gzipBytes,
        ),
        ['name', '>first visit', '>unused', '>following', '>after deploy'].concat(
          hasGrowth ? '>growth' : [],
        ),
        (page) => pageCells(page, hasGrowth),
      ),
      remarks:
        pages.length === 0
          ? []
          : [
              `Each figure is bytes / requests. "Unused" is the part of a first visit that the page does not import. "Following" is for someone who comes from another page${isCompared ? ', and "after deploy" for someone who had this page before' : ''}.`,
              describeVisit(build),
            ],
    },
    {
      title: 'Libraries',
      ...tabled(libraries, ['name', 'version', '>gzip', '>pages', 'bundle'], (library) => [
        { name: library.name },
        { name: library.version },
        formatSize(library.gzipBytes),
        formatNumber(library.pages.length),
        library.bundles.length === 0
          ? '-'
          : library.bundles.join(', ') +
            (library.sitewideBytes < library.gzipBytes ? ' (part)' : ''),
      ]),
    },
    {
      title: 'Orphans',
      ...tabled(orphans, ['name', '>gzip', '>pages', '>hits', 'if adopted'], (orphan) => [
        { name: orphan.name, after: orphanKind(orphan).join(', ') },
        formatSize(orphan.gzipBytes),
        formatNumber(orphan.pages.length),
        formatNumber(orphan.hits),
        (orphan.adoption?.saves ?? 0) > 0
          ? { text: adoptionOf(orphan), tone: 'good' }
          : adoptionOf(orphan),
      ]),
      remarks:
        orphans.length > 0
          ? [`Pages load these, and no bundle holds them. ${describeAdoption(build)}`]
          : [],
    },
    {
      title: 'Saved choices',
      more: 0,
      items: choices.map(({ target, status, note, ...edit }) =>
        [target && `${target}:`, describeEdit(edit), `(${status}).`, note]
          .filter(Boolean)
          .join(' '),
      ),
    },
    { title: 'Advice', more: 0, items: advice.map(({ text }) => text) },
    { title: 'Learning', more: 0, remarks: [build.learning.summary] },
  ];
  return {
    summary: [
      `Mode ${build.mode}, profile ${build.profile}. Sizes are gzipped unless marked raw.`,
      describeComparison(build),
      describeDeploy(report),
    ].filter(Boolean),
    sections: sections.filter(
      ({ table, items, remarks }) => table ?? (items?.length || remarks?.length),
    ),
  };
}

function bundleCells(bundle: BundleRow): Cell[] {
  const { name, bytes, gzipBytes, packages, pages, change, frozen, previous } = bundle;
  const growth =
    previous && change === 'changed' && ` ${formatGrowth(gzipBytes - previous.gzipBytes)}`;
  const text = `${frozen ? 'frozen, ' : ''}${CHANGES[change]}${growth || ''}`;
  return [
    { name },
    formatSize(bytes),
    formatSize(gzipBytes),
    formatNumber(packages.length),
    isOnRequest(bundle) ? 'any' : formatNumber(pages.length),
    change === 'unchanged'
      ? { text, tone: 'good' }
      : change === 'changed'
        ? { text, tone: 'bad' }
        : text,
  ];
}

function pageCells(page: PageRow, hasGrowth: boolean): Cell[] {
  const { name, first, following, afterDeploy } = page;
  const load = ({ gzipBytes, requests }: Load): string =>
    `${formatSize(gzipBytes)} / ${formatRequests(requests)}`;
  const isPatched = afterDeploy && afterDeploy.patchedBytes < afterDeploy.gzipBytes;
  return [
    { name },
    load(first),
    formatSize(first.unusedBytes),
    load(following),
    afterDeploy
      ? load(afterDeploy) + (isPatched ? ` (${formatSize(afterDeploy.patchedBytes)} patched)` : '')
      : '-',
    ...(hasGrowth ? [page.previous ? formatGrowth(growthOf(page)) : 'new'] : []),
  ];
}
