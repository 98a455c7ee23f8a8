/** What moving stylesheets into a bundle would save, by the cost model that plans the scripts. */
import type { FileCosts } from '../../plan/adaptive/file-costs';
import { OWN_RATE } from '../../plan/adaptive/rates';
import { addTo, groupBy } from '../../shared/maps';
import type { BuildStats, ModuleStats } from '../stats';

export class SheetCosts {
  private readonly pagesByFile: Map<number, number[]>;
  private readonly sheetCounts = new Map<number, number>();

  /** `shares` has each page's share of the views. */
  constructor(
    private readonly stats: BuildStats,
    private readonly fileCosts: FileCosts,
    private readonly shares: number[],
  ) {
    this.pagesByFile = groupBy(
      stats.pages.flatMap(({ files }, page) =>
        files.map(([file]): [number, number] => [file, page]),
      ),
    );
    for (const file of stats.modules.flatMap(({ files = [] }) => files))
      addTo(this.sheetCounts, file);
  }

  /** In bytes per visit, and negative for a cost. Undefined if the sheets cannot be moved. */
  gainOfAdopting(sheets: ModuleStats[], bundle: string): number | undefined {
    if (sheets.length === 0) return undefined;
    const { stats, pagesByFile } = this;
    const bytesOf = (some: ModuleStats[]): number =>
      some.reduce((sum, each) => sum + each.gzipBytes, 0);
    const sizeOf = (file: number): number => stats.files[file]?.gzipBytes ?? 0;
    const leaving = groupBy(
      sheets.flatMap((sheet) =>
        (sheet.files ?? []).map((file): [number, ModuleStats] => [file, sheet]),
      ),
    );
    let gain = 0;
    for (const [file, some] of leaving) {
      const pages = pagesByFile.get(file) ?? [];
      const isEmptied = some.length === this.sheetCounts.get(file);
      gain +=
        this.costOf(pages, sizeOf(file)) -
        (isEmptied ? 0 : this.costOf(pages, sizeOf(file) - bytesOf(some)));
    }

    const name = stats.bundles.find((each) => each.name === bundle)?.file;
    const target = stats.files.findIndex((file) => file.name === name);
    const pages = pagesByFile.get(target) ?? [];
    const linking = new Set([...leaving.keys()].flatMap((file) => pagesByFile.get(file) ?? []));
    const joined = new Set([...pages, ...linking]);
    // The move is safe only if the same pages link both these sheets and the bundle.
    const isSafe = target < 0 || (joined.size === linking.size && joined.size === pages.length);
    if (stats.options.css === 'safe' && !isSafe) return undefined;
    return (
      gain +
      this.costOf(pages, sizeOf(target)) -
      this.costOf([...joined], sizeOf(target) + bytesOf(sheets))
    );
  }

  private costOf(pages: number[], bytes: number): number {
    const share = pages.reduce((sum, page) => sum + (this.shares[page] ?? 0), 0);
    return this.fileCosts.ofFile(this.fileCosts.needed(share), bytes, OWN_RATE);
  }
}
