/**
 * A key names a module in a way that does not depend on the machine or the package manager:
 *
 *     [(layer)/][inline-loader!]…  label/path/in/package | ./path/in/site  [?query][|qualifier]…
 *
 * A label is a package's name, with its version if the site has several: `vue` or `vue@2.7.0`.
 */
import path from 'node:path';

/** Any text matches. A `!` before `/`, `|` or the end is part of a name, and ends no loader. */
const KEY = /^(?:\((.+?)\)\/)?(?:((?:[^!]+!)+)(?![/|]|$))?([^?|]*)(\?[^|]*)?/s;
const LABEL = /^(@[^/]+\/)?[^/]*/;

export interface KeyParts {
  layer: string | undefined;
  /** Each with its `!`. Empty if there is none. */
  loaders: string;
  /** `lodash/map.js` or `./src/cart.js`. */
  file: string;
  /** With its `?`. Empty if there is none. */
  query: string;
}

export function parseKey(key: string): KeyParts {
  const [, layer, loaders = '', file = '', query = ''] = KEY.exec(key) ?? [];
  return { layer, loaders, file, query };
}

export const fileInKey = (key: string): string => parseKey(key).file;

/** `./a.js` for `./a.js|expose-loader`. */
export const withoutQualifiers = (key: string): string => key.replace(/\|.*/s, '');

/** `./a.css` for `./a.css|css|print`. A script's key keeps its qualifiers. */
export const withoutCssQualifiers = (key: string): string => key.replace(/\|css(\|.*)?$/s, '');

/** `@scope/name` for `@scope/name/lib/index.js`. */
export const labelIn = (file: string): string => LABEL.exec(file)?.[0] ?? file;

export interface PackageKey extends Omit<KeyParts, 'loaders'> {
  label: string;
  /** Within the package, with slashes. */
  file: string;
}

function splitPackageKey(key: string): PackageKey | undefined {
  const { layer, loaders, file: whole, query } = parseKey(withoutQualifiers(key));
  const label = labelIn(whole);
  const file = whole.slice(label.length + 1);
  // In a request, webpack would take what is before a `!` for a loader.
  const isPlainFile = file && /^[^.]/.test(label) && !(loaders + whole + query).includes('!');
  return isPlainFile ? { layer, label, file, query } : undefined;
}

/** The parts of a key, if it names a file inside a package and has no inline loader. */
export function parsePackageKey(key: string): PackageKey | undefined {
  const parts = splitPackageKey(key);
  return parts && !climbs(parts.file) ? parts : undefined;
}

/** The label of a key that climbs out of its folder: `dom` for `dom/../secret.js`. */
export function labelLeftBy(key: string): string | undefined {
  const parts = splitPackageKey(key);
  return parts && climbs(parts.file) ? parts.label : undefined;
}

/** Whether a path has a `..` step. webpack drops `\0`, which is its escape character. */
export const climbs = (file: string): boolean =>
  file.replaceAll('\0', '').split(/[\\/]/).includes('..');

/** The path of one of the site's own files, as history and choices have it. */
export const fromStateFolder = (file: string, folder: string): string =>
  (folder ? path.posix.join(folder, file) : file).replace(/^(?!\.\.?\/)/, './');
