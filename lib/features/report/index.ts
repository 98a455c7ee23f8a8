/**
 * Collects a build's stats (stats-collector.ts): its modules, files and pages, and why each module
 * is where it is. lib/report turns them into the report. They are cached for the commands, and the
 * report is added to webpack's stats and emitted for the option `report`.
 */
import type { Compilation } from 'webpack';
import { LAST } from '../../bundler/webpack/stages';
import { cliRequestOf } from '../../pipeline/cli-request';
import { reportErrors } from '../../pipeline/errors';
import { onCompilation, type Feature } from '../../pipeline/feature';
import { PLUGIN_NAME } from '../../shared/plugin-name';
import { emitReport } from './emit';
import { StatsCollector } from './stats-collector';
import { addToStats } from './webpack-stats';

export const reportPlugin: Feature = (compiler, state) => {
  const { report: file } = state.config;
  if (file) state.claimFile(file, 'report');
  const collectors = new WeakMap<Compilation, StatsCollector>();
  const writers = new WeakMap<Compilation, (() => void) | undefined>();

  onCompilation(compiler, (compilation, hooks) => {
    const { config, policy } = state;
    addToStats(compilation, policy, () => collectors.get(compilation)?.report);
    // Last, so that other features have given their advice.
    hooks.result.tap(LAST, (result) => {
      const collector = new StatsCollector(compilation, config, result);
      collectors.set(compilation, collector);
      if (!file || policy.isReadOnly) return;
      reportErrors(compilation, () =>
        writers.set(compilation, emitReport(compilation, collector.report, file)),
      );
    });
    hooks.done.tapPromise(PLUGIN_NAME, async () => {
      const collector = collectors.get(compilation);
      if (policy.isRelease) await collector?.save();
      const request = cliRequestOf(compiler);
      if (request && policy.returnsStats) request.stats = collector?.stats;
    });
  });

  // Not earlier, since a compilation may be thrown away before `emit`.
  compiler.hooks.emit.tap(LAST, (compilation) => {
    if (state.policy.isRelease) collectors.get(compilation)?.prepare();
  });
  compiler.hooks.afterEmit.tap(PLUGIN_NAME, (compilation) => {
    reportErrors(compilation, () => writers.get(compilation)?.());
  });
};
