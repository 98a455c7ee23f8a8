import type { PlanOptions } from '../plan/types';
import type { Config, Mode } from '../shared/options/types';

/** What a run does, derived in one place from the `mode` option, the command and webpack's mode. */
export interface Policy {
  /** False if the bundles follow the state and never change it. */
  learns: boolean;
  /** Whether the bundles come from the store, and are not compiled. */
  usesFrozenBundles: boolean;
  /** Whether a command or the UI asks for the bundles to be frozen again. */
  forcesFreeze: boolean;
  /** False in development, where stable files help nobody and sizes mean nothing. */
  isProduction: boolean;
  /** Whether a bundle keeps code that no page uses any more, so that its file does not change. */
  keepsUnused: boolean;
  /** Whether a command asks to drop that unused code, also from the shared vendor chunk. */
  prunes: boolean;
  /** When the adaptive profile may depart from the previous plan. */
  replans: PlanOptions['replans'];
  isWatching: boolean;
  /** True for a command that only wants to know the result. */
  isReadOnly: boolean;
  savesState: boolean;
  /** Whether these files may be deployed. Only then are patches made and report stats kept. */
  isRelease: boolean;
  /** Whether a command wants the stats for the report. */
  returnsStats: boolean;
  /** Whether pages report what they load. */
  collects: boolean;
}

export interface RunContext {
  config: Pick<Config, 'mode' | 'collect'>;
  /** Absent unless a `core-library` command runs the build. */
  job: CliJob | undefined;
  webpackMode: string | undefined;
  isWatching: boolean;
}

export function resolvePolicy(context: RunContext): Readonly<Policy> {
  const { config, job, webpackMode, isWatching } = context;
  const learns = config.mode === 'learn';
  const isProduction = webpackMode !== 'development';
  const forcesFreeze = job === 'build' || job === 'rebuild';
  const isReadOnly = job !== undefined && !forcesFreeze;
  const prunes = job === 'prune' || job === 'replan';
  const isFinal = isProduction && !isWatching && !isReadOnly;
  return Object.freeze({
    learns,
    usesFrozenBundles: config.mode === 'bypass',
    forcesFreeze,
    isProduction,
    keepsUnused: isProduction && !prunes,
    prunes,
    replans: !isProduction ? 'never' : job === 'replan' ? 'now' : 'if-it-pays',
    isWatching,
    isReadOnly,
    savesState: learns && isFinal,
    // `core-library rebuild` emits no files.
    isRelease: isFinal && job !== 'rebuild',
    returnsStats: job === 'report' || job === 'build',
    collects: Boolean(config.collect && (!isProduction || config.collect.production === true)),
  });
}

/** The mode in which a command builds, given the mode in the config. */
export function modeFor(job: CliJob, configured: Mode): Mode {
  if (configured === 'off' || job === 'report' || job === 'build' || job === 'rebuild')
    return configured;
  const learns = job === 'check' || job === 'replan' || (job === 'prune' && configured === 'learn');
  return learns ? 'learn' : 'manual';
}

/** What a command wants of a build. */
export type CliJob =
  /** Learn, to see whether the state is up to date. */
  | 'check'
  /** Build from the state without learning, to measure the pages. */
  | 'weigh'
  /** Drop the code that no page uses any more. */
  | 'prune'
  /** Learn as if no visitor had a file cached. */
  | 'replan'
  /** Only resolve the options. */
  | 'describe'
  /** Gather the stats for the report. */
  | 'report'
  /** Build and write the files, as the UI's Rebuild button does. */
  | 'build'
  /** Freeze the bundles again, and write only the store. */
  | 'rebuild';
