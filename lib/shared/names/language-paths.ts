/** Where a path has a name that may be its language. Paths have slashes. */
import { knownTag, parseTag } from './language-tags';

/** The name of a file or folder, cut around a tag. Other languages differ only in the middle. */
export interface TagInPath {
  tag: string;
  /** 0 for the file, 1 for its folder, and so on. */
  level: number;
  before: string;
  after: string;
}

/** Folders whose files are languages whatever they are called, as moment's `me` and `tzl` are. */
const LIBRARY_LAYOUT =
  /^(?:(?:moment|dayjs|date-fns)(?:@[^/]+)?\/(?:\w+\/)?locale|(flatpickr)(?:@[^/]+)?\/\w+\/(?:esm\/)?l10n)\/([^/.]+)/;
const USUAL_FOLDER = /^(locales?|i18n|l10n|translations)$/;

/** flatpickr names some files after countries. */
const FLATPICKR_TAGS = new Map([
  ['at', 'de-AT'],
  ['cat', 'ca'],
  ['gr', 'el'],
  ['kz', 'kk'],
  ['sr-cyr', 'sr-Cyrl'],
  ['vn', 'vi'],
]);

export function tagInLibrary(path: string): string | undefined {
  const [, isFlatpickr, name] = LIBRARY_LAYOUT.exec(path) ?? [];
  if (!name || name === 'cdn') return undefined;
  return (isFlatpickr && FLATPICKR_TAGS.get(name)) || parseTag(name);
}

/** `fr` in `locales/fr.json` and `i18n/fr/cart.json`. The last comes first. */
export function tagsInUsualFolders(path: string): TagInPath[] {
  const names = path.split('/').reverse();
  return names.flatMap((name, level) => {
    if (!USUAL_FOLDER.test(names[level + 1] ?? '')) return [];
    const [stem = ''] = name.split('.');
    const tag = knownTag(stem);
    return tag ? { tag, level, before: '', after: name.slice(stem.length) } : [];
  });
}

/** `fr` in `texts/fr/cart.json`, `cart.fr.json` and `cart_fr.json`. The last comes first. */
export function tagsAnywhere(path: string): TagInPath[] {
  const names = path.split('/').reverse();
  return names.flatMap((name, level) => {
    const stem = level === 0 ? name.replace(/\.\w+$/, '') : name;
    return [...stem.matchAll(/[^.]+/g)].reverse().flatMap(({ 0: part, index }) =>
      [...part.matchAll(/[^-_]+/g)].flatMap((word) => {
        const tag = knownTag(part.slice(word.index));
        const [before, after] = [
          name.slice(0, index + word.index),
          name.slice(index + part.length),
        ];
        return tag ? { tag, level, before, after } : [];
      }),
    );
  });
}
