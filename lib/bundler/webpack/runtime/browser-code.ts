import { createRequire } from 'node:module';
import type { Compilation } from 'webpack';

type FileName =
  | 'add-version'
  | 'base-of'
  | 'find-base'
  | 'lazy-bundles'
  | 'link-styles'
  | 'load-missing'
  | 'look-up'
  | 'name-missing'
  | 'read-manifest'
  | 'run-now'
  | 'take-bundles';

const load = createRequire(__filename);

/** Code that calls a function of `browser/`, which is compiled apart. The arguments are code too. */
export function call(name: FileName, ...args: (string | undefined)[]): string {
  const code = String((load(`../../../browser/${name}.js`) as { default: () => unknown }).default);
  const given = args.slice(0, args.findLastIndex((each) => each !== undefined) + 1);
  // tsc's indentation would make up a third of a development build's copy.
  return `(${code.replace(/\r?\n */g, '\n')})(${given.map((each) => each ?? '0').join(', ')})`;
}

export const literal = (value: unknown): string => JSON.stringify(value);

/** Code that gives a `BaseOf`. */
export const baseOfCode = ({ outputOptions }: Compilation): string =>
  call('base-of', literal(outputOptions.hashDigest === 'hex' ? '[0-9a-f]{3,}' : '[^/.]+'));
