/**
 * A runtime that waits for a chunk takes in *every* chunk on the page, and runs the entries that it
 * finds there. An entry that was a single file never did that, and may share its page with other
 * entries that would then run twice. So such a runtime gets a listener that takes its bundles only.
 */
import type { Chunk, Compilation } from 'webpack';
import { PLUGIN_NAME } from '../webpack/name';
import { chunksOf, type Layout } from './layout';
import { addRuntimeCode } from './runtime-code';
import { offeredChunks } from './server-languages';

export function listenForBundlesOnly(
  compilation: Compilation,
  layout: Layout,
  solitary: Set<Chunk>,
): void {
  const globals = compilation.compiler.webpack.RuntimeGlobals;
  const tap = { name: PLUGIN_NAME, stage: 1 };
  compilation.hooks.additionalTreeRuntimeRequirements.tap(tap, (chunk, requirements) => {
    if (!solitary.has(chunk)) return;
    const others = new Set([
      ...chunk.getAllReferencedChunks(),
      ...offeredChunks(compilation, layout, chunk),
    ]);
    if (others.size === 1) return;
    // A stylesheet never reports in.
    const bundles = chunksOf(layout).filter((each) => others.has(each));

    requirements.delete(globals.chunkCallback);
    requirements.add(globals.moduleFactoriesAddOnly).add(globals.onChunksLoaded);
    addRuntimeCode(compilation, chunk, 'bundles', listener(compilation, bundles));
  });
}

function listener(compilation: Compilation, bundles: Chunk[]): string[] {
  const globals = compilation.compiler.webpack.RuntimeGlobals;
  const { runtimeTemplate, outputOptions } = compilation;
  const globalObject = runtimeTemplate.globalObject;
  const queue = `${globalObject}[${JSON.stringify(outputOptions.chunkLoadingGlobal)}]`;
  const hotChunks = `${globals.hmrRuntimeStatePrefix}_jsonp`;
  const missing = Object.fromEntries(bundles.map(({ id }) => [String(id), 1]));
  return [
    `var missing = ${JSON.stringify(missing)};`,
    'var take = function (chunk) {',
    '\tvar id = chunk[0][0];',
    '\tif (missing[id] !== 1) return;',
    '\tmissing[id] = 0;',
    `\tObject.keys(chunk[1]).forEach(function (key) { ${globals.moduleFactories}[key] = chunk[1][key]; });`,
    `\tif (chunk[2]) chunk[2](${globals.require});`,
    `\tif (${hotChunks}) ${hotChunks}[id] = 0;`,
    '};',
    `${globals.onChunksLoaded}.j = function (id) { return missing[id] !== 1; };`,
    `var queue = ${queue} = Array.isArray(${queue}) ? ${queue} : [];`,
    'var push = queue.push.bind(queue);',
    'queue.forEach(take);',
    'queue.push = function (chunk) {',
    '\ttake(chunk);',
    '\tvar result = push(chunk);',
    `\t${globals.onChunksLoaded}();`,
    '\treturn result;',
    '};',
  ];
}
