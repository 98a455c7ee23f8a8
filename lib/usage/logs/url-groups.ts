/** The things that views are counted for: paths, folders with too many paths, and routes. */
import { addTo } from '../../shared/maps';
import type { KnownEntry } from './site-entries';
import { detached, folderOf } from './urls';

/** Past these, further paths are counted with their folder, and then not at all. */
const [PER_FOLDER, AT_ROOT, PATHS, MAX_GROUPS] = [2000, 20_000, 100_000, 120_000];

export interface UrlGroup {
  /** Its position in `all`. */
  id: number;
  /** Ends in `/*` for a folder. */
  path: string;
  /** Given for a route. */
  entries?: KnownEntry[];
  /** How often each entry's file was asked for with this path as the referrer. */
  referrals?: Map<KnownEntry, number>;
}

export class UrlGroups {
  readonly all: UrlGroup[] = [];
  private readonly groupsByKey = new Map<string | KnownEntry[], UrlGroup>();
  private readonly sizesByFolder = new Map<string, number>();

  ofRoute(entries: KnownEntry[]): UrlGroup {
    return this.groupsByKey.get(entries) ?? this.add(entries, { path: '', entries });
  }

  /** Nothing once there is no room. */
  ofPath(path: string): UrlGroup | undefined {
    const known = this.groupsByKey.get(path);
    if (known) return known;
    const folder = folderOf(path);
    const size = this.sizesByFolder.get(folder) ?? 0;
    const hasRoom = size < (folder === '/*' ? AT_ROOT : PER_FOLDER) && this.all.length < PATHS;
    if (hasRoom) addTo(this.sizesByFolder, size > 0 ? folder : detached(folder));
    const shared = hasRoom ? undefined : this.groupsByKey.get(folder);
    if (shared || this.all.length >= MAX_GROUPS) return shared;
    const key = detached(hasRoom ? path : folder);
    return this.add(key, { path: key });
  }

  /** A folder's paths may be unlike pages, so what they refer to says nothing. */
  refer(path: string, entry: KnownEntry, times = 1): void {
    const urlGroup = this.ofPath(path);
    if (urlGroup?.path === path)
      addTo((urlGroup.referrals ??= new Map<KnownEntry, number>()), entry, times);
  }

  private add(key: string | KnownEntry[], fields: Omit<UrlGroup, 'id'>): UrlGroup {
    const urlGroup = { id: this.all.length, ...fields };
    this.all.push(urlGroup);
    this.groupsByKey.set(key, urlGroup);
    return urlGroup;
  }
}
