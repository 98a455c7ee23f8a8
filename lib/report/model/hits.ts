/** Counts page views, from the state's traffic and from what `collect()` has counted since. */
import type { Page, SiteGraph } from '../../plan/graph';
import { byName, entryBitsOf, withDependencies } from '../../plan/pages';
import { PluginError } from '../../shared/errors';
import { addTo } from '../../shared/maps';
import { BROWSING, type PageViews, type State } from '../../state/types';
import { HitsFolder, type Hits } from '../../usage/hits/folder';
import type { BuildStats } from '../stats';

export interface Reach {
  pages: string[];
  hits: number;
}

/** The hits that `collect()` has counted. `fault` is the error message if they cannot be read. */
export function readBrowsed({ build, options }: BuildStats): { browsed: Hits[]; fault?: string } {
  try {
    const all = new HitsFolder(options.storeDir).readHits().values();
    return { browsed: [...all].filter((page) => page.build === build) };
  } catch (error) {
    if (!(error instanceof PluginError)) throw error;
    return { browsed: [], fault: error.message };
  }
}

export class PageViewCounts {
  readonly total: number;
  /** In the order of the pages. A URL that loads the entries of two pages counts for both. */
  readonly ofPages: number[];
  readonly sharesOfPages: number[];
  private readonly counts: [entries: bigint, views: number][];
  private readonly masksByPage: Map<Page, bigint>;
  private readonly reachesByEntries = new Map<string, Reach>();

  constructor(
    site: SiteGraph,
    { build, options }: BuildStats,
    { traffic }: State,
    private readonly browsed: Hits[] = [],
  ) {
    // `learn --browsed` has put an earlier count of the same hits in the state.
    const learned = [...traffic.sources].flatMap(([name, { views }]): PageViews[] =>
      name === BROWSING && this.browsed.length > 0 ? [] : views,
    );
    const entriesByName = byName(site.entries);
    const viewsByEntries = new Map<string, number>();
    for (const page of [...learned, ...this.browsed]) {
      if (page.build !== build || !page.entries.some((name) => entriesByName.has(name))) continue;
      const loaded = withDependencies([...options.everyPage, ...page.entries], entriesByName);
      addTo(viewsByEntries, entryBitsOf(loaded, site).toString(), page.views);
    }
    this.counts = [...viewsByEntries].map(([entries, views]) => [BigInt(entries), views]);
    this.total = this.where(() => true);
    this.masksByPage = new Map(site.pages.map((page) => [page, entryBitsOf(page.entries, site)]));
    this.ofPages = [...this.masksByPage.values()].map((mask) =>
      this.where((entries) => (entries & mask) === mask),
    );
    // Add one view to each page, so that pages with no views get equal shares.
    const all = this.ofPages.reduce((sum, views) => sum + views + 1, 0);
    this.sharesOfPages = this.ofPages.map((views) => (views + 1) / all);
  }

  /** `startedBy` has a bit for each entry. */
  reachOf(startedBy: bigint): Reach {
    const key = startedBy.toString(32);
    const reach = this.reachesByEntries.get(key) ?? {
      pages: [...this.masksByPage].flatMap(([{ name }, mask]) => (mask & startedBy ? name : [])),
      hits: this.where((entries) => (entries & startedBy) !== 0n),
    };
    this.reachesByEntries.set(key, reach);
    return reach;
  }

  /** A lower bound on the views that loaded any of these lazy chunks. */
  ofChunks(labels: string[]): number {
    return this.browsed.reduce(
      (sum, { chunks }) => sum + Math.max(0, ...labels.map((label) => chunks.get(label) ?? 0)),
      0,
    );
  }

  private where(isCounted: (entries: bigint) => boolean): number {
    return this.counts.reduce((sum, [entries, views]) => sum + (isCounted(entries) ? views : 0), 0);
  }
}
