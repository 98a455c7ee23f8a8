/**
 * A hand-written template may name `vendor.js` or `home.css`, which webpack drops once the bundles
 * have taken all that it held. The file that is emitted in its place joins no entrypoint, unless
 * that is said below, so only a template that asks for it by name finds it.
 */
import path from 'node:path';
import type { Chunk, Compilation } from 'webpack';
import { withoutQuery } from '../../../shared/names/hashes';
import { sha256 } from '../../../shared/sha256';
import { nameAsInitial } from '../internals/chunks';
import { filesOf } from '../output/chunk-files';
import { RENDERED } from '../stages';
import type { FilenameTemplate } from './file-names';

type TextIn = (folder: string) => string;

/** Call it between the user's splitting and ours. The script does nothing. */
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
      emitInPlaceOf(compilation, chunk, template, () => 'void 0;\n');
    }
  });
}

export function emitInPlaceOf(
  compilation: Compilation,
  { name, id }: Chunk,
  template: FilenameTemplate,
  textIn: TextIn,
): void {
  const chunk = compilation.addChunk();
  const file = emitFile(compilation, { name, id }, chunk, template, textIn);
  Object.assign(chunk, { name, id: `${name}~${path.posix.extname(withoutQuery(file))}` });
  chunk.ids = [chunk.id as string];
  chunk.hash = chunk.renderedHash = sha256(file).slice(
    0,
    compilation.outputOptions.hashDigestLength,
  );
  nameAsInitial(compilation, chunk);
}

/** Gives `holder` a file that is named as one of a chunk with this name and id would be. */
export function emitFile(
  compilation: Compilation,
  { name, id }: Pick<Chunk, 'name' | 'id'>,
  holder: Chunk,
  template: FilenameTemplate,
  textIn: TextIn,
): string {
  const { compiler, outputOptions } = compilation;
  const nameWith = (text: string): ReturnType<Compilation['getPathWithInfo']> => {
    // Two such files may have one text, and webpack tells files apart by their hashes.
    const hash = sha256(name + text).slice(0, outputOptions.hashDigestLength);
    const chunk = new compiler.webpack.Chunk(name, false);
    Object.assign(chunk, { id: id ?? name, hash, renderedHash: hash });
    return compilation.getPathWithInfo(template, { chunk, contentHash: hash });
  };
  const text = textIn(path.posix.dirname(withoutQuery(nameWith('').path)));
  const { path: file, info } = nameWith(text);
  if (compilation.getAsset(file)) return file;
  const source = new compiler.webpack.sources.RawSource(text);
  compilation.emitAsset(file, source, { ...info, minimized: true });
  holder.files.add(file);
  return file;
}
