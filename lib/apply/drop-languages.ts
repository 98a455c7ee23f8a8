/** Drops from each synchronous context the languages that `locales.keep` does not list. */
import path from 'node:path';
import type { Compilation, Dependency } from 'webpack';
import { lookUp } from '../names/language-tags';
import { Keys } from '../observe/keys';
import { recognise } from '../observe/languages';
import { folderName, packageFolderOf } from '../observe/location';
import { markFor } from '../options/rules';
import type { Locales, Rule } from '../options/types';
import { requestOf, TRIMMED_CONTEXT } from '../webpack/internals';
import { PLUGIN_NAME } from '../webpack/name';

type Listed = (error?: Error | null, elements?: Dependency[]) => void;

interface ContextOptions {
  mode: string;
  resource: unknown;
  groupOptions?: object;
  resolveDependencies: (fs: unknown, options: ContextOptions, done: Listed) => void;
}

export function dropLanguages(
  compilation: Compilation,
  locales: Locales,
  rules: readonly Rule[],
): void {
  const { keep } = locales;
  if (!keep) return;
  const { context } = compilation.compiler;
  const keys = new Keys(context, new Map());

  const tagOf = (element: Dependency): string | undefined => {
    const [request = ''] = requestOf(element)?.split('?') ?? [];
    const file = path.join(element.getContext() ?? '', request);
    const folder = packageFolderOf(file, context);
    const mark = markFor({ path: file, packageName: folder && folderName(folder) }, rules);
    return recognise({ path: file, portable: keys.portable(file) }, mark, locales)?.tag;
  };

  /** A context lists a file with and without its extension, and `test` may match one form only. */
  const kept = (elements: Dependency[]): Dependency[] => {
    const stemOf = (element: Dependency): string =>
      (requestOf(element) ?? '').replace(/(\/index)?(\.\w+)?\/?(\?.*)?$/s, '');
    const tags = new Map(elements.map((element) => [element, tagOf(element)]));
    const tagsByStem = new Map(
      [...tags].flatMap(([each, tag]) => (tag ? [[stemOf(each), tag]] : [])),
    );
    const available = new Set(tags.values());
    const wanted = new Set([undefined, ...keep.map((tag) => lookUp(tag, available))]);
    return elements.filter((each) => wanted.has(tags.get(each) ?? tagsByStem.get(stemOf(each))));
  };

  const { afterResolve } = compilation.params.contextModuleFactory.hooks;
  afterResolve.tapPromise({ name: PLUGIN_NAME, stage: 1 }, async (result) => {
    const options = result as unknown as ContextOptions | false;
    if (!options || (options.mode !== 'sync' && options.mode !== 'eager')) return result;
    const list = options.resolveDependencies;
    const all = await new Promise<Dependency[]>((resolve) => {
      list(compilation.inputFileSystem, options, (_error, elements) => resolve(elements ?? []));
    });
    if (!all.some((element) => tagOf(element))) return result;

    // These options are part of the module's identifier, so no cache mistakes it for the whole.
    options.groupOptions = { ...options.groupOptions, [TRIMMED_CONTEXT]: keep.join(' ') };
    options.resolveDependencies = (fs, given, done) =>
      list(fs, given, (error, elements) => done(error, elements && kept(elements)));
    return result;
  });
}
