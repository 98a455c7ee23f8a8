import type { Plan } from '../plan/types';
import { pageThreshold } from '../plan/profile';
import type { Isolation, Obstacle, Site } from '../plan/site';
import type { Settings } from '../state/types';
import { describeChange, packageOf } from './changes';
import type { Snapshot } from './snapshot';
import { count, formatSize, listSome, printable } from './words';

export interface BundleFile {
  bundle: string;
  file: string;
  bytes: number;
  gzipBytes?: number;
}

export interface Outcome {
  site: Site;
  plan: Plan;
  files: BundleFile[];
  before: Snapshot | undefined;
  now: Snapshot;
}

export interface Log {
  /** For every build. */
  summary: string[];
  /** For `stats: { logging: 'log' }`. */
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

/** Nobody expects these in a script bundle, so they are not worth a line in every build. */
const EXPECTED_OBSTACLES = new Set<Obstacle>(['not-script', 'stylesheet', 'entry']);

const ISOLATIONS: Record<Isolation, string> = {
  excluded: 'in excludeEntries',
  target: 'not loaded by a page',
  library: 'library output',
  worker: 'looks like a worker; if it is a page, name it in "pages"',
  'fixed-name': 'has a file name with no hash; if it is a page, name it in "pages"',
  'needed-by-self-contained': 'a self-contained entry depends on it',
};

export function describeBuild(outcome: Outcome): Log {
  const { site, plan, files, before, now } = outcome;
  const summary = files.map((file) => bundleLine(file, outcome));
  const emitted = new Set(files.map(({ bundle }) => bundle));
  for (const name of before?.fingerprints?.bundles.keys() ?? before?.record.bundles.keys() ?? []) {
    if (!emitted.has(name)) summary.push(`${name} is gone: no page needs anything from it`);
  }
  if (summary.length === 0) summary.push(`No bundles: ${whyNone(site, now.record.settings)}`);

  const details: string[] = [];
  const modulesByObstacle = groupBy([...plan.leftOut].map(([{ key }, why]) => [why, key]));
  for (const [obstacle, keys] of modulesByObstacle) {
    const reason = OBSTACLES[obstacle];
    if (!EXPECTED_OBSTACLES.has(obstacle)) summary.push(`Left out ${listSome(keys)}: ${reason}`);
    details.push(...keys.sort().map((key) => `Left out ${printable(key)}: ${reason}`));
  }

  const entriesByIsolation = groupBy(
    site.entries.flatMap(({ name, selfContained }) =>
      selfContained ? [[selfContained, name] as [Isolation, string]] : [],
    ),
  );
  for (const [isolation, names] of entriesByIsolation) {
    const line = `Self-contained: ${listSome(names, 6)} (${ISOLATIONS[isolation]})`;
    (isolation === 'excluded' ? details : summary).push(line);
  }
  return { summary, details };
}

function bundleLine({ bundle, file, bytes, gzipBytes }: BundleFile, outcome: Outcome): string {
  const { before, now } = outcome;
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
    describeChange(bundle, before, now),
  ].join('  ');
}

function whyNone({ pages }: Site, { profile, minPages }: Settings): string {
  if (pages.length === 0) return 'no entry is a page';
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
