/** Writes each module that has `minify: false` between the comments that `placeholders.ts` finds. */
import type { Chunk, Compilation, Module } from 'webpack';
import { keepFromConcatenation } from '../../bundler/webpack/chunks/concatenation';
import { Extractor } from '../../bundler/webpack/internals/mini-css';
import { keepEncoding } from '../../bundler/webpack/output/css-encoding';
import { PLUGIN_NAME } from '../../shared/plugin-name';
import { END, START } from './placeholders';

export const chunksContaining = (
  { chunkGraph }: Compilation,
  modules: Iterable<Module>,
): Set<Chunk> =>
  new Set([...modules].flatMap((module) => [...chunkGraph.getModuleChunksIterable(module)]));

/** The keys of a chunk's exempt modules, to be added to its hash. */
function saltOf({ chunkGraph }: Compilation, chunk: Chunk, exempt: Map<Module, string>): string {
  const held = [...exempt].filter(([module]) => chunkGraph.isModuleInChunk(module, chunk));
  return held
    .map(([, key]) => key)
    .sort()
    .join('\n');
}

/** `keysByModule` has the exempt modules. */
export function markExemptScripts(
  compilation: Compilation,
  keysByModule: Map<Module, string>,
): void {
  if (keysByModule.size === 0) return;
  const { javascript, sources } = compilation.compiler.webpack;
  const reason = 'a module is exempt from minification';
  keepFromConcatenation(compilation, keysByModule.keys(), reason);

  const hooks = javascript.JavascriptModulesPlugin.getCompilationHooks(compilation);
  // An inlined entry has no factory to hide, and its variables could shadow another module's
  // globals.
  hooks.inlineInRuntimeBailout.tap(PLUGIN_NAME, (_module, { chunk }) =>
    chunk && saltOf(compilation, chunk, keysByModule) ? reason : undefined,
  );
  hooks.chunkHash.tap(PLUGIN_NAME, (chunk, hash) => {
    hash.update(saltOf(compilation, chunk, keysByModule));
  });
  hooks.renderModuleContainer.tap(PLUGIN_NAME, (factory, module) => {
    if (!keysByModule.has(module)) return factory;
    // Newer releases write a factory as a method, which is no expression.
    const isExpression = /^(\/\*+\/)?\s*\((\(|function\b)/.test(factory.source().toString());
    return isExpression
      ? new sources.ConcatSource(START, factory, END)
      : new sources.ConcatSource(
          `() { return ${START}(function `,
          factory,
          `)${END}.apply(this, arguments); }`,
        );
  });
}

export function markExemptSheets(
  compilation: Compilation,
  keysByModule: Map<Module, string>,
): void {
  const extractor = keysByModule.size > 0 && Extractor.of(compilation);
  if (!extractor) return;
  const chunks = chunksContaining(compilation, keysByModule.keys());
  // A minimizer cannot see that the hidden CSS needs an `@charset`.
  keepEncoding(compilation, extractor, chunks);
  extractor.saltHashes((chunk) => saltOf(compilation, chunk, keysByModule));
  extractor.rewriteSheets(chunks, (sheet) =>
    keysByModule.has(sheet) ? [START, sheet, END] : [sheet],
  );
}
