/**
 * Chooses, among the copies of each package, those that the site is likeliest to ship.
 *
 * That a copy is for development does not rule it out: many sites list all their libraries under
 * `devDependencies`. It only loses to a copy of the same package that is nearer to the site.
 */
import { groupBy } from '../../../shared/maps';
import { isIn } from '../paths';
import type { InstalledCopy, Lock } from './types';

export interface SiteInLock {
  /** Those of its builds, from the folder of the lockfile. */
  folders: string[];
  /** For each package that a build has bundled, the names that lead to it. */
  routes: string[][];
}

export function shippedCopies(
  lock: Lock,
  { folders, routes }: SiteInLock,
): Map<string, InstalledCopy[]> {
  const workspacesWhere = (test: (folder: string) => boolean): InstalledCopy[] =>
    [...lock.workspaces].flatMap(([folder, copy]) => (test(folder) ? copy : []));
  const above = [...lock.workspaces.keys()].sort((a, b) => depthOf(b) - depthOf(a));
  const nearest = folders.map((site) => above.find((folder) => isIn(site, folder)));
  const ranked = [
    workspacesWhere((folder) => nearest.includes(folder)),
    workspacesWhere((folder) => folders.some((site) => isIn(site, folder))),
    workspacesWhere((folder) => folders.some((site) => isIn(folder, site))),
  ];
  const listed = new Set(levelsFrom([...lock.workspaces.values()].flatMap(directOf)).flat());
  const unlisted = lock.copies.filter((copy) => !listed.has(copy));
  const tops = topsAmong(unlisted);

  const likeliestFirst = [
    routes.flatMap((route) => follow(route, ranked.flat()) ?? []),
    ...ranked.map((workspaces) => [
      ...workspaces.flatMap(directOf),
      ...productionFrom(workspaces.flatMap(({ needs }) => [...needs.values()])),
    ]),
    productionFrom(tops),
    ...levelsFrom([...ranked.flat().flatMap(directOf), ...tops]),
    unlisted,
  ];
  const shipped = new Map<string, InstalledCopy[]>();
  for (const copies of likeliestFirst) {
    const named = copies
      .filter(({ version }) => version)
      .map((copy): [string, InstalledCopy] => [copy.name, copy]);
    for (const [name, all] of groupBy(named)) if (!shipped.has(name)) shipped.set(name, all);
  }
  return shipped;
}

const depthOf = (folder: string): number => (folder === '.' ? 0 : folder.length);

const directOf = ({ needs, devNeeds }: InstalledCopy): InstalledCopy[] => [
  ...needs.values(),
  ...devNeeds.values(),
];

/** `first`, then what those need, and so on. Each copy comes once. */
function levelsFrom(
  first: InstalledCopy[],
  accepts: (copy: InstalledCopy) => boolean = () => true,
): InstalledCopy[][] {
  const seen = new Set<InstalledCopy>();
  const levels: InstalledCopy[][] = [];
  for (let next = first; next.length > 0;) {
    const level = next.filter((copy) => accepts(copy) && !seen.has(copy) && seen.add(copy));
    levels.push(level);
    next = level.flatMap(({ needs }) => [...needs.values()]);
  }
  return levels;
}

const productionFrom = (first: InstalledCopy[]): InstalledCopy[] =>
  levelsFrom(first, ({ isDev }) => !isDev).flat();

/** With no list of the site's dependencies, they are those that no other package accounts for. */
function topsAmong(copies: InstalledCopy[]): InstalledCopy[] {
  const needed = new Set(copies.flatMap(({ needs }) => [...needs.values()]));
  return copies.filter((copy) =>
    copy.isNested === undefined ? !needed.has(copy) : !copy.isNested,
  );
}

function follow(
  [first = '', ...rest]: string[],
  workspaces: InstalledCopy[],
): InstalledCopy | undefined {
  const [start] = workspaces.flatMap(
    ({ needs, devNeeds }) => needs.get(first) ?? devNeeds.get(first) ?? [],
  );
  return rest.reduce((copy, name) => copy?.needs.get(name), start);
}
