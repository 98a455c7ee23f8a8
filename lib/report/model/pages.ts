/** What each page downloads. */
import type { BuildStats, PreviousBuild } from '../stats';
import type { Views } from './hits';
import type { FileStats, PageLoad, PageRow } from './types';

export function pageRows(
  facts: BuildStats,
  views: Views,
  baseline: PreviousBuild | undefined,
): PageRow[] {
  const fileAt = (position: number): FileStats => facts.files[position] as FileStats;
  const { ofPages: hits, sharesOfPages: shares } = views;
  const sharesByFile = facts.files.map(() => 0);
  facts.pages.forEach(({ files }, page) => {
    for (const [position] of files) sharesByFile[position]! += shares[page]!;
  });
  const held = new Set(baseline?.files.map(({ name, hash }) => `${hash} ${name}`));
  const heldHashes = new Set(baseline?.files.map(({ hash }) => hash));
  const earlier = new Map(baseline?.pages.map(({ name, first }) => [name, first]));
  const isHeld = ({ name, hash }: FileStats): boolean => held.has(`${hash} ${name}`);
  const patchedSize = ({ gzipBytes, patches = {} }: FileStats): number =>
    Math.min(
      gzipBytes,
      ...Object.entries(patches).flatMap(([from, size]) => (heldHashes.has(from) ? size : [])),
    );

  return facts.pages.map(({ name, entries, files }, page) => {
    /** `chanceOf` is that of a file's being downloaded. */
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
    const fetched = files.map(([at]) => fileAt(at)).filter((file) => !isHeld(file));
    return {
      build: facts.build,
      name,
      entries,
      hits: hits[page]!,
      files: files.map(([at]) => fileAt(at).name),
      first: loadOf(() => 1),
      following: loadOf((at) =>
        facts.pages.length > 1 ? Math.max(0, 1 - sharesByFile[at]!) / (1 - own) : 0,
      ),
      afterDeploy: baseline
        ? {
            ...loadOf((at) => Number(!isHeld(fileAt(at)))),
            patchedBytes: fetched.reduce((sum, file) => sum + patchedSize(file), 0),
          }
        : null,
      previous: earlier.get(name) ?? null,
    };
  });
}
