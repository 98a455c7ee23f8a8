/** What the rest of the code asks of a module's key. `key-grammar.ts` says what a key is. */
import path from 'node:path';
import { labelIn, parseKey, type KeyParts } from './key-grammar';
import { isPackageName, nameInLabel } from './package-names';

export const fileInKey = (key: string): string => parseKey(key).file;

/** `./a.js` for `./a.js|expose-loader`. */
export const withoutQualifiers = (key: string): string => key.replace(/\|.*/s, '');

/** `./a.css` for `./a.css|css|print`. A script's key keeps its qualifiers. */
export const withoutCssQualifiers = (key: string): string => key.replace(/\|css(\|.*)?$/s, '');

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
  return parts && !hasParentStep(parts.file) ? parts : undefined;
}

/** Only a package's key is ever turned into a file. Others are compared with what pages import. */
export function leavesItsPackage(key: string): boolean {
  const parts = splitPackageKey(key);
  return (
    parts !== undefined && hasParentStep(parts.file) && isPackageName(nameInLabel(parts.label))
  );
}

/** Whether a path has a `..` step. webpack drops `\0`, which is its escape character. */
export const hasParentStep = (file: string): boolean =>
  file.replaceAll('\0', '').split(/[\\/]/).includes('..');

/** The path of one of the site's own files, as history and choices have it. */
export const fromStateFolder = (file: string, folder: string): string =>
  (folder ? path.posix.join(folder, file) : file).replace(/^(?!\.\.?\/)/, './');
