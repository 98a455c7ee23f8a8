/**
 * For each export, webpack keeps a table of its usage in each runtime. Pinning in every runtime
 * would fill thousands of equal tables: 175 MB at 500 entries. So usage is flagged in one synthetic
 * runtime, and then copied to the real runtimes, with equal tables shared.
 */
import type { Compilation } from 'webpack';
import type { ExportsInfo } from '../types';

export const SYNTHETIC_RUNTIME = 'core-library: every page';

/** A `UsageState` by runtime. A higher state includes the lower ones. */
type UsageTable = Map<string, number>;

interface UsageHolder {
  _usedInRuntime?: UsageTable;
}

/**
 * Copies the synthetic runtime's usage to `runtimes`. The tables are shared afterwards, so no usage
 * may change any more.
 */
export function spreadUsage(compilation: Compilation, runtimes: ReadonlySet<string>): void {
  const tablesByUse = new Map<number, UsageTable>();
  const uniformTable = (use: number): UsageTable => {
    const table = tablesByUse.get(use) ?? new Map([...runtimes].map((runtime) => [runtime, use]));
    tablesByUse.set(use, table);
    return table;
  };

  for (const holder of holdersIn(compilation)) {
    const table = holder._usedInRuntime;
    const pinned = table?.get(SYNTHETIC_RUNTIME);
    if (!table || pinned === undefined) continue;
    table.delete(SYNTHETIC_RUNTIME);
    const others = [...table].filter(([runtime, use]) => use > pinned || !runtimes.has(runtime));
    const spread =
      others.length === 0 ? uniformTable(pinned) : new Map([...uniformTable(pinned), ...others]);
    holder._usedInRuntime = spread.size > 0 ? spread : undefined;
  }
}

function* holdersIn(compilation: Compilation): Generator<UsageHolder> {
  const { modules, moduleGraph } = compilation;
  const all = new Set([...modules].map((module) => moduleGraph.getExportsInfo(module)));
  for (const exportsInfo of all) {
    yield* unnamedHoldersIn(exportsInfo);
    for (const info of exportsInfo.ownedExports) {
      yield info as unknown as UsageHolder;
      if (info.exportsInfo) all.add(info.exportsInfo);
    }
  }
}

/** Checks the private fields on a throwaway module. */
export function probeUsageTables({ compiler: { webpack } }: Compilation): boolean {
  const exportsInfo = new webpack.ModuleGraph().getExportsInfo(
    new webpack.Module('javascript/auto'),
  );
  const named = exportsInfo.getExportInfo('name');
  exportsInfo.setHasUseInfo();
  exportsInfo.setUsedInUnknownWay(SYNTHETIC_RUNTIME);
  exportsInfo.setUsedForSideEffectsOnly(SYNTHETIC_RUNTIME);
  return [named as unknown as UsageHolder, ...unnamedHoldersIn(exportsInfo)].every(
    (holder) => typeof holder._usedInRuntime?.get(SYNTHETIC_RUNTIME) === 'number',
  );
}

function unnamedHoldersIn(exportsInfo: ExportsInfo): UsageHolder[] {
  const own = exportsInfo as unknown as Record<
    '_otherExportsInfo' | '_sideEffectsOnlyInfo',
    UsageHolder
  >;
  return [own._otherExportsInfo, own._sideEffectsOnlyInfo];
}
