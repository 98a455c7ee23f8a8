/** The names of files, before webpack has rendered them. */
import type { Chunk, Compilation, PathData } from 'webpack';

export type Template = NonNullable<Chunk['filenameTemplate']>;

export const HASH = /\[(?:content|chunk|full)?hash(:[^\]]*)?\]/;

export function scriptTemplateOf({ compiler, outputOptions }: Compilation, chunk: Chunk): Template {
  const { JavascriptModulesPlugin } = compiler.webpack.javascript;
  return JavascriptModulesPlugin.getChunkFilenameTemplate(chunk, outputOptions);
}

const pathData = (chunk: Chunk): PathData & { chunk: Chunk } => ({
  chunk,
  runtime: chunk.runtime,
  contentHashType: 'javascript',
});

/** Empty if the template is a function that cannot name the chunk, or not yet. */
export function textOf(template: Template, chunk: Chunk, data = pathData(chunk)): string {
  try {
    const text: unknown = typeof template === 'string' ? template : template(data);
    return typeof text === 'string' && !/\b(undefined|null)\b/.test(text) ? text : '';
  } catch {
    return '';
  }
}

/** Call it once the chunk is hashed. */
export function fileNameOf(compilation: Compilation, chunk: Chunk): string {
  const hash = compilation.hash ?? 'unknown';
  return compilation.getPath(scriptTemplateOf(compilation, chunk), { ...pathData(chunk), hash });
}

/** The name with a `*` for each hash, and without a query. */
export function patternOf(
  compilation: Compilation,
  chunk: Chunk,
  template = scriptTemplateOf(compilation, chunk),
): string {
  const text = textOf(template, chunk).replace(/\?.*/, '').replace(new RegExp(HASH, 'g'), '*');
  return text && compilation.getPath(text, pathData(chunk));
}

export function usesFullHash(compilation: Compilation, chunks: Chunk[]): boolean {
  const templates = [
    compilation.outputOptions.publicPath,
    ...chunks.map((c) => c.filenameTemplate),
  ];
  return templates.some((template) => /\[(full)?hash/.test(String(template)));
}

/** The deepest folder that has all these files, with its last slash. A hash is a file's own. */
export function commonFolder(files: string[]): string {
  const [first = [], ...others] = files.map((file) => file.replace(/\?.*/, '').split('/').slice(0, -1));
  const end = first.findIndex(
    (part, index) =>
      /\[(?!(full)?hash)/.test(part) || others.some((parts) => parts[index] !== part),
  );
  return first
    .slice(0, end < 0 ? undefined : end)
    .map((part) => `${part}/`)
    .join('');
}

export const hasFolder = (file: string): boolean => /^(\.\/)?(?!\.\/)[^?]*\//.test(file);
