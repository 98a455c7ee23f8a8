/**
 * Adds code to each entry whose stylesheet was split, to check that the page links the other parts
 * too.
 */
import type { Chunk, Compilation } from 'webpack';
import {
  HASH,
  isDeep,
  patternOf,
  relativeTo,
  resolveTemplate,
  type FilenameTemplate,
} from '../../bundler/webpack/chunks/file-names';
import { baseOfCode, call, callerFor, literal } from '../../bundler/webpack/runtime/browser-code';
import { addRuntimeCode } from '../../bundler/webpack/runtime/runtime-code';
import { PLUGIN_NAME } from '../../shared/plugin-name';
import type { SplitStylesheet } from './split-stylesheets';

export function addStylesheetRuntime(
  compilation: Compilation,
  splits: SplitStylesheet[],
  { template, manifest, folder }: { template: FilenameTemplate; manifest?: string; folder: string },
): void {
  const { hooks, entrypoints, compiler } = compilation;
  const globals = compiler.webpack.RuntimeGlobals;
  const link = `${globals.require}.coreLibraryStyles`;
  const nameOf = (chunk: Chunk): string =>
    encodeURI(relativeTo(isDeep(folder) ? folder : '', patternOf(compilation, chunk, template)));
  // `*.css` would fit any link.
  const isKnownByName = ({ own, before, after }: SplitStylesheet): boolean =>
    [own, ...before, ...after].every(
      (chunk) => chunk.name && patternOf(compilation, chunk, template).includes(chunk.name),
    );

  const usable = splits.filter(isKnownByName);
  const isHashed = usable.every(({ own }) => HASH.test(resolveTemplate(template, own)));
  const runtimes = new Set<Chunk | null>();
  const splitsByChunk = new Map<Chunk, { name: string; ofEntry: SplitStylesheet[] }>();
  for (const [name, entrypoint] of entrypoints) {
    const ofEntry = usable.filter(({ entries }) => entries.includes(name));
    if (ofEntry.length === 0) continue;
    runtimes.add(entrypoint.getRuntimeChunk());
    splitsByChunk.set(entrypoint.getEntrypointChunk(), { name, ofEntry });
  }

  hooks.additionalChunkRuntimeRequirements.tap(PLUGIN_NAME, (chunk) => {
    const { name, ofEntry } = splitsByChunk.get(chunk) ?? {};
    if (!ofEntry) return;
    const names = ofEntry.map(({ own, before, after }) => [
      nameOf(own),
      before.map(nameOf),
      after.map(nameOf),
    ]);
    // Another entry's runtime, or the last deploy's, may run this chunk too.
    addRuntimeCode(compilation, chunk, `stylesheets of ${name}`, [
      `if (${link}) ${link}(${literal(name)}, ${literal(names)});`,
    ]);
  });
  hooks.additionalTreeRuntimeRequirements.tap(PLUGIN_NAME, (runtime, requirements) => {
    if (!runtimes.has(runtime)) return;
    requirements.add(globals.requireScope);
    const read =
      manifest && !isDeep(folder) ? call('read-manifest', literal(encodeURI(manifest))) : undefined;

    // Pass the manifest reader either directly or through `addVersion`, never both.
    const finders = isHashed ? [read] : [undefined, call('add-version', undefined, read)];
    const code = `${link} = ${callerFor(__dirname)('link-styles', baseOfCode(compilation), ...finders)};`;
    addRuntimeCode(compilation, runtime, 'stylesheet links', [code], { stage: 'first' });
  });
}
