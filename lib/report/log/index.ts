/** The log of a build: a line for each bundle, and what was left out. */
import type { BailoutReason, SelfContainedReason, SiteGraph } from '../../plan/graph';
import { pageThreshold } from '../../plan/profile';
import type { Plan } from '../../plan/types';
import { Log } from '../../shared/log';
import { groupBy } from '../../shared/maps';
import { localeOf } from '../../shared/names/groups';
import { packageOf } from '../../shared/names/package-names';
import { count, formatSize, listSome, printable } from '../../shared/words';
import type { Settings } from '../../state/types';
import { describeChange, type Comparison } from './changes';
import { describePlan } from './plan';
import { bundlesIn } from './snapshot';

export interface BundleFile {
  label: string;
  group: string;
  file: string;
  bytes: number;
  gzipBytes?: number;
  isFrozen: boolean;
}

export interface BuildOutcome extends Comparison {
  site: SiteGraph;
  plan: Plan;
  files: BundleFile[];

  /** Set in a build that uses frozen bundles. */
  store?: 'fresh' | 'checked' | 'unchecked';
  lacksState: boolean;
  /** False in development, whose sizes mean nothing. */
  isProduction: boolean;
}

/** A reason without a text is not logged here. Stylesheets, for one, have their own reasons. */
export const BAILOUT_TEXTS: Record<BailoutReason, string | undefined> = {
  'not-script': 'not a script file',
  stylesheet: undefined,
  'language-list': undefined,
  entry: 'an entry starts with it',
  'starts-worker': 'it starts a worker',
  'loads-chunks': 'it has an import(), and the output is ES modules',
  'weakly-referenced': 'code refers to it weakly',
  ambiguous: 'it is built twice, with the same loaders',
  broken: 'it does not build',
  'hidden-effects':
    "sharing it would run an import that some page drops today; runtimeChunk: 'single' removes the difference",
};

/**
 * Nobody expects such modules in a script bundle, so they are logged only if a rule gave them a
 * group.
 */
const EXPECTED_BAILOUTS = new Set<BailoutReason>(['not-script', 'entry']);

const SELF_CONTAINED_TEXTS: Record<SelfContainedReason, string> = {
  excluded: 'in excludeEntries',
  target: 'not loaded by a page',
  library: 'library output',
  'one-chunk': 'LimitChunkCountPlugin allows one chunk',
  'renamed-properties':
    'the minimizer renames properties anew in each file; give it a nameCache, and parallel: false',
  'old-es-module': 'ES module output needs a runtimeChunk, or webpack 5.100, to load a bundle',
  edited: 'another plugin takes each script for a whole entry',
  'listed-as-one-file':
    "your manifest's generate function may give a string for one file and a list for several; if every template takes a list, set onMissing: 'log'",
  'other-folder':
    "in another folder than the bundles, and so unable to load one that a page lacks; if templates list all of an entry's files, set onMissing: 'log'",
  'no-iife':
    "with output.iife: false, an entry's variables are global only while it is one file; if no page uses them, set shareDespite: ['no-iife']",
  worker: 'looks like a worker; if it is a page, name it in "pages"',
  'fixed-name': 'has a file name with no hash; if it is a page, name it in "pages"',
  'needed-by-self-contained': 'a self-contained entry depends on it',
};

/** More languages than this share one line. */
const LANGUAGE_LIMIT = 4;

export function describeBuild(outcome: BuildOutcome): Log {
  const { site, plan } = outcome;
  const log = new Log();
  describeBundles(log, outcome);
  const explanation = plan.adaptivePlan?.explanation;
  if (explanation && site.pages.length > 0 && outcome.isProduction) describePlan(log, explanation);
  // A rule may be for frozen modules that this build has not looked at.
  for (const index of outcome.store ? [] : site.unmatchedRules)
    log.say(`rules[${index}] matches no module`);

  const leftOut = [...plan.leftOut]
    .filter(
      ([{ mark }, bailoutReason]) =>
        BAILOUT_TEXTS[bailoutReason] && (mark.group || !EXPECTED_BAILOUTS.has(bailoutReason)),
    )
    .map(([{ key }, bailoutReason]): [BailoutReason, string] => [bailoutReason, key]);
  for (const [bailoutReason, keys] of groupBy(leftOut)) {
    log.list((names) => `Left out ${names}: ${BAILOUT_TEXTS[bailoutReason]}`, keys);
  }

  const selfContainedEntries = site.entries.flatMap(
    ({ name, selfContained }): [SelfContainedReason, string][] =>
      selfContained ? [[selfContained, name]] : [],
  );
  for (const [reason, entries] of groupBy(selfContainedEntries)) {
    log.list((names) => `Self-contained: ${names} (${SELF_CONTAINED_TEXTS[reason]})`, entries);
  }

  return log;
}

function describeBundles(log: Log, outcome: BuildOutcome): void {
  const { site, files, before, now, lacksState } = outcome;
  const languages = files.filter(({ group }) => localeOf(group));
  const folded = languages.length > LANGUAGE_LIMIT ? languages : [];
  for (const file of files) {
    if (file === folded[0]) log.say(languagesLine(folded, outcome));
    if (folded.includes(file)) log.detail(bundleLine(file, outcome));
    else log.say(bundleLine(file, outcome));
  }

  const emitted = new Set(files.map(({ label }) => label));
  const earlier = before ? (before.fingerprints?.bundles ?? bundlesIn(before.record)).keys() : [];
  const gone = [...earlier].filter((label) => !emitted.has(label));
  const [verb, pronoun] = gone.length === 1 ? ['is', 'it'] : ['are', 'them'];
  if (gone.length > 0) {
    log.say(`${listSome(gone)} ${verb} gone: nothing that pages load belongs in ${pronoun} now`);
  }
  if (log.summary.length > 0) return;
  log.say(`No bundles: ${lacksState ? 'nothing was learned' : whyNone(site, now.record.settings)}`);
}

function languagesLine(files: BundleFile[], outcome: BuildOutcome): string {
  const largest = files.reduce((most, { bytes }) => Math.max(most, bytes), 0);
  const tagsByChange = groupBy(
    files.map((file) => [statusOf(file, outcome).replace(/:.*/s, ''), localeOf(file.group) ?? '']),
  );
  const changes = [...tagsByChange].map(([change, tags]) =>
    tagsByChange.size === 1 ? change : `${change}: ${listSome(tags)}`,
  );
  return [
    'core-locale-*',
    `up to ${formatSize(largest)} each`,
    `${files.length} languages`,
    changes.join('; '),
  ].join('  ');
}

function statusOf({ label, isFrozen }: BundleFile, outcome: BuildOutcome): string {
  if (!isFrozen) return describeChange(label, outcome);
  if (outcome.store !== 'fresh')
    return outcome.store === 'checked' ? 'frozen' : 'frozen, unchecked';
  const [before, now] = [outcome.before, outcome.now].map((each) =>
    each?.fingerprints?.bundles.get(label),
  );
  return before === undefined
    ? 'frozen now'
    : `frozen now, ${before === now ? 'unchanged' : 'changed'}`;
}

function bundleLine(bundle: BundleFile, outcome: BuildOutcome): string {
  const { label, file, bytes, gzipBytes } = bundle;
  const { now } = outcome;
  const keys = [...(bundlesIn(now.record).get(label)?.modules ?? [])];
  const owners = keys.map((key) => packageOf(key, now.record));
  const packages = new Set(owners.filter((owner) => owner !== undefined)).size;
  const own = owners.filter((owner) => owner === undefined).length;
  return [
    printable(file),
    formatSize(bytes) + (gzipBytes === undefined ? '' : ` (${formatSize(gzipBytes)} gzip)`),
    [packages && count(packages, 'package'), own && count(own, 'module')]
      .filter(Boolean)
      .join(', '),
    statusOf(bundle, outcome),
  ].join('  ');
}

function whyNone({ pages }: SiteGraph, { profile, minPages }: Settings): string {
  if (pages.length === 0) return 'every entry is self-contained, or part of every page';
  if (profile === 'adaptive') {
    return "none would save visitors more than its request costs; profile: 'shared' bundles whatever pages share";
  }
  const needed = pageThreshold(minPages, pages.length);
  if (profile === 'shared' && pages.length < needed) {
    return `the site has ${count(pages.length, 'page')} and minPages is ${minPages}; profile: 'all' bundles every library`;
  }
  return 'nothing qualifies';
}
