import type { Plan } from '../plan/types';
import { pageThreshold } from '../plan/profile';
import type { Isolation, Obstacle, Site } from '../plan/site';
import type { Settings } from '../state/types';
import { describeChange, packageOf, type Comparison } from './changes';
import { count, formatSize, listSome, printable } from './words';

export interface BundleFile {
  bundle: string;
  file: string;
  bytes: number;
  gzipBytes?: number;
}

export interface Outcome extends Comparison {
  plan: Plan;
  files: BundleFile[];
}

export interface Log {
  /** For every build. */
  summary: string[];
  /** What a long list left out, for `stats: { logging: 'log' }`. */
  details: string[];
}

const OBSTACLES: Record<Obstacle, string> = {
  'not-script': 'not a script file',
  stylesheet: 'stylesheets stay with their pages',
  entry: 'an entry starts with it',
  'starts-worker': 'it starts a worker',
  'loads-chunks': 'it has an import(), and the output is ES modules',
  'weakly-referenced': 'code refers to it weakly',
  ambiguous: 'it is built twice, with the same loaders',
  broken: 'it does not build',
  'hidden-effects':
    "sharing it would run an import that some page drops today; runtimeChunk: 'single' removes the difference",
};

/** Nobody expects these in a script bundle, so they get a line only if a rule asked for them. */
const EXPECTED_OBSTACLES = new Set<Obstacle>(['not-script', 'stylesheet', 'entry']);

const ISOLATIONS: Record<Isolation, string> = {
  excluded: 'in excludeEntries',
  target: 'not loaded by a page',
  library: 'library output',
  'one-chunk': 'LimitChunkCountPlugin allows one chunk',
  'old-es-module': 'ES module output needs a runtimeChunk, or webpack 5.100, to load a bundle',
  worker: 'looks like a worker; if it is a page, name it in "pages"',
  'fixed-name': 'has a file name with no hash; if it is a page, name it in "pages"',
  'needed-by-self-contained': 'a self-contained entry depends on it',
};

const LIST_LIMIT = 4;

/** What the log says of things other than the bundles. */
export const notes = {
  saved: (file: string) => `Saved ${file}. Commit it.`,
  firstOfItsName: (build: string, others: string[]) =>
    `Nothing was learned yet for the build "${printable(build)}". If it is ${listSome(others)} renamed, delete that record from the state.`,
  stateIsBehind: (file: string) =>
    `The bundles differ from ${file}. Build once in learn mode and commit it, or later edits may change them again.`,
  staleManifest: (file: string) =>
    `The plugin is off, so ${file} is from an earlier build and lists that build's files. Do not serve pages from it.`,
};

export function describeBuild(outcome: Outcome): Log {
  const { site, plan, files, before, now } = outcome;
  const summary = files.map((file) => bundleLine(file, outcome));
  const emitted = new Set(files.map(({ bundle }) => bundle));
  for (const name of before?.fingerprints?.bundles.keys() ?? before?.record.bundles.keys() ?? []) {
    if (!emitted.has(name))
      summary.push(`${name} is gone: nothing that pages load belongs in it now`);
  }
  if (summary.length === 0) summary.push(`No bundles: ${whyNone(site, now.record.settings)}`);

  for (const index of site.idleRules) summary.push(`rules[${index}] matches no module`);

  const details: string[] = [];
  const addList = (line: (names: string) => string, names: string[]): void => {
    summary.push(line(listSome(names, LIST_LIMIT)));
    if (names.length > LIST_LIMIT)
      details.push(...names.sort().map((each) => line(printable(each))));
  };
  const leftOut = [...plan.leftOut]
    .filter(([{ mark }, obstacle]) => mark.group || !EXPECTED_OBSTACLES.has(obstacle))
    .map(([{ key }, obstacle]): [Obstacle, string] => [obstacle, key]);
  for (const [obstacle, keys] of groupBy(leftOut)) {
    addList((names) => `Left out ${names}: ${OBSTACLES[obstacle]}`, keys);
  }
  const isolated = site.entries.flatMap(({ name, selfContained }): [Isolation, string][] =>
    selfContained ? [[selfContained, name]] : [],
  );
  for (const [isolation, entries] of groupBy(isolated)) {
    addList((names) => `Self-contained: ${names} (${ISOLATIONS[isolation]})`, entries);
  }
  return { summary, details };
}

function bundleLine({ bundle, file, bytes, gzipBytes }: BundleFile, outcome: Outcome): string {
  const { now } = outcome;
  const keys = [...(now.record.bundles.get(bundle)?.modules ?? [])];
  const labels = keys.map((key) => packageOf(key, now.record));
  const packages = new Set(labels.filter((label) => label !== undefined)).size;
  const own = labels.filter((label) => label === undefined).length;
  return [
    printable(file),
    formatSize(bytes) + (gzipBytes === undefined ? '' : ` (${formatSize(gzipBytes)} gzip)`),
    [packages && count(packages, 'package'), own && count(own, 'module')]
      .filter(Boolean)
      .join(', '),
    describeChange(bundle, outcome),
  ].join('  ');
}

function whyNone({ pages }: Site, { profile, minPages }: Settings): string {
  if (pages.length === 0) return 'every entry is self-contained, or part of every page';
  const needed = pageThreshold(minPages, pages.length);
  if (profile === 'shared' && pages.length < needed) {
    return `the site has ${count(pages.length, 'page')} and minPages is ${minPages}; profile: 'all' bundles every library`;
  }
  return 'nothing qualifies';
}

function groupBy<Key>(pairs: [Key, string][]): Map<Key, string[]> {
  const valuesByKey = new Map<Key, string[]>();
  for (const [key, value] of pairs) {
    if (!valuesByKey.get(key)?.push(value)) valuesByKey.set(key, [value]);
  }
  return valuesByKey;
}
