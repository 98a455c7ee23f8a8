/** Works out file names from templates, before webpack has rendered the files. */
import type { Chunk, Compilation, PathData } from 'webpack';
import { groupBy } from '../../../shared/maps';

export type FilenameTemplate = NonNullable<Chunk['filenameTemplate']>;

export const HASH = /\[(?:content|chunk|full)?hash(:[^\]]*)?\]/;

export function scriptTemplateOf(
  { compiler, outputOptions }: Compilation,
  chunk: Chunk,
): FilenameTemplate {
  const { JavascriptModulesPlugin } = compiler.webpack.javascript;
  return JavascriptModulesPlugin.getChunkFilenameTemplate(chunk, outputOptions);
}

const pathData = (chunk: Chunk): PathData & { chunk: Chunk } => ({
  chunk,
  runtime: chunk.runtime,
  contentHashType: 'javascript',
});

/** The template as a string. Empty if it is a function that cannot name the chunk, or not yet. */
export function resolveTemplate(
  template: FilenameTemplate,
  chunk: Chunk,
  data = pathData(chunk),
): string {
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
  const text = resolveTemplate(template, chunk)
    .replace(/\?.*/, '')
    .replace(new RegExp(HASH, 'g'), '*');
  return text && compilation.getPath(text, pathData(chunk));
}

export function usesFullHash(compilation: Compilation, chunks: Chunk[]): boolean {
  const templates = [
    compilation.outputOptions.publicPath,
    ...chunks.map((c) => c.filenameTemplate),
  ];
  return templates.some((template) => /\[(full)?hash/.test(String(template)));
}

/** With its trailing slash. It ends before a folder named by a file's own hash or id. */
export const folderOf = (file: string): string =>
  file.replace(/(\?|\[(?!(full)?hash)).*/s, '').replace(/[^/]*$/, '');

/**
 * A folder that is sure to be served if all these files are. That is their common folder, unless
 * they are far apart, as in `shop/static/js/` and `blog/static/js/`. Then it is the folder with the
 * most files.
 */
export function servedFolder(files: string[]): string {
  const folders = files.map(folderOf).sort();
  let common = folders[0] ?? '';
  while (!folders.every((each) => each.startsWith(common))) common = folderOf(common.slice(0, -1));
  if (folders.some((each) => !isDeep(each.slice(common.length)))) return common;
  const [fullest] = [...groupBy(folders.map((each) => [each, each]))].sort(
    ([, a], [, b]) => b.length - a.length,
  );
  return fullest?.[0] ?? '';
}

/** Two levels or more. For `shop/static/js/`, the URL may well have only `static/js/`. */
export const isDeep = (folder: string): boolean => /\/.*\//.test(folder);

export const hasFolder = (file: string): boolean => /^(\.\/)?(?!\.\/)[^?]*\//.test(file);

export const relativeTo = (folder: string, file: string): string =>
  file.startsWith(folder) ? file.slice(folder.length) : file;
