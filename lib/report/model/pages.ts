/** What each page downloads. */
import type { Baseline, Facts } from '../facts';
import type { FileFacts, PageLoad, PageRow } from './types';

/** `hits` has each page's views, in their order. */
export function pageRows(facts: Facts, hits: number[], baseline: Baseline | undefined): PageRow[] {
  const fileAt = (position: number): FileFacts => facts.files[position] as FileFacts;
  // One more for each, so that pages with no views are visited alike.
  const weights = hits.map((views) => views + 1);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const weightsByFile = facts.files.map(() => 0);
  facts.pages.forEach(({ files }, page) => {
    for (const [position] of files) weightsByFile[position]! += weights[page]!;
  });
  const held = new Set(baseline?.files.map(({ name, hash }) => `${hash} ${name}`));
  const heldHashes = new Set(baseline?.files.map(({ hash }) => hash));
  const earlier = new Map(baseline?.pages.map(({ name, first }) => [name, first]));
  const isHeld = ({ name, hash }: FileFacts): boolean => held.has(`${hash} ${name}`);
  const patchedSize = ({ gzipBytes, patches = {} }: FileFacts): number =>
    Math.min(
      gzipBytes,
      ...Object.entries(patches).flatMap(([from, size]) => (heldHashes.has(from) ? size : [])),
    );

  return facts.pages.map(({ name, entries, files }, page) => {
    /** `chanceOf` is that of a file's being downloaded. */
    const loadOf = (chanceOf: (position: number) => number): PageLoad => {
      const sum = (amountOf: (file: FileFacts, unused: number) => number): number =>
        files.reduce((all, [at, unused]) => all + chanceOf(at) * amountOf(fileAt(at), unused), 0);
      return {
        gzipBytes: Math.round(sum(({ gzipBytes }) => gzipBytes)),
        requests: Number(sum(() => 1).toFixed(2)),
        unusedBytes: Math.round(sum((_file, unused) => unused)),
      };
    };
    const own = weights[page]!;
    const fetched = files.map(([at]) => fileAt(at)).filter((file) => !isHeld(file));
    return {
      build: facts.build,
      name,
      entries,
      hits: hits[page]!,
      files: files.map(([at]) => fileAt(at).name),
      first: loadOf(() => 1),
      following: loadOf((at) => (total > own ? 1 - (weightsByFile[at]! - own) / (total - own) : 0)),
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
