/** Adds the code with which pages report what they load. No bundle gets any of it. */
import type { Compilation } from 'webpack';
import type { Layout } from '../../bundler/webpack/chunks/layout';
import { callerFor, literal } from '../../bundler/webpack/runtime/browser-code';
import { addRuntimeCode } from '../../bundler/webpack/runtime/runtime-code';
import { EARLIER } from '../../bundler/webpack/stages';
import { PLUGIN_NAME } from '../../shared/plugin-name';
import { PATH_LIMIT } from '../../usage/hits/beacon';

const callBrowserCode = callerFor(__dirname);

interface ReportTarget {
  build: string;
  url: string;
  /** Whether a relative `url` starts from the script's URL, and not the page's. */
  followsScript: boolean;
}

/** A self-contained entry may be a widget on someone else's site, so it never reports. */
export const reportingEntries = (compilation: Compilation, layout: Layout): string[] =>
  [...compilation.entries.keys()].filter((name) => !layout.selfContainedEntries.has(name));

export function addReporting(compilation: Compilation, layout: Layout, target: ReportTarget): void {
  const { hooks, entrypoints, compiler } = compilation;
  const { ensureChunk, require: webpackRequire } = compiler.webpack.RuntimeGlobals;
  const { build, url, followsScript } = target;
  const note = callBrowserCode(
    'make-note',
    ...[build, url, followsScript, PATH_LIMIT].map(literal),
  );
  const entries = reportingEntries(compilation, layout);

  hooks.afterOptimizeChunkIds.tap(PLUGIN_NAME, () => {
    for (const name of entries) {
      const chunk = entrypoints.get(name)?.getEntrypointChunk();
      const code = `${note}("entries", ${literal(name)});`;
      if (chunk) addRuntimeCode(compilation, chunk, `report of ${name}`, [code]);
    }
  });

  // Early, since webpack's own tap bails, and so that this code sees real chunk ids, not aliases.
  hooks.runtimeRequirementInTree.for(ensureChunk).tap(EARLIER, (chunk) => {
    if (!entries.some((name) => entrypoints.get(name)?.getRuntimeChunk() === chunk)) return;
    const code = `${callBrowserCode('note-chunks', webpackRequire, note)};`;
    addRuntimeCode(compilation, chunk, 'a report of lazy chunks', [code]);
  });
}
