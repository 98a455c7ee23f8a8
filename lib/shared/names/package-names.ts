import { labelIn, parseKey } from './key-grammar';

const PACKAGE_NAME = /^(@[\w~-][\w.~-]*\/)?[\w~-][\w.~-]*(?=\/|$)/;

/** `d3` for `d3/src/index.js`. Nothing for a path. */
export const packageNameIn = (request: string): string | undefined =>
  PACKAGE_NAME.exec(request)?.[0];

export const isPackageName = (name: unknown): name is string =>
  typeof name === 'string' && packageNameIn(name) === name;

/** `vue` for `vue@2.7.0`. */
export const nameInLabel = (label: string): string => /^@?[^@]*/.exec(label)?.[0] ?? label;

/** The label of a key's package. Nothing for the site's own code. */
export function packageOf(
  key: string,
  { packages }: { packages: ReadonlyMap<string, unknown> },
): string | undefined {
  const { file, query } = parseKey(key);
  const label = labelIn(file + query);
  return packages.has(label) ? label : undefined;
}
