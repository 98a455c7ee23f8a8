/**
 * webpack keeps a table for each export, with its use in each runtime. Pinning in all runtimes would
 * fill thousands of them alike: 175 MB at 500 entries. So usage is flagged in one made-up runtime,
 * and then given to the real ones, in tables that are shared where they are equal.
 */
import type { Compilation } from 'webpack';
import type { ExportsInfo } from '../types';

export const MADE_UP_RUNTIME = 'core-library: every page';

/** The uses are ordered: a higher one includes a lower. */
type UsageTable = Map<string, number>;

interface Holder {
  _usedInRuntime?: UsageTable;
}

/** Nothing may change a use afterwards, except by flagging the same again. */
export function spreadUsage(compilation: Compilation, runtimes: ReadonlySet<string>): void {
  const tablesByUse = new Map<number, UsageTable>();
  const evenTable = (use: number): UsageTable => {
    const table = tablesByUse.get(use) ?? new Map([...runtimes].map((runtime) => [runtime, use]));
    tablesByUse.set(use, table);
    return table;
  };

  for (const holder of holdersIn(compilation)) {
    const table = holder._usedInRuntime;
    const pinned = table?.get(MADE_UP_RUNTIME);
    if (!table || pinned === undefined) continue;
    table.delete(MADE_UP_RUNTIME);
    const others = [...table].filter(([runtime, use]) => use > pinned || !runtimes.has(runtime));
    const spread =
      others.length === 0 ? evenTable(pinned) : new Map([...evenTable(pinned), ...others]);
    holder._usedInRuntime = spread.size > 0 ? spread : undefined;
  }
}

function* holdersIn(compilation: Compilation): Generator<Holder> {
  const { modules, moduleGraph } = compilation;
  const all = new Set([...modules].map((module) => moduleGraph.getExportsInfo(module)));
  for (const exportsInfo of all) {
    yield* unnamedHoldersIn(exportsInfo);
    for (const info of exportsInfo.ownedExports) {
      yield info as unknown as Holder;
      if (info.exportsInfo) all.add(info.exportsInfo);
    }
  }
}

/** Tries the tables on a module of its own. */
export function knowsUsageTables({ compiler: { webpack } }: Compilation): boolean {
  const exportsInfo = new webpack.ModuleGraph().getExportsInfo(
    new webpack.Module('javascript/auto'),
  );
  const named = exportsInfo.getExportInfo('name');
  exportsInfo.setHasUseInfo();
  exportsInfo.setUsedInUnknownWay(MADE_UP_RUNTIME);
  exportsInfo.setUsedForSideEffectsOnly(MADE_UP_RUNTIME);
  return [named as unknown as Holder, ...unnamedHoldersIn(exportsInfo)].every(
    (holder) => typeof holder._usedInRuntime?.get(MADE_UP_RUNTIME) === 'number',
  );
}

function unnamedHoldersIn(exportsInfo: ExportsInfo): Holder[] {
  const own = exportsInfo as unknown as Record<
    '_otherExportsInfo' | '_sideEffectsOnlyInfo',
    Holder
  >;
  return [own._otherExportsInfo, own._sideEffectsOnlyInfo];
}
