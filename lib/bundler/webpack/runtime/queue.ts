/**
 * Bundles report to a global of their own. In webpack's, every runtime on the page would take in
 * the first `core-libraries` that it saw, whichever build or deploy that came from.
 */
import type { Chunk, Compilation } from 'webpack';
import { PLUGIN_NAME } from '../../../shared/plugin-name';
import { replaceChunkHead } from '../internals/chunks';
import { LATE } from '../stages';
import { literal } from './browser-code';

/** A runtime requirement, since a store keeps those. Frozen bundles without it use webpack's global. */
export const OWN_QUEUE = 'core-library queue';

/** Code that gives the array. */
export function queueCode({ outputOptions, runtimeTemplate }: Compilation, isOwn: boolean): string {
  const { globalObject } = runtimeTemplate;
  const key = literal(`${outputOptions.chunkLoadingGlobal}${isOwn ? '_core' : ''}`);
  // An entry of one file never used `globalObject`, so it may be `this` under `type="module"`.
  const isSure = !isOwn || /^(self|window|globalThis)$/.test(globalObject);
  const scope = isSure ? globalObject : `(typeof self == "object" ? self : ${globalObject})`;
  return `(${scope}[${key}] = ${scope}[${key}] || [])`;
}

/** Has each bundle push to that array, and say which URL it came from. */
export function useOwnQueue(compilation: Compilation, isBundle: (chunk: Chunk) => boolean): void {
  const { javascript, RuntimeGlobals } = compilation.compiler.webpack;
  const hooks = javascript.JavascriptModulesPlugin.getCompilationHooks(compilation);
  const url = 'typeof document == "object" && document.currentScript && document.currentScript.src';
  const headOf = ({ id }: Chunk): string =>
    `${queueCode(compilation, true)}.push([[${literal(id)}, ${url}],`;

  compilation.hooks.additionalChunkRuntimeRequirements.tap(LATE, (chunk, needs) => {
    if (isBundle(chunk)) needs.add(OWN_QUEUE).delete(RuntimeGlobals.chunkCallback);
  });
  hooks.chunkHash.tap(PLUGIN_NAME, (chunk, hash) => {
    if (isBundle(chunk)) hash.update(headOf(chunk));
  });
  hooks.renderChunk.tap(LATE, (source, { chunk }) =>
    isBundle(chunk) ? replaceChunkHead(compilation, source, headOf(chunk)) : source,
  );
}
