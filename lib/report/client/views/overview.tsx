import type { ComponentChildren, VNode } from 'preact';
import { count, formatNumber, formatSize, listSome } from '../../../shared/words';
import type { BuildReport } from '../../model/builds';
import type { BundleRow, Load } from '../../model/types';
import {
  CHANGES,
  describeComparison,
  describeDeploy,
  formatRequests,
  isOnRequest,
  NO_BUNDLE,
} from '../../phrases';
import { BundleName, colourOf, Growth, Panel, Tag, type Tone } from '../parts/bits';
import { gzipColumn, RAW_COLUMN } from '../parts/columns';
import { Table } from '../parts/table';
import type { ViewProps } from './view';

const TONES: Record<BundleRow['change'], Tone> = {
  new: 'info',
  unchanged: 'good',
  'presumed-unchanged': 'plain',
  changed: 'warn',
};

const total = (rows: { gzipBytes: number }[]): number =>
  rows.reduce((sum, row) => sum + row.gzipBytes, 0);

export function Overview({ report }: ViewProps): VNode {
  const { build, bundles, orphans, advice } = report;
  const changed = bundles.filter(({ change }) => change === 'new' || change === 'changed');
  const worthwhile = orphans.filter(({ adoption }) => (adoption?.saves ?? 0) > 0).length;
  const visit = (load: Load): string =>
    `${count(Number(formatRequests(load.requests)), 'request')} for the scripts of ${count(Number(build.visits.pages.toFixed(1)), 'page')}`;
  return (
    <>
      <div class="cards">
        <Card title="Sitewide" figure={formatSize(total(bundles))}>
          {count(bundles.length, 'bundle')},{' '}
          {changed.length > 0 ? `${changed.length} new or changed` : 'none changed'}
        </Card>
        <Card title="New visitor" figure={formatSize(build.forecast.first.gzipBytes)}>
          {visit(build.forecast.first)}
        </Card>
        <Card title="Returning visitor" figure={formatSize(build.forecast.returning.gzipBytes)}>
          {visit(build.forecast.returning)}
        </Card>
        <Card title="Orphans" figure={formatSize(total(orphans))}>
          <a href="#orphans">{count(orphans.length, 'orphan')}</a>, {worthwhile || 'none'} worth
          adopting
        </Card>
      </div>
      <Panel
        title="Bundles"
        hint={`Sizes are gzipped unless marked raw. ${describeComparison(build)} ${describeDeploy(report)}`}
      >
        <Composition report={report} />
        <Bundles report={report} />
        {build.gone.length > 0 && <p class="hint">Gone since then: {listSome(build.gone, 8)}</p>}
      </Panel>
      <div class="pair">
        <Panel title="Advice">
          {advice.length === 0 && <p class="hint">There is none for this build.</p>}
          <ul class="notes">
            {advice.map(({ option, text }) => (
              <li key={text}>
                <Tag tone="info">{option}</Tag> {text}
              </li>
            ))}
          </ul>
        </Panel>
        <Panel title="Learning">
          <p class="notes">
            <Tag tone={build.learning.settled ? 'good' : 'warn'}>
              {build.learning.settled ? 'settled' : 'not settled'}
            </Tag>{' '}
            {build.learning.summary}
          </p>
        </Panel>
      </div>
    </>
  );
}

function Card(props: { title: string; figure: string; children: ComponentChildren }): VNode {
  return (
    <dl class="card">
      <dt>{props.title}</dt>
      <dd class="figure">{props.figure}</dd>
      <dd class="soft">{props.children}</dd>
    </dl>
  );
}

/** The table below has the same figures. */
function Composition({ report }: { report: BuildReport }): VNode {
  const parts = [...report.bundles, { name: 'orphans', gzipBytes: total(report.orphans) }];
  return (
    <div class="composition" aria-hidden="true">
      {parts.map(({ name, gzipBytes }) => (
        <span
          key={name}
          title={`${name}: ${formatSize(gzipBytes)}`}
          style={{ ...colourOf(report, name), flexGrow: gzipBytes }}
        >
          <span>{name}</span>
        </span>
      ))}
    </div>
  );
}

function Bundles({ report }: { report: BuildReport }): VNode {
  return (
    <Table<BundleRow>
      noun="bundles"
      rows={report.bundles}
      keyOf={({ name }) => name}
      textOf={({ packages }) => packages.join(' ')}
      empty={NO_BUNDLE}
      columns={[
        {
          head: 'Bundle',
          sortBy: ({ name }) => name,
          cell: ({ name }) => <BundleName report={report} name={name} />,
        },
        gzipColumn(report.bundles),
        RAW_COLUMN,
        {
          head: 'Pages',
          kind: 'number',
          sortBy: ({ pages }) => pages.length,
          cell: (row) => (isOnRequest(row) ? 'any' : formatNumber(row.pages.length)),
        },
        {
          head: 'Holds',
          kind: 'wide',
          cell: ({ packages, ownModules }) =>
            [listSome(packages, 5), ownModules > 0 && count(ownModules, 'own module')]
              .filter(Boolean)
              .join('; '),
        },
        {
          head: 'Change',
          sortBy: ({ change }) => change,
          cell: ({ change, causes, frozen, previous, gzipBytes }) => (
            <>
              <span class="tags">
                <Tag tone={TONES[change]}>{CHANGES[change]}</Tag>
                {frozen && <Tag tone="info">frozen</Tag>}
                {previous && <Growth bytes={gzipBytes - previous.gzipBytes} />}
              </span>
              {causes.map((cause) => (
                <p key={cause} class="cause">
                  {cause}
                </p>
              ))}
            </>
          ),
        },
      ]}
    />
  );
}
