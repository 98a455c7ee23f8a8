import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { ModuleRow } from '../../model/types';
import { BundleName, Name, Panel } from '../parts/bits';
import { countColumn, gzipColumn, RAW_COLUMN } from '../parts/columns';
import { Table } from '../parts/table';
import { locationOf } from './tree';
import type { ViewProps } from './view';

export function Modules({ report, ask }: ViewProps): VNode {
  const rows = useMemo(
    () => report.modules.toSorted((a, b) => b.gzipBytes - a.gzipBytes),
    [report],
  );
  return (
    <Panel
      title="Modules"
      hint="A module's size is an estimate of its share of its file. Press a name for the reason and the import chain."
    >
      <Table<ModuleRow>
        noun="modules"
        rows={rows}
        keyOf={({ name }) => name}
        textOf={locationOf}
        empty="This build has no module."
        columns={[
          {
            head: 'Module',
            sortBy: ({ name }) => name,
            cell: (row) => <Name text={row.name} onClick={() => ask([row])} />,
          },
          gzipColumn(rows),
          RAW_COLUMN,
          countColumn('Pages', ({ pageCount }) => pageCount),
          countColumn('Copies', ({ copies }) => copies),
          {
            head: 'Where',
            sortBy: locationOf,
            cell: (row) =>
              row.bundle ? (
                <BundleName report={report} name={row.bundle} />
              ) : (
                <span class="soft">{locationOf(row)}</span>
              ),
          },
        ]}
      />
    </Panel>
  );
}
