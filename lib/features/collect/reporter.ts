/** Adds the code with which pages report what they load. No bundle gets any of it. */
import type { Chunk, Compilation } from 'webpack';
import type { Layout } from '../../bundler/webpack/chunks/layout';
import { addRuntimeCode } from '../../bundler/webpack/runtime/runtime-code';
import type { Collect } from '../../shared/options/types';
import { COLLECT_PATH, PATH_LIMIT } from '../../usage/hits/beacon';
import type { EntryList } from '../../usage/hits/folder';
import { rootOf } from '../../bundler/webpack/internals';
import { PLUGIN_NAME } from '../../shared/plugin-name';

/** Long enough for a page's entries to start, and short enough for someone who clicks on at once. */
const DELAY_IN_MS = 200;

export class Reporter {
  readonly url: string;

  constructor(
    private readonly compilation: Compilation,
    private readonly layout: Layout,
    private readonly build: string,
    { url }: Collect,
  ) {
    const { hooks, compiler, outputOptions } = compilation;
    const { publicPath } = outputOptions;
    const origin = typeof publicPath === 'string' && /^(https?:)?\/\/[^/]+/.exec(publicPath)?.[0];
    this.url = url ?? (origin || '') + COLLECT_PATH;
    const note = noteFunction(build, this.url, url === undefined);

    hooks.afterOptimizeChunkIds.tap(PLUGIN_NAME, () => {
      for (const name of this.entries) {
        const chunk = compilation.entrypoints.get(name)?.getEntrypointChunk();
        if (!chunk) continue;
        addRuntimeCode(compilation, chunk, `report of ${name}`, [
          `(${note})("entries", ${JSON.stringify(name)});`,
        ]);
      }
    });

    const { ensureChunk } = compiler.webpack.RuntimeGlobals;
    // webpack's own tap ends the hook. Before the aliases of lazy imports, so that ids are real.
    hooks.runtimeRequirementInTree
      .for(ensureChunk)
      .tap({ name: PLUGIN_NAME, stage: -2 }, (chunk) => {
        const isOfPage = this.entries.some(
          (name) => compilation.entrypoints.get(name)?.getRuntimeChunk() === chunk,
        );
        if (!isOfPage) return;
        addRuntimeCode(compilation, chunk, 'a report of lazy chunks', [
          `var note = ${note};`,
          `var ensureChunk = ${ensureChunk};`,
          `${ensureChunk} = function (chunkId, priority) {`,
          '\tnote("chunks", String(chunkId));',
          '\treturn ensureChunk(chunkId, priority);',
          '};',
        ]);
      });
  }

  /** Call it once chunks have their ids. */
  get roster(): EntryList {
    const lazy = [...this.compilation.chunks].filter((chunk) => !chunk.isOnlyInitial());
    const chunks = Object.fromEntries(
      lazy.map((chunk) => [String(chunk.id), chunkLabel(this.compilation, this.layout, chunk)]),
    );
    return { build: this.build, entries: this.entries, chunks };
  }

  /** A widget on someone else's site must not call home. */
  private get entries(): string[] {
    return [...this.compilation.entries.keys()].filter(
      (name) => !this.layout.selfContainedEntries.has(name),
    );
  }
}

/** Ids differ between modes and change with the site. A name or a module's key lasts. */
export function chunkLabel({ chunkGraph }: Compilation, layout: Layout, chunk: Chunk): string {
  const [key] = chunkGraph
    .getChunkRootModules(chunk)
    .flatMap((module) => layout.keysByModule.get(rootOf(module)) ?? [])
    .sort();
  return chunk.name ?? key ?? String(chunk.id);
}

/** ES5 for a function that notes an entry or a chunk. A page's runtimes share one view of each build. */
function noteFunction(build: string, url: string, followsScript: boolean): string {
  const base = followsScript
    ? '(document.currentScript && document.currentScript.src) || location.href'
    : 'location.href';
  return `function (kind, name) {
	if (typeof document === "undefined" || !navigator.sendBeacon || !/^https?:/.test(location.protocol)) return;
	var key = ${JSON.stringify(`core-library view of ${build}`)};
	var view = self[key];
	if (!view) {
		view = self[key] = {
			report: { view: Math.random().toString(36).slice(2), build: ${JSON.stringify(build)}, path: location.pathname.slice(0, ${PATH_LIMIT}), entries: [], chunks: [] },
			send: function () {
				if (!view.isDue || view.report.entries.length === 0) return;
				view.isDue = false;
				try { navigator.sendBeacon(new URL(${JSON.stringify(url)}, view.base).href, JSON.stringify(view.report)); } catch (error) {}
			},
			base: ${base}
		};
		addEventListener("pagehide", view.send);
	}
	if (view.report[kind].indexOf(name) >= 0) return;
	view.report[kind].push(name);
	view.isDue = true;
	setTimeout(view.send, ${DELAY_IN_MS});
}`;
}
