/** Drops from each synchronous context the languages that `locales.keep` does not list. */
import path from 'node:path';
import type { Compilation, Dependency } from 'webpack';
import { Keys } from '../../bundler/webpack/graph/keys';
import { folderName, packageFolderOf } from '../../bundler/webpack/graph/location';
import { trimContexts } from '../../bundler/webpack/internals/contexts';
import { requestOf } from '../../bundler/webpack/internals/dependencies';
import { tagsAnywhere } from '../../shared/names/language-paths';
import { lookUp } from '../../shared/names/language-tags';
import { markFor } from '../../shared/options/rules';
import type { Locales, Rule } from '../../shared/options/types';
import { detectLanguage } from './detect-language';
import { CODE_OR_JSON } from './text-outline';
import { NOT_TRANSLATABLE, TranslationDetector } from './translation-detector';

export function dropLanguages(
  compilation: Compilation,
  locales: Locales,
  rules: readonly Rule[],
): void {
  const { keep } = locales;
  if (!keep) return;
  const { context } = compilation.compiler;
  const keys = new Keys(context, new Map());

  const tagOf = (file: string, detector: TranslationDetector): string | undefined => {
    if (NOT_TRANSLATABLE.test(file)) return undefined;
    const folder = packageFolderOf(file, context);
    const mark = markFor({ path: file, packageName: folder && folderName(folder) }, rules);
    return detectLanguage({ path: file, portable: keys.portable(file) }, mark, locales, detector)
      ?.tag;
  };

  /** Undefined if the context does not have several languages to choose from. */
  const kept = (elements: Dependency[]): Dependency[] | undefined => {
    const detector = new TranslationDetector(compilation.inputFileSystem);
    const tags = elements.map((element) => {
      const [tag, ...others] = filesOf(element, detector).map((file) => tagOf(file, detector));
      return others.every((each) => each === tag) ? tag : undefined;
    });
    const available = new Set(tags);
    // Code that reads the folder `locales/de` has asked for German by name.
    const folder = keys.portable(elements[0]?.getContext() ?? context);
    const named = tagsAnywhere(`${folder}/`).map(({ tag }) => tag);
    const offered = [...available].filter((tag) => tag !== undefined);
    if (offered.length <= 1 && offered.every((tag) => named.includes(tag))) return undefined;
    const wanted = new Set([undefined, ...keep.map((tag) => lookUp(tag, available))]);
    return elements.filter((_element, index) => wanted.has(tags[index]));
  };

  trimContexts(compilation, keep, kept);
}

/** The files that a context element may resolve to: `./de` and `./de.js` are both elements. */
function filesOf(element: Dependency, detector: TranslationDetector): string[] {
  const [request = ''] = requestOf(element)?.split('?') ?? [];
  const file = path.resolve(element.getContext() ?? '', request);
  const withExtensions = (stem: string): string[] =>
    (detector.list(path.dirname(stem)) ?? [])
      .filter((name) => path.parse(name).name === path.basename(stem) && path.extname(name))
      .map((name) => path.join(path.dirname(stem), name));

  const isListed = detector.list(path.dirname(file))?.includes(path.basename(file));
  if (isListed && !detector.list(file)) return [file];
  const files = [file, path.join(file, 'index')].flatMap(withExtensions);
  const scripts = files.filter((each) => CODE_OR_JSON.test(each));
  return [scripts, files].find(({ length }) => length > 0) ?? [file];
}
