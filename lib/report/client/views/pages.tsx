import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { count, formatSize } from '../../../shared/words';
import type { BuildReport } from '../../model/builds';
import type { PageLoad, PageRow } from '../../model/types';
import { formatRequests, growthOf } from '../../phrases';
import { BundleName, colourOf, Growth, largest, Meter, Name, Panel } from '../parts/bits';
import { countColumn } from '../parts/columns';
import { Table, type Column } from '../parts/table';
import type { ViewProps } from './view';

const NO_PAGE = 'This build has no page: every entry is self-contained.';
/** More columns than this would be slow to draw, and no use to read. */
const BUNDLES = 60;

const NAME: Column<PageRow> = {
  head: 'Page',
  sortBy: ({ name }) => name,
  cell: ({ name }) => <Name text={name} />,
};

export function Pages({ report }: ViewProps): VNode {
  const most = largest(report.pages, ({ first }) => first.gzipBytes);
  const load = (
    head: string,
    loadOf: (page: PageRow) => (PageLoad & { patchedBytes?: number }) | null,
  ): Column<PageRow> => ({
    head,
    kind: 'number',
    sortBy: (page) => loadOf(page)?.gzipBytes ?? 0,
    cell: (page) => {
      const each = loadOf(page);
      if (!each) return <span class="soft">no earlier build</span>;
      const { gzipBytes, unusedBytes, requests, patchedBytes = gzipBytes } = each;
      return (
        <>
          <Meter bytes={gzipBytes} most={most} wasted={unusedBytes} />
          <small>
            {count(Number(formatRequests(requests)), 'request')}
            {patchedBytes < gzipBytes && `, ${formatSize(patchedBytes)} patched`}
          </small>
        </>
      );
    },
  });
  const growth: Column<PageRow> = {
    head: 'Growth',
    kind: 'number',
    sortBy: growthOf,
    cell: (page) => <Growth bytes={growthOf(page)} />,
  };
  return (
    <>
      <Panel
        title="What each page downloads"
        hint="A following page is for someone who comes from another page, and after this deploy for someone who had the page before. The amber part of a bar is modules that the page does not import."
      >
        <Table
          noun="pages"
          rows={report.pages}
          keyOf={({ name }) => name}
          textOf={({ entries }) => entries.join(' ')}
          empty={NO_PAGE}
          columns={[
            NAME,
            countColumn<PageRow>('Hits', ({ hits }) => hits),
            load('First visit', ({ first }) => first),
            {
              head: 'Unused',
              kind: 'number',
              sortBy: ({ first }) => first.unusedBytes,
              cell: ({ first: { unusedBytes, gzipBytes } }) => (
                <>
                  {formatSize(unusedBytes)}
                  <small>{Math.round((100 * unusedBytes) / (gzipBytes || 1))} %</small>
                </>
              ),
            },
            load('Following page', ({ following }) => following),
            load('After this deploy', ({ afterDeploy }) => afterDeploy),
            ...(report.pages.some(growthOf) ? [growth] : []),
          ]}
        />
      </Panel>
      <Matrix report={report} />
    </>
  );
}

function Matrix({ report }: { report: BuildReport }): VNode {
  const columns = useMemo((): Column<PageRow>[] => {
    const loaded = report.bundles.filter(({ pages }) => pages.length > 0);
    const widest = new Set(
      loaded.toSorted((a, b) => b.pages.length - a.pages.length).slice(0, BUNDLES),
    );
    const shown = loaded.filter((bundle) => widest.has(bundle));
    const sizes = new Map(report.files.map(({ name, gzipBytes }) => [name, gzipBytes]));
    for (const { file } of shown) sizes.delete(file);
    const restOf = ({ files }: PageRow): number =>
      files.reduce((sum, file) => sum + (sizes.get(file) ?? 0), 0);
    const cell = (bundle: string | null, bytes: number): VNode =>
      bytes > 0 ? (
        <span class="loaded" style={colourOf(report, bundle)}>
          {formatSize(bytes)}
        </span>
      ) : (
        <span class="unloaded">
          <span class="unseen">not loaded</span>
        </span>
      );
    return [
      NAME,
      ...shown.map(({ name, file, gzipBytes }): Column<PageRow> => {
        const sortBy = ({ files }: PageRow): number => (files.includes(file) ? gzipBytes : 0);
        return {
          head: name,
          label: <BundleName report={report} name={name} />,
          kind: 'centre',
          sortBy,
          cell: (page) => cell(name, sortBy(page)),
        };
      }),
      {
        head: shown.length < loaded.length ? 'Other files' : 'Own files',
        kind: 'centre',
        sortBy: restOf,
        cell: (page) => cell(null, restOf(page)),
      },
    ];
  }, [report]);
  return (
    <Panel title="Pages by bundles" hint="A page loads a bundle whole if it needs anything in it.">
      <div class="matrix">
        <Table
          noun="the matrix"
          rows={report.pages}
          keyOf={({ name }) => name}
          empty={NO_PAGE}
          columns={columns}
        />
      </div>
    </Panel>
  );
}
