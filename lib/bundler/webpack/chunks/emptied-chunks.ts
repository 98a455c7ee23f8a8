/**
 * A hand-written template may link `vendor.js` or `home.css`, which webpack drops once the bundles
 * have taken all its modules. A placeholder file is emitted instead. It belongs to no entrypoint,
 * so only a template that links it by name loads it.
 */
import path from 'node:path';
import type { Chunk, Compilation } from 'webpack';
import { withoutQuery } from '../../../shared/names/hashes';
import { sha256 } from '../../../shared/sha256';
import { nameAsInitial } from '../internals/chunks';
import { filesOf } from '../output/chunk-files';
import { RENDERED } from '../stages';
import type { FilenameTemplate } from './file-names';

type ContentFor = (folder: string) => string;

/**
 * Emits a script that does nothing for each chunk that `isNamed` accepts and that ends up empty.
 * Call it after the config's cache groups have run, and before the plugin's.
 */
export function keepEmptiedScripts(
  compilation: Compilation,
  isNamed: (chunk: Chunk) => boolean,
): void {
  const { chunkGraph, outputOptions } = compilation;
  const hasScripts = (chunk: Chunk): boolean =>
    chunkGraph.getChunkModulesIterableBySourceType(chunk, 'javascript') !== undefined;
  const listed = [...compilation.chunks].filter(
    (chunk) => chunk.name && chunk.canBeInitial() && hasScripts(chunk) && isNamed(chunk),
  );
  compilation.hooks.processAssets.tap(RENDERED, () => {
    for (const chunk of listed) {
      if (filesOf(compilation, [chunk], 'js').length > 0) continue;
      const template = chunk.filenameTemplate ?? outputOptions.filename ?? '[name].js';
      emitPlaceholder(compilation, chunk, template, () => 'void 0;\n');
    }
  });
}

export function emitPlaceholder(
  compilation: Compilation,
  { name, id }: Chunk,
  template: FilenameTemplate,
  contentFor: ContentFor,
): void {
  const chunk = compilation.addChunk();
  const file = emitFile(compilation, { name, id }, chunk, template, contentFor);
  Object.assign(chunk, { name, id: `${name}~${path.posix.extname(withoutQuery(file))}` });
  chunk.ids = [chunk.id as string];
  chunk.hash = chunk.renderedHash = sha256(file).slice(
    0,
    compilation.outputOptions.hashDigestLength,
  );
  nameAsInitial(compilation, chunk);
}

/** Emits a file for `holder`, named as if it belonged to a chunk with this name and id. */
export function emitFile(
  compilation: Compilation,
  { name, id }: Pick<Chunk, 'name' | 'id'>,
  holder: Chunk,
  template: FilenameTemplate,
  contentFor: ContentFor,
): string {
  const { compiler, outputOptions } = compilation;
  const nameWith = (content: string): ReturnType<Compilation['getPathWithInfo']> => {
    // The name is hashed too: two placeholders may be equal, and webpack needs distinct hashes.
    const hash = sha256(name + content).slice(0, outputOptions.hashDigestLength);
    const chunk = new compiler.webpack.Chunk(name, false);
    Object.assign(chunk, { id: id ?? name, hash, renderedHash: hash });
    return compilation.getPathWithInfo(template, { chunk, contentHash: hash });
  };
  const content = contentFor(path.posix.dirname(withoutQuery(nameWith('').path)));
  const { path: file, info } = nameWith(content);
  if (compilation.getAsset(file)) return file;
  const source = new compiler.webpack.sources.RawSource(content);
  compilation.emitAsset(file, source, { ...info, minimized: true });
  holder.files.add(file);
  return file;
}
