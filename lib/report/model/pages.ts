/** What each page downloads. */
import type { BuildStats, PreviousBuild } from '../stats';
import type { PageViewCounts } from './hits';
import type { FileStats, PageLoad, PageRow } from './types';

export function pageRows(
  stats: BuildStats,
  views: PageViewCounts,
  previousBuild: PreviousBuild | undefined,
): PageRow[] {
  const fileAt = (position: number): FileStats => stats.files[position] as FileStats;
  const { ofPages: hits, sharesOfPages: shares } = views;
  const sharesByFile = stats.files.map(() => 0);
  stats.pages.forEach(({ files }, page) => {
    for (const [position] of files) sharesByFile[position]! += shares[page]!;
  });
  const cached = new Set(previousBuild?.files.map(({ name, hash }) => `${hash} ${name}`));
  const cachedHashes = new Set(previousBuild?.files.map(({ hash }) => hash));
  const previousLoads = new Map(previousBuild?.pages.map(({ name, first }) => [name, first]));
  const isCached = ({ name, hash }: FileStats): boolean => cached.has(`${hash} ${name}`);
  const patchedSize = ({ gzipBytes, patches = {} }: FileStats): number =>
    Math.min(
      gzipBytes,
      ...Object.entries(patches).flatMap(([from, size]) => (cachedHashes.has(from) ? size : [])),
    );

  return stats.pages.map(({ name, entries, files }, page) => {
    /** `chanceOf` gives the probability that the visitor has to download a file. */
    const loadOf = (chanceOf: (position: number) => number): PageLoad => {
      const sum = (amountOf: (file: FileStats, unused: number) => number): number =>
        files.reduce((all, [at, unused]) => all + chanceOf(at) * amountOf(fileAt(at), unused), 0);
      return {
        gzipBytes: Math.round(sum(({ gzipBytes }) => gzipBytes)),
        requests: Number(sum(() => 1).toFixed(2)),
        unusedBytes: Math.round(sum((_file, unused) => unused)),
      };
    };
    const own = shares[page]!;
    const fetched = files.map(([at]) => fileAt(at)).filter((file) => !isCached(file));
    return {
      build: stats.build,
      name,
      entries,
      hits: hits[page]!,
      files: files.map(([at]) => fileAt(at).name),
      first: loadOf(() => 1),
      following: loadOf((at) =>
        stats.pages.length > 1 ? Math.max(0, 1 - sharesByFile[at]!) / (1 - own) : 0,
      ),
      afterDeploy: previousBuild
        ? {
            ...loadOf((at) => Number(!isCached(fileAt(at)))),
            patchedBytes: fetched.reduce((sum, file) => sum + patchedSize(file), 0),
          }
        : null,
      previous: previousLoads.get(name) ?? null,
    };
  });
}
