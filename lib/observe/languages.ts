import { LOCALE } from '../names/groups';
import { parseTag } from '../names/language-tags';
import { meets } from '../options/rules';
import type { Condition, Locales, Mark } from '../options/types';
import type { Language } from '../plan/site';

/** Folders whose files are languages whatever they are called, as moment's `me` and `tzl` are. */
const LIBRARY_LAYOUT =
  /^(?:(?:moment|dayjs|date-fns)(?:@[^/]+)?\/(?:\w+\/)?locale|(flatpickr)(?:@[^/]+)?\/\w+\/(?:esm\/)?l10n)\/([^/.]+)/;
const USUAL_LAYOUT = /(?:^|\/)(?:locales?|i18n|l10n|translations)(?=\/([^/.]+))/g;

/** flatpickr names some files after countries. */
const FLATPICKR_TAGS = new Map([
  ['at', 'de-AT'],
  ['cat', 'ca'],
  ['gr', 'el'],
  ['kz', 'kk'],
  ['sr-cyr', 'sr-Cyrl'],
  ['vn', 'vi'],
]);

export interface ScriptFile {
  path: string;
  /** `package/path` or `./path`, so that no folder above the project looks like a language. */
  portable: string;
}

/** The language that a script holds the translations of, if any. */
export function recognise(file: ScriptFile, mark: Mark, { test }: Locales): Language | undefined {
  if (mark.locale === false) return undefined;
  const isTested = test !== undefined && meets(test, [file.path]);
  const isNamed = isTested || Boolean(mark.locale) || mark.group === LOCALE;
  const tag =
    (mark.locale ? parseTag(mark.locale) : undefined) ??
    (isTested ? capturedTag(test, file.path) : undefined) ??
    tagByLayout(file.portable) ??
    (isNamed ? lastTagIn(file.portable) : undefined);
  return tag === undefined ? undefined : { tag, isNamed };
}

function capturedTag(test: Condition, path: string): string | undefined {
  if (Array.isArray(test)) return test.map((item) => capturedTag(item, path)).find(Boolean);
  if (typeof test !== 'object' || !('exec' in test)) return undefined;
  // A copy, since a global pattern remembers its position.
  const [, captured = ''] = new RegExp(test).exec(path) ?? [];
  return knownTag(captured);
}

function tagByLayout(portable: string): string | undefined {
  const [, isFlatpickr, name] = LIBRARY_LAYOUT.exec(portable) ?? [];
  if (name === 'cdn') return undefined;
  if (name) return (isFlatpickr && FLATPICKR_TAGS.get(name)) || parseTag(name);
  const names = [...portable.matchAll(USUAL_LAYOUT)].map(([, each = '']) => each);
  return names.map(knownTag).findLast(Boolean);
}

/** `fr` for `texts/fr/cart.json`, `cart.fr.json` and `cart_fr.json`. */
function lastTagIn(portable: string): string | undefined {
  const parts = portable.replace(/\.\w+$/, '').split(/[/.]/);
  const endingsOf = (part: string): string[] =>
    part.split(/[-_]/).map((_word, index, words) => words.slice(index).join('-'));
  return parts.reverse().flatMap(endingsOf).map(knownTag).find(Boolean);
}

let languageNames: Intl.DisplayNames | undefined;

/** `lib` and `api` are shaped like tags too. */
function knownTag(text: string): string | undefined {
  const tag = parseTag(text);
  const [language = ''] = tag?.split('-') ?? [];
  if (language.length < 2) return undefined;
  languageNames ??= new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });
  return languageNames.of(language) ? tag : undefined;
}
