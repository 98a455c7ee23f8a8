/**
 * A config was written for the files that the site had. Its `output.filename` may be a function that
 * knows only the entries, or be unused because each entry has its own, in the one folder that the
 * server gives out. Bundles are then named after the entries' files.
 */
import type { Chunk, Compilation } from 'webpack';
import { commonFolder, HASH, hasFolder, scriptTemplateOf, textOf } from './file-names';
import { chunksOf, type Layout } from './layout';

/** Returns true if bundles are in the root of `output.path`, and no entry's file is. */
export function nameBundles(compilation: Compilation, layout: Layout, isShared: boolean): boolean {
  const bundles = chunksOf(layout);
  const files = filesOfPages(compilation, layout, new Set(bundles));
  // Builds that share a library file must give it one URL.
  const folder = isShared ? '' : commonFolder(files);
  const hashes = files.map((file) => HASH.exec(file));
  const hash = hashes.every(Boolean) && hashes[0] ? `.[contenthash${hashes[0][1] ?? ''}]` : '';
  const extension = /\.[cm]js(?=$|\?)/.exec(files[0] ?? '')?.[0] ?? '.js';

  const adapt = (given: string, { name = '' }: Chunk): string => {
    const isOwn = /\[(name|id)\]|(^|\/)\[\w+hash/.test(given) || given.includes(String(name));
    const isNamed = isOwn || (typeof template === 'string' && HASH.test(given));
    // A server may let browsers keep every file for good, if all that it knew had a hash.
    const text = isNamed && (!hash || HASH.test(given) || hasFolder(given)) ? given : `[name]${hash}${extension}`;
    // A chunk hash takes in paths and runtimes, which differ while the bytes do not.
    return (hasFolder(text) ? text : folder + text).replaceAll('[chunkhash', '[contenthash');
  };

  // One template whether pages load the bundle at start or lazily, so that its name stays.
  const { filename = '[name].js', chunkFilename = filename } = compilation.outputOptions;
  const isPerChunk =
    typeof filename !== 'string' || /\[(name|id|(chunk|content)hash)/.test(filename);
  const template = isPerChunk ? filename : chunkFilename;
  for (const chunk of bundles) {
    chunk.filenameTemplate =
      typeof template === 'string'
        ? adapt(template, chunk)
        : (data) => adapt(textOf(template, chunk, { ...data, chunk }), chunk);
  }
  const isInRoot = (chunk: Chunk): boolean =>
    !hasFolder(textOf(scriptTemplateOf(compilation, chunk), chunk));
  return files.length > 0 && files.every(hasFolder) && bundles.some(isInRoot);
}

/** The templates of the other scripts that pages load at start, with their names filled in. */
function filesOfPages(compilation: Compilation, layout: Layout, bundles: Set<Chunk>): string[] {
  const chunks = [...compilation.entrypoints].flatMap(([name, entrypoint]) =>
    layout.selfContainedEntries.has(name) ? [] : entrypoint.chunks,
  );
  return [...new Set(chunks)]
    .filter((chunk) => !bundles.has(chunk))
    .map((chunk) =>
      textOf(scriptTemplateOf(compilation, chunk), chunk)
        .replaceAll('[name]', () => chunk.name ?? '[id]')
        .replace(/^\.\//, ''),
    )
    .filter(Boolean);
}
