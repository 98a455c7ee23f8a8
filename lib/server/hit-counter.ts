/** Turns beacons into hits, and saves them a batch at a time. */
import { describeCause } from '../shared/errors';
import { addTo } from '../shared/maps';
import { hitsKey, type Hits, type HitsFolder } from '../usage/hits/folder';

const DELAY_IN_MS = 250;
/** A beacon for a view that is older than this many others counts as a new view. */
const OPEN_VIEWS = 10_000;
/** Past this many, a further path is counted without its name. */
const PATHS = 5000;
const UNNAMED = '*';
/** And past this many lines, a further set of entries is not counted. */
const LINES = 10_000;

export type PageView = Omit<Hits, 'views' | 'chunks'> & { chunks: string[] };

export class HitCounter {
  private readonly viewsById = new Map<string, PageView>();
  private changes = new Map<string, Hits>();
  private lastWarning?: string;

  constructor(private readonly folder: HitsFolder) {}

  /** Replaces what was counted for the same view before. */
  count(id: string, view: PageView): void {
    const earlier = this.viewsById.get(id);
    const sizeOf = ({ entries, chunks }: PageView): number => entries.length + chunks.length;
    // Beacons may overtake each other.
    if (earlier && sizeOf(earlier) >= sizeOf(view)) return;
    if (this.changes.size === 0) setTimeout(() => this.save(), DELAY_IN_MS);
    for (const [each, views] of earlier
      ? ([
          [earlier, -1],
          [view, 1],
        ] as const)
      : ([[view, 1]] as const)) {
      add(this.changes, {
        ...each,
        views,
        chunks: new Map(each.chunks.map((chunk) => [chunk, views])),
      });
    }
    this.viewsById.set(id, view);
    const [oldest = ''] = this.viewsById.keys();
    if (this.viewsById.size > OPEN_VIEWS) this.viewsById.delete(oldest);
  }

  private save(): void {
    const { changes } = this;
    this.changes = new Map();
    try {
      this.folder.updateHits((hits) => {
        for (const [key, change] of changes) {
          const named = hits.has(key) || hits.size < PATHS ? change : { ...change, path: UNNAMED };
          if (hits.size < LINES || hits.has(hitsKey(named))) add(hits, named);
        }
        for (const [key, { views, chunks }] of hits) {
          if (views <= 0) hits.delete(key);
          for (const [chunk, amount] of chunks) if (amount <= 0) chunks.delete(chunk);
        }
      });
      this.lastWarning = undefined;
    } catch (error) {
      const warning = describeCause(error).replace(/\.\d+-\w+\.tmp/g, '');
      if (warning !== this.lastWarning) process.emitWarning(warning);
      this.lastWarning = warning;
    }
  }
}

function add(all: Map<string, Hits>, { views, chunks, ...page }: Hits): void {
  const key = hitsKey(page);
  const hits = all.get(key) ?? {
    ...page,
    entries: page.entries.toSorted(),
    views: 0,
    chunks: new Map<string, number>(),
  };
  all.set(key, hits);
  hits.views += views;
  for (const [chunk, amount] of chunks) addTo(hits.chunks, chunk, amount);
}
