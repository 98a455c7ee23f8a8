/**
 * The option `collect`: makes pages report which entries and lazy chunks they load. It adds code
 * that sends a beacon to each entry (runtime.ts, browser/), and saves the list of entries and
 * chunks that the server's `collect()` needs to count those reports.
 */
import type { Compilation } from 'webpack';
import { chunkLabel, type Layout } from '../../bundler/webpack/chunks/layout';
import { reportErrors } from '../../pipeline/errors';
import { onCompilation, type Feature } from '../../pipeline/feature';
import { PLUGIN_NAME } from '../../shared/plugin-name';
import { printable } from '../../shared/words';
import { COLLECT_PATH } from '../../usage/hits/beacon';
import { HitsFolder, type EntryList } from '../../usage/hits/folder';
import { addReporting, reportingEntries } from './runtime';

const NOT_COLLECTING =
  "collect is off in this build, since webpack's mode is not development. To have it in any mode, set collect: { production: true }.";

export const collectPlugin: Feature = (compiler, state) => {
  const { collect, build, storeDir } = state.config;
  if (!collect) return;
  onCompilation(compiler, (compilation, hooks) => {
    const { policy } = state;
    const url = collect.url ?? defaultUrl(compilation);
    hooks.plan.tap(PLUGIN_NAME, ({ layout }) => {
      if (policy.collects)
        addReporting(compilation, layout, { build, url, followsScript: collect.url === undefined });
    });
    hooks.result.tap(PLUGIN_NAME, ({ layout, log }) => {
      if (!policy.collects && process.env.WEBPACK_SERVE) log.say(NOT_COLLECTING);
      if (!policy.collects || policy.isReadOnly) return;
      log.say(`Pages of this build report what they load to ${printable(url)}.`);
      const list = listEntries(compilation, layout, build);
      reportErrors(compilation, () =>
        new HitsFolder(storeDir).writeEntryList(list, compilation.options.mode),
      );
    });
  });
};

function defaultUrl({ outputOptions: { publicPath } }: Compilation): string {
  const origin = typeof publicPath === 'string' && /^(https?:)?\/\/[^/]+/.exec(publicPath)?.[0];
  return (origin || '') + COLLECT_PATH;
}

/** What `collect()` must know to understand the reports. */
function listEntries(compilation: Compilation, layout: Layout, build: string): EntryList {
  const lazy = [...compilation.chunks].filter((chunk) => !chunk.isOnlyInitial());
  const chunks = Object.fromEntries(
    lazy.map((chunk) => [String(chunk.id), chunkLabel(compilation, layout, chunk)]),
  );
  return { build, entries: reportingEntries(compilation, layout), chunks };
}
