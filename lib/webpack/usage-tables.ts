import type { Compilation, Module } from 'webpack';
import { exportsOf } from './internals';

type Table = Map<string, number>;
interface Holder {
  _usedInRuntime?: Table;
}

/** Fewer runtimes make no table worth the search. */
const LEAST_SIZE = 16;

/**
 * webpack keeps a table for each export, with its use in each runtime. Pinning fills thousands of
 * them alike: 80 MB at 500 entries. Call this once usage is settled, and equal ones become one.
 */
export function shareUsageTables(compilation: Compilation, modules: Module[]): void {
  const holders = [...exportsOf(modules, compilation)] as unknown as (Holder | undefined)[];
  for (const module of modules) {
    const { otherExportsInfo, _sideEffectsOnlyInfo } = compilation.moduleGraph.getExportsInfo(
      module,
    ) as unknown as Record<string, Holder | undefined>;
    holders.push(otherExportsInfo, _sideEffectsOnlyInfo);
  }

  const tablesByKind = new Map<string, Table>();
  for (const holder of holders) {
    const table = holder?._usedInRuntime;
    if (!holder || !(table instanceof Map) || table.size < LEAST_SIZE) continue;
    const kind = `${table.size} ${[...new Set(table.values())].join()}`;
    const known = tablesByKind.get(kind);
    if (!known) tablesByKind.set(kind, table);
    else if (areEqual(table, known)) holder._usedInRuntime = known;
  }
}

function areEqual(table: Table, other: Table): boolean {
  for (const [runtime, use] of table) if (other.get(runtime) !== use) return false;
  return true;
}
