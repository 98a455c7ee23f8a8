/**
 * A minimizer takes whole files. So each exempt module is written between two comments, replaced
 * with a placeholder while the minimizers run, and then put back.
 *
 * The comments are in the file itself because webpack caches rendered files: a separate list of
 * exempt code would be empty in a cached build.
 */
import type { Compilation, sources as Sources } from 'webpack';
import { pluginErrors } from '../../shared/errors';
import type { FileType } from '../../shared/names/file-types';

type Source = Sources.Source;

export const START = '/*core-library as-is*/';
export const END = '/*core-library end*/';
const MARKED = /\/\*core-library as-is\*\/[^]*?\/\*core-library end\*\//g;

interface Syntax {
  write: (index: number, text: string) => string;
  /** Finds each placeholder after minifying, and captures its index. */
  pattern: RegExp;
}

const SYNTAXES: Record<FileType, Syntax> = {
  js: {
    write: (index, text) => `__core_library_${index}__(${shortNamesIn(text).join()})`,
    pattern: /__core_library_(\d+)__\s*\([^)]*\)/g,
  },
  css: {
    // Each placeholder has its own selector and declaration, so that a minimizer cannot merge two.
    write: (index) => `.__core_library_${index}__{--core-library-${index}:0}`,
    pattern: /\.__core_library_(\d+)__\s*\{[^}]*\}/g,
  },
};

/**
 * The hidden code may use a global such as `$` or `t`, which the minifier must not use as a name.
 */
function shortNamesIn(text: string): string[] {
  const names = new Set(text.match(/(?<![\w$])[A-Za-z_$][\w$]?(?![\w$])/g));
  return [...names].filter((name) => !['do', 'if', 'in'].includes(name));
}

/** Swaps the file's exempt modules for placeholders, and returns a function that swaps them back. */
export function hideExempt(compilation: Compilation, file: string, type: FileType): () => void {
  const { write, pattern } = SYNTAXES[type];
  const original = compilation.getAsset(file)?.source as Source;
  const matches = [...original.source().toString().matchAll(MARKED)];
  const cuts = matches.flatMap(({ index, 0: { length } }) => [
    index,
    index + START.length,
    index + length - END.length,
    index + length,
  ]);
  // Each match makes four pieces: what is before it, a comment, the module and a comment.
  const pieces = split(compilation, original, cuts);
  const exempt = pieces.filter((_piece, position) => position % 4 === 2);
  const hidden = pieces.flatMap((piece, position): (Source | string)[] => {
    if (position % 2 === 1) return [];
    return [position % 4 === 0 ? piece : write((position - 2) / 4, piece.source().toString())];
  });
  compilation.updateAsset(file, join(compilation, file, hidden));

  return () => {
    const minified = compilation.getAsset(file)?.source;
    if (!minified) return;
    const found = [...minified.source().toString().matchAll(pattern)];
    const indexes = found.map(([, index]) => Number(index));
    if (exempt.some((_piece, index) => !indexes.includes(index))) {
      compilation.errors.push(pluginErrors.exemptionLost(file));
      compilation.updateAsset(file, original);
      return;
    }
    const minifiedPieces = split(
      compilation,
      minified,
      found.flatMap((m) => [m.index, m.index + m[0].length]),
    );
    const restored = minifiedPieces.map((piece, position) =>
      position % 2 === 0 ? piece : (exempt[indexes[(position - 1) / 2] ?? -1] ?? piece),
    );
    compilation.updateAsset(file, join(compilation, file, restored));
  };
}

/**
 * Splits a source and its map at each offset. It halves recursively, since each split reads its
 * whole input.
 */
function split(compilation: Compilation, source: Source, cuts: number[]): Source[] {
  const middle = Math.floor(cuts.length / 2);
  const cut = cuts[middle];
  if (cut === undefined) return [source];
  const { CachedSource, ReplaceSource } = compilation.compiler.webpack.sources;
  const without = (start: number, end: number): Source => {
    const rest = new ReplaceSource(source);
    if (end > start) rest.replace(start, end - 1, '');
    return new CachedSource(rest);
  };
  const { length } = source.source().toString();
  return [
    ...split(compilation, without(cut, length), cuts.slice(0, middle)),
    ...split(
      compilation,
      without(0, cut),
      cuts.slice(middle + 1).map((each) => each - cut),
    ),
  ];
}

/** Plain text and one map, so that webpack's cache need not hold the pieces. */
function join(compilation: Compilation, file: string, pieces: (Source | string)[]): Source {
  const { ConcatSource, RawSource, SourceMapSource } = compilation.compiler.webpack.sources;
  const { source, map } = new ConcatSource(...pieces).sourceAndMap();
  return map ? new SourceMapSource(source, file, map) : new RawSource(source);
}
