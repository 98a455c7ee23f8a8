/** Language tags, as in BCP 47. */

const LANGUAGE = '[a-z]{2,3}(-[a-z]{3})?(-[a-z]{4})?(-([a-z]{2}|\\d{3}))?';
const VARIANTS = '(-([a-z\\d]{5,8}|\\d[a-z\\d]{3}))*';
const SINGLETON = '[a-z\\d](-[a-z\\d]{2,8})+';
const TAG = new RegExp(`^(${LANGUAGE}${VARIANTS}(-${SINGLETON})*|x(-[a-z\\d]{1,8})+)$`);
const MAX_LENGTH = 64;

/** `pt-BR` for `pt_br`. Nothing for text that is not shaped like a tag. */
export function parseTag(text: string): string | undefined {
  const lower = text.toLowerCase().replaceAll('_', '-');
  if (lower.length > MAX_LENGTH || !TAG.test(lower)) return undefined;
  const parts = lower.split('-');
  const singleton = parts.findIndex((part) => part.length === 1);
  return parts
    .map((part, index) => {
      if (index === 0 || (singleton >= 0 && index > singleton)) return part;
      if (part.length === 2) return part.toUpperCase();
      return part.length === 4 ? part.charAt(0).toUpperCase() + part.slice(1) : part;
    })
    .join('-');
}

/** The tag itself, then what it falls back on: `zh-Hant-TW`, `zh-Hant`, `zh`. */
export function fallbacksOf(tag: string): string[] {
  const parts = tag.split('-');
  return parts.map((_part, index) => parts.slice(0, parts.length - index).join('-'));
}

/** The closest of `available` to a tag in any spelling. */
export function lookUp(
  wanted: string,
  available: { has(tag: string): boolean },
): string | undefined {
  const tag = parseTag(wanted);
  return tag && fallbacksOf(tag).find((each) => available.has(each));
}

let languageNames: Intl.DisplayNames | undefined;

/** As `parseTag`, if there is such a language. `lib` and `api` are shaped like tags too. */
export function knownTag(text: string): string | undefined {
  const tag = parseTag(text);
  const [language = ''] = tag?.split('-') ?? [];
  if (language.length < 2) return undefined;
  languageNames ??= new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });
  return languageNames.of(language) ? tag : undefined;
}

/** Common languages whose tags are no word and no usual abbreviation, as `it` and `tr` are. */
const UNMISTAKABLE = /^(en|fr|de|es|pt|nl|ja|ko|zh|ru|pl|sv|da|fi|cs|hu|ro|sk|sl|bg|ar|nb|lv|sr)$/;
const USUAL_TAG =
  /^([a-z]{2}|fil)(?:-(?:Han[st]|Latn|Cyrl|Arab))?(?:-([A-Z]{2}|\d{3}))?(?:-\d{4})?$/;

/**
 * How much a file's name says by itself. `fr` and `it-IT` are `sure`. `it` and `id` are `usual`
 * tags and words too. `new`, `map` and `my-account` are `rare` as tags.
 */
export function likelihoodOf(tag: string): 'sure' | 'usual' | 'rare' {
  const [, language, region] = USUAL_TAG.exec(tag) ?? [];
  if (!language) return 'rare';
  if (UNMISTAKABLE.test(language)) return 'sure';
  return region && region === new Intl.Locale(language).maximize().region ? 'sure' : 'usual';
}
