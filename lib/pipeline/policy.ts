import type { PlanOptions } from '../plan/types';
import type { Config, Mode } from '../shared/options/types';

/** What a run does. This is the one place that reads the mode, the command and webpack's mode for that. */
export interface Policy {
  /** False if the bundles follow the state as it is. */
  learns: boolean;
  /** Whether libraries come from a store, and are not built. */
  usesFrozenBundles: boolean;
  /** Whether a new store is asked for, by command or in the UI. */
  freezesAnew: boolean;
  /** False in development, where nobody gains from a stable file and sizes mean nothing. */
  isForVisitors: boolean;
  /** Whether a bundle keeps code that no page uses any more, so as to stay the same file. */
  keepsUnused: boolean;
  /** Whether a command asks to drop that code, also from the vendor chunk that builds share. */
  prunes: boolean;
  /** When the adaptive profile may leave the plan in the state. */
  replans: PlanOptions['replans'];
  isWatching: boolean;
  /** True for a command that only wants to know the result. */
  isReadOnly: boolean;
  savesState: boolean;
  /** Whether visitors may get these files. Only then are patches made, and stats kept for the report. */
  isRelease: boolean;
  /** Whether a command wants the stats for the report. */
  returnsStats: boolean;
  /** Whether pages report what they load. */
  collects: boolean;
}

export interface RunContext {
  config: Pick<Config, 'mode' | 'collect'>;
  /** Absent if no command of ours runs the build. */
  job: CliJob | undefined;
  webpackMode: string | undefined;
  isWatching: boolean;
}

export function resolvePolicy(context: RunContext): Readonly<Policy> {
  const { config, job, webpackMode, isWatching } = context;
  const learns = config.mode === 'learn';
  const isForVisitors = webpackMode !== 'development';
  const freezesAnew = job === 'build' || job === 'rebuild';
  const isReadOnly = job !== undefined && !freezesAnew;
  const prunes = job === 'prune' || job === 'replan';
  const isFinal = isForVisitors && !isWatching && !isReadOnly;
  return Object.freeze({
    learns,
    usesFrozenBundles: config.mode === 'bypass',
    freezesAnew,
    isForVisitors,
    keepsUnused: isForVisitors && !prunes,
    prunes,
    replans: !isForVisitors ? 'never' : job === 'replan' ? 'now' : 'if-it-pays',
    isWatching,
    isReadOnly,
    savesState: learns && isFinal,
    // `core-library rebuild` emits no files.
    isRelease: isFinal && job !== 'rebuild',
    returnsStats: job === 'report' || job === 'build',
    collects: Boolean(config.collect && (!isForVisitors || config.collect.production === true)),
  });
}

/** The mode in which a command builds a config that has the mode `given`. */
export function modeFor(job: CliJob, given: Mode): Mode {
  if (given === 'off' || job === 'report' || job === 'build' || job === 'rebuild') return given;
  const learns = job === 'check' || job === 'replan' || (job === 'prune' && given === 'learn');
  return learns ? 'learn' : 'manual';
}

/** What a command wants of a build. */
export type CliJob =
  /** Learn, to see whether the state is up to date. */
  | 'check'
  /** Build from the state as it is, to measure the pages. */
  | 'weigh'
  /** Keep nothing unused. */
  | 'prune'
  /** Learn as if no visitor held a file. */
  | 'replan'
  /** Only resolve the options. */
  | 'describe'
  /** Gather the stats for the report. */
  | 'report'
  /** Build and write the files, as the UI's Rebuild button does. */
  | 'build'
  /** Freeze the bundles again, and write only the store. */
  | 'rebuild';
