/** The names of scripts, before webpack has rendered them. */
import type { Chunk, Compilation, PathData } from 'webpack';

const HASH = /\[(content|chunk|full)?hash(:[^\]]*)?\]/g;

function templateOf(
  { compiler, outputOptions }: Compilation,
  chunk: Chunk,
): NonNullable<Chunk['filenameTemplate']> {
  const { JavascriptModulesPlugin } = compiler.webpack.javascript;
  return JavascriptModulesPlugin.getChunkFilenameTemplate(chunk, outputOptions);
}

const pathData = (chunk: Chunk): PathData & { chunk: Chunk } => ({
  chunk,
  runtime: chunk.runtime,
  contentHashType: 'javascript',
});

/** Call it once the chunk is hashed. */
export function fileNameOf(compilation: Compilation, chunk: Chunk): string {
  const hash = compilation.hash ?? 'unknown';
  return compilation.getPath(templateOf(compilation, chunk), { ...pathData(chunk), hash });
}

/** The name with a `*` for each hash, and without a query. */
export function patternOf(compilation: Compilation, chunk: Chunk): string {
  const template = templateOf(compilation, chunk);
  const text = typeof template === 'string' ? template : template(pathData(chunk));
  return compilation.getPath(text.replace(/\?.*/, '').replace(HASH, '*'), pathData(chunk));
}

export function usesFullHash(compilation: Compilation, chunks: Chunk[]): boolean {
  const templates = [
    compilation.outputOptions.publicPath,
    ...chunks.map((c) => c.filenameTemplate),
  ];
  return templates.some((template) => /\[(full)?hash/.test(String(template)));
}
