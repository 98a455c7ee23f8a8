/**
 * Decides which entries each URL group loads.
 *
 * A request for an entry's file names its page as the referrer, but only visitors with a cold cache
 * make one. So a path may show only some of its entries, or none. Paths that differ in an id, or
 * that share a folder, fill in for each other where those that show anything agree.
 */
import { groupBy } from '../../shared/maps';
import type { KnownEntry, SiteEntries } from './site-entries';
import type { UrlGroup } from './url-groups';
import { folderOf, withoutIds } from './urls';

/** An entry that is asked for this much less than a path's likeliest one is ignored, as a prefetch is. */
const RARE_SHARE = 1 / 50;
const AGREEMENT = 0.9;
/** From this many siblings on, they are taken for one template even if some show fewer entries. */
const MANY_SIBLINGS = 5;

export type Unplaced = 'noReferrer' | 'noPage' | 'originOnly' | 'tooManyUrls';

export interface MatchedEntries {
  entries: KnownEntry[];
  pages: string[];
}

/** Returns a function that finds the entries of one of `urlGroups`. `viewsOf` gives a group's views in all logs. */
export function entryMatcher(
  urlGroups: UrlGroup[],
  siteEntries: SiteEntries,
  viewsOf: (urlGroup: UrlGroup) => number,
): (urlGroup: UrlGroup) => MatchedEntries | Unplaced {
  const matchesByKey = new Map<string, MatchedEntries>();
  const complete = (entries: KnownEntry[]): MatchedEntries => {
    const key = keyOf(entries);
    if (!matchesByKey.has(key)) matchesByKey.set(key, siteEntries.complete(entries));
    return matchesByKey.get(key) as MatchedEntries;
  };

  const shownByUrlGroup = new Map(
    urlGroups.flatMap((urlGroup) =>
      urlGroup.referrals ? [[urlGroup, shownBy(urlGroup.referrals)]] : [],
    ),
  );
  const root = urlGroups.find(({ path }) => path === '/');
  const isOriginOnly =
    root &&
    complete(shownByUrlGroup.get(root) ?? []).pages.length > 1 &&
    takesAllReferrals(root, urlGroups, viewsOf);
  if (isOriginOnly) shownByUrlGroup.delete(root);

  const shownByPattern = groupBy(
    [...shownByUrlGroup].flatMap(([{ path }, shown]) =>
      patternsOf(path).map((pattern): [string, KnownEntry[]] => [pattern, shown]),
    ),
  );
  const agreedByPattern = new Map(
    [...shownByPattern].map(([pattern, all]) => [pattern, agreedBy(all)]),
  );

  return (urlGroup) => {
    let entries = urlGroup.entries ?? shownByUrlGroup.get(urlGroup);
    for (const pattern of urlGroup.entries ? [] : patternsOf(urlGroup.path)) {
      const [agreed, siblings] = [
        agreedByPattern.get(pattern),
        shownByPattern.get(pattern)?.length ?? 0,
      ];
      const isEnough = siblings >= (entries ? MANY_SIBLINGS : pattern.endsWith('*') ? 2 : 1);
      if (agreed && isEnough && isWithin(entries ?? [], agreed)) entries = agreed;
      if (siblings > 0) break;
    }
    if (!entries) return isOriginOnly ? 'originOnly' : 'noReferrer';
    const match = complete(entries);
    return match.pages.length > 0 || urlGroup.entries ? match : 'noPage';
  };
}

const keyOf = (entries: KnownEntry[]): string =>
  entries
    .map(({ build, name }) => `${build}\n${name}`)
    .sort()
    .join('\n');

const isWithin = (some: KnownEntry[], all: KnownEntry[]): boolean =>
  some.every((each) => all.includes(each));

/** The top level has a site's unlike pages side by side. */
const patternsOf = (path: string): string[] =>
  [withoutIds(path), folderOf(path)].filter((pattern, index) =>
    index === 0 ? pattern !== path : pattern !== '/*',
  );

function shownBy(referrals: Map<KnownEntry, number>): KnownEntry[] {
  const most = Math.max(...referrals.values());
  return [...referrals].flatMap(([entry, times]) => (times >= most * RARE_SHARE ? entry : []));
}

/** The most entries that siblings show, if nearly all show those or some of them. */
function agreedBy(all: KnownEntry[][]): KnownEntry[] | undefined {
  const groups = [
    ...groupBy(all.map((shown): [string, KnownEntry[]] => [keyOf(shown), shown])).values(),
  ];
  const usual = groups.flatMap((group) =>
    group.length >= all.length * RARE_SHARE ? group.slice(0, 1) : [],
  );
  const [fullest] = usual.sort((a, b) => b.length - a.length);
  const agreeing = all.filter((shown) => fullest && isWithin(shown, fullest));
  return agreeing.length >= all.length * AGREEMENT ? fullest : undefined;
}

/** By default a browser tells another origin only the page's origin, which reads as the path `/`. */
function takesAllReferrals(
  root: UrlGroup,
  urlGroups: UrlGroup[],
  viewsOf: (urlGroup: UrlGroup) => number,
): boolean {
  const shareOfRoot = (amountOf: (urlGroup: UrlGroup) => number): number =>
    amountOf(root) / urlGroups.reduce((sum, urlGroup) => sum + amountOf(urlGroup), 0);
  const referralsOf = ({ referrals }: UrlGroup): number =>
    [...(referrals?.values() ?? [])].reduce((a, b) => a + b, 0);
  return shareOfRoot(referralsOf) > AGREEMENT && shareOfRoot(viewsOf) < AGREEMENT;
}
