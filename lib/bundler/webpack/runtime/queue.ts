/**
 * Bundles push themselves to their own global array, the *queue*. With webpack's global, every
 * runtime on the page would install the first `core-libraries` that ran, from any build or deploy.
 */
import type { Chunk, Compilation } from 'webpack';
import { PLUGIN_NAME } from '../../../shared/plugin-name';
import { replaceChunkHead } from '../internals/chunks';
import { LATE } from '../stages';
import { literal } from './browser-code';

/** A runtime requirement, since the store saves those. Bundles without it use webpack's global. */
export const OWN_QUEUE = 'core-library queue';

/** Code that evaluates to the queue. */
export function queueCode({ outputOptions, runtimeTemplate }: Compilation, isOwn: boolean): string {
  const { globalObject } = runtimeTemplate;
  const key = literal(`${outputOptions.chunkLoadingGlobal}${isOwn ? '_core' : ''}`);
  // A one-file entry never used `globalObject`, which may be `this`: undefined in a module script.
  const isSafeGlobal = !isOwn || /^(self|window|globalThis)$/.test(globalObject);
  const scope = isSafeGlobal ? globalObject : `(typeof self == "object" ? self : ${globalObject})`;
  return `(${scope}[${key}] = ${scope}[${key}] || [])`;
}

/** Makes each bundle push itself to the queue, with the URL that it was loaded from. */
export function useOwnQueue(compilation: Compilation, isBundle: (chunk: Chunk) => boolean): void {
  const { javascript, RuntimeGlobals } = compilation.compiler.webpack;
  const hooks = javascript.JavascriptModulesPlugin.getCompilationHooks(compilation);
  const url = 'typeof document == "object" && document.currentScript && document.currentScript.src';
  const headOf = ({ id }: Chunk): string =>
    `${queueCode(compilation, true)}.push([[${literal(id)}, ${url}],`;

  compilation.hooks.additionalChunkRuntimeRequirements.tap(LATE, (chunk, requirements) => {
    if (isBundle(chunk)) requirements.add(OWN_QUEUE).delete(RuntimeGlobals.chunkCallback);
  });
  hooks.chunkHash.tap(PLUGIN_NAME, (chunk, hash) => {
    if (isBundle(chunk)) hash.update(headOf(chunk));
  });
  hooks.renderChunk.tap(LATE, (source, { chunk }) =>
    isBundle(chunk) ? replaceChunkHead(compilation, source, headOf(chunk)) : source,
  );
}
