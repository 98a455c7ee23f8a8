/** How the releases of one file are named, and its patches. Servers go by the same rules. */
import { escapeRegExp } from '../regexp';
import { sha256 } from '../sha256';

export const HASH = '[hash]';

export interface HashedName {
  name: string;
  /** The name with `[hash]` for each hash. All releases of a file have the same. */
  template: string;
}

export const withoutQuery = (name: string): string => name.replace(/[?#].*/s, '');

/** Nothing if the name has none of the hashes. */
export function templateOf(name: string, hashes: string[]): string | undefined {
  const present = hashes.filter((hash) => hash && name.includes(hash));
  if (present.length === 0) return undefined;
  const longestFirst = present.sort((a, b) => b.length - a.length).map(escapeRegExp);
  return name.replace(new RegExp(longestFirst.join('|'), 'g'), HASH);
}

const patternOf = (template: string, hash: string): RegExp =>
  new RegExp(`^${template.split(HASH).map(escapeRegExp).join(hash)}$`);

export const hashesIn = (name: string, template: string): string[] =>
  patternOf(template, '(.+)').exec(name)?.slice(1) ?? [];

/** Whether `candidate` differs from the name in its hashes alone. */
export function isReleaseOf(candidate: string, { name, template }: HashedName): boolean {
  if (candidate.length !== name.length) return false;
  const hex = patternOf(template, '[0-9a-f]+');
  return (hex.test(name) ? hex : patternOf(template, '[^/]+')).test(candidate);
}

/**
 * Finds the hash in a script's or stylesheet's path where no build says which it is: the last run
 * of hex digits that stands alone and is no date. It is written for JavaScript and PCRE alike.
 */
export function hashGuess(length: number | undefined): string {
  const notDate = '(?!(?:19|20)[0-9]{2}[01][0-9][0-3][0-9][^0-9a-f])';
  return `(?<![A-Za-z0-9])${notDate}[0-9a-f]{${length ?? '8,'}}(?![A-Za-z0-9])`;
}

const GUESSED = new RegExp(`^(.*)${hashGuess(undefined)}(.*\\.(?:[cm]?js|css))$`, 's');

export function guessTemplate(name: string): string | undefined {
  const [, before, after] = GUESSED.exec(name) ?? [];
  return before === undefined ? undefined : before + HASH + after;
}

/**
 * The name ends in the letters and digits of the `Available-Dictionary` header that asks for the
 * patch, since nginx can pick those out and cannot decode base64. `from` is hex.
 */
export function patchName(name: string, from: string): string {
  const file = withoutQuery(name);
  // Where the hash is in the query, every release has the same path.
  const release = file === name ? '' : `.${sha256(name).slice(0, 16)}`;
  const key = Buffer.from(from, 'hex').toString('base64').replace(/[+/=]/g, '');
  return `${file}${release}.${key}.dcz`;
}
