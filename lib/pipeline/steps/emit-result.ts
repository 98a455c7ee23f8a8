import { measureBundles } from '../../bundler/webpack/output/measure';
import { PageFiles } from '../../bundler/webpack/output/page-files';
import { toRecord } from '../../plan/record';
import { LIBRARY_BUNDLE } from '../../plan/shared-vendor';
import type { CheckResult } from '../../report/commands/check-result';
import { describeBuild, type BuildOutcome } from '../../report/log';
import { bundlesIn, type BundleSnapshot } from '../../report/log/snapshot';
import { pluginErrors } from '../../shared/errors';
import type { BuildRecord } from '../../state/types';
import type { Build } from '../build';
import { cliRequestOf } from '../cli-request';
import { printLog } from '../log';
import { emitManifest } from '../manifest';
import type { BuildResult, Chunks, WithOtherBuilds } from '../types';

export type ResultToSave = WithOtherBuilds<BuildResult> & {
  /** This build's record for the state file. Absent if it is not needed, or there is no page. */
  record: BuildRecord | undefined;
};

/** Emits the manifest and prints the log. Returns undefined if webpack will not write the files. */
export async function emitResult(
  build: Build,
  chunks: WithOtherBuilds<Chunks>,
): Promise<ResultToSave | undefined> {
  const { compilation, hooks, policy, compilerState } = build;
  const { inputs, bundles } = chunks;
  const lacksState = warnIfStateIsMissing(build, chunks);
  await hooks.assets.promise(chunks);
  const manifest = emitManifest(build, chunks);
  if (inputs.planOptions.isHot) compilerState.hotBundleNames = new Set(bundles.map((b) => b.name));

  const isEmitted =
    compilation.errors.length === 0 || compilation.options.optimization.emitOnErrors;
  if (!isEmitted || inputs.frozen?.isStale()) return undefined;

  const { files, fingerprints } = await measureBundles(compilation, bundles, policy.isProduction);
  const now = { record: recordOf(build, chunks), fingerprints };
  const outcome: BuildOutcome = {
    site: chunks.graph.site,
    plan: chunks.plan,
    files,
    before: lacksState ? undefined : findPreviousBuild(build, chunks, now.record),
    now,
    store: inputs.frozen?.status,
    lacksState,
    isProduction: policy.isProduction,
  };
  const result: ResultToSave = {
    ...chunks,
    manifest,
    outcome,
    pageFiles: new PageFiles(compilation, manifest, files),
    log: describeBuild(outcome),
    advice: [],
    record: recordToSave(build, chunks),
  };
  hooks.result.call(result);
  printLog(build, result);
  const request = policy.isReadOnly && cliRequestOf(compilation.compiler);
  if (request) request.checkResult = toCheckResult(build, result);
  return result;
}

/** Returns whether it has warned. */
function warnIfStateIsMissing(
  { compilation, config, policy }: Build,
  { inputs, otherBuilds, bundles }: WithOtherBuilds<Chunks>,
): boolean {
  const { previousRecord, frozen } = inputs;
  const isLost = !previousRecord && Boolean(frozen?.wasLearned);
  const isMissing = !policy.learns && !otherBuilds.own && !frozen && bundles.length === 0;
  if (isLost) compilation.warnings.push(pluginErrors.stateLost(config.stateFile, config.build));
  else if (isMissing)
    compilation.warnings.push(pluginErrors.stateMissing(config.stateFile, config.build));
  return isLost || isMissing;
}

/** What the state must hold for a later build to make the same bundles. */
function recordOf(
  { hooks, config }: Build,
  { graph, plan, styles, settings }: Chunks,
  scripts = plan.bundles,
): BuildRecord {
  const content = { scripts, styles: styles?.plan?.bundles ?? [], css: config.css };
  return hooks.record.call(toRecord(content, graph.site, settings));
}

function recordToSave(build: Build, chunks: WithOtherBuilds<Chunks>): BuildRecord | undefined {
  const { policy } = build;
  const { otherBuilds, graph } = chunks;
  const isWanted = policy.savesState || policy.isReadOnly;
  if (!isWanted || (graph.site.pages.length === 0 && !otherBuilds.own)) return undefined;
  return otherBuilds.toRecord(chunks, (scripts) => recordOf(build, chunks, scripts));
}

/** The last build on this machine or, if there is none, the record in the state. */
function findPreviousBuild(
  { policy, compilerState }: Build,
  { inputs, otherBuilds: { own } }: WithOtherBuilds<Chunks>,
  built: BuildRecord,
): BundleSnapshot | undefined {
  const { previous, isHot } = inputs.planOptions;
  const last = compilerState.lastBuild(isHot);
  // A development build has other bundles than the state, so it is not compared with the state.
  if (last || !previous || !policy.isProduction) return last;
  // `previous` includes the other builds' vendor chunk, which this build may never have used.
  const hasNoLibraryBundle =
    own && !inputs.frozen && [own, built].every((each) => !bundlesIn(each).has(LIBRARY_BUNDLE));
  return { record: hasNoLibraryBundle ? own : previous };
}

function toCheckResult({ compilation }: Build, result: ResultToSave): CheckResult {
  const { outcome, pageFiles, record } = result;
  const bytesOf = (file: string): number => pageFiles.measure(file).gzipBytes;
  return {
    entries: [...compilation.entrypoints.keys()],
    pages: outcome.site.pages.map((page) => {
      const files = pageFiles.loadedBy(page);
      const bytes = files.reduce((sum, file) => sum + bytesOf(file), 0);
      return { name: page.name, bytes, requests: files.length };
    }),
    bundles: outcome.files.map(({ label, file }) => ({ name: label, bytes: bytesOf(file) })),
    record,
  };
}
