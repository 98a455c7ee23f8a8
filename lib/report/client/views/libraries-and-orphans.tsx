/** The libraries and the orphans, with their controls if the page is served for editing. */
import type { VNode } from 'preact';
import { useContext } from 'preact/hooks';
import { listSome } from '../../../shared/words';
import type { EditableRow, LibraryRow, OrphanRow } from '../../model/types';
import { adoptionOf, describeAdoption, orphanKind } from '../../phrases';
import { GroupControl, MinifyControl, type DefaultPlacement } from '../editing/controls';
import { EditorContext } from '../editing/editor';
import { BundleName, Name, Panel, Tag } from '../parts/bits';
import { countColumn, gzipColumn } from '../parts/columns';
import { Table, type Column } from '../parts/table';
import type { ViewProps } from './view';

export function Libraries({ report, ask }: ViewProps): VNode {
  const controls = useControls<LibraryRow>(report, ({ bundles, sitewideBytes, gzipBytes }) => ({
    usualGroup: 'libraries',
    isSitewide: bundles.length > 0,
    isPartly: bundles.length > 0 && sitewideBytes < gzipBytes,
  }));
  return (
    <Panel
      title="Libraries"
      hint="Every package that the site ships. Press a name to see why it is where it is."
    >
      <Table
        noun="libraries"
        rows={report.libraries}
        keyOf={({ name }) => name}
        textOf={({ bundles }) => bundles.join(' ')}
        empty="The site ships no third-party code."
        columns={[
          {
            head: 'Library',
            sortBy: ({ name }) => name,
            cell: ({ name, version, minify }) => (
              <>
                <Name
                  text={name}
                  onClick={() => ask(report.modules.filter((each) => each.package === name))}
                />{' '}
                <span class="soft">{version}</span> {!minify && <Tag>not minified</Tag>}
              </>
            ),
          },
          ...figures(report.libraries),
          {
            head: 'Bundle',
            sortBy: ({ bundles }) => bundles.join() || '~',
            cell: ({ bundles, sitewideBytes, gzipBytes }) => (
              <span class="tags">
                {bundles.slice(0, 3).map((name) => (
                  <BundleName key={name} report={report} name={name} />
                ))}
                {bundles.length > 3 && <span class="soft">and {bundles.length - 3} more</span>}
                {sitewideBytes < gzipBytes && (
                  <span class="soft">{bundles.length > 0 ? 'in part' : 'none'}</span>
                )}
              </span>
            ),
          },
          ...controls,
        ]}
      />
    </Panel>
  );
}

export function Orphans({ report, ask }: ViewProps): VNode {
  const controls = useControls<OrphanRow>(report, ({ adoption, version }) => ({
    usualGroup: adoption?.group ?? (version ? 'libraries' : 'site'),
    isSitewide: false,
  }));
  const askAbout = ({ modules }: OrphanRow): void => {
    const names = new Set(modules);
    ask(report.modules.filter(({ name }) => names.has(name)));
  };
  return (
    <Panel
      title="Orphans"
      hint={`Pages load these, and no bundle holds them. ${describeAdoption(report.build)}`}
    >
      <Table
        noun="orphans"
        rows={report.orphans}
        keyOf={(orphan) => [orphan.name, ...orphanKind(orphan)].join(' ')}
        textOf={({ pages }) => (pages.length > 20 ? '' : pages.join(' '))}
        empty="There is no orphan: bundles hold all that pages import."
        columns={[
          {
            head: 'Orphan',
            sortBy: ({ name }) => name,
            cell: (orphan) => (
              <>
                <Name text={orphan.name} onClick={() => askAbout(orphan)} />{' '}
                <span class="soft">{orphan.version}</span>{' '}
                {orphanKind(orphan).map((kind) => (
                  <Tag key={kind}>{kind}</Tag>
                ))}
                <small>{listSome(orphan.pages)}</small>
              </>
            ),
          },
          ...figures(report.orphans),
          {
            head: 'If adopted',
            kind: 'number',
            sortBy: ({ adoption }) => adoption?.saves ?? -Infinity,
            cell: (orphan) =>
              (orphan.adoption?.saves ?? 0) > 0 ? (
                <Tag tone="good">{adoptionOf(orphan)}</Tag>
              ) : (
                <span class={orphan.adoption ? '' : 'soft'}>{adoptionOf(orphan)}</span>
              ),
          },
          ...controls,
        ]}
      />
    </Panel>
  );
}

function figures(rows: EditableRow[]): Column<EditableRow>[] {
  return [
    gzipColumn(rows),
    countColumn('Pages', ({ pages }) => pages.length),
    countColumn('Hits', ({ hits }) => hits),
  ];
}

function useControls<Row extends EditableRow>(
  report: ViewProps['report'],
  defaultPlacementOf: (row: Row) => DefaultPlacement,
): Column<Row>[] {
  if (!useContext(EditorContext)) return [];
  return [
    {
      head: 'Sitewide',
      cell: (row) => <GroupControl row={row} report={report} {...defaultPlacementOf(row)} />,
    },
    { head: 'Minify', cell: (row) => <MinifyControl row={row} /> },
  ];
}
