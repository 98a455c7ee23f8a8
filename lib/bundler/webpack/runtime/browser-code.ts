import { createRequire } from 'node:module';
import path from 'node:path';
import type { Compilation } from 'webpack';

const load = createRequire(__filename);

/** Returns code that calls a function from a `browser/` folder. The arguments are code too. */
type Caller = (fileName: string, ...args: (string | undefined)[]) => string;

/** For the `browser/` folder inside `folder`, which is compiled separately. */
export const callerFor =
  (folder: string): Caller =>
  (fileName, ...args) => {
    const file = path.join(folder, 'browser', `${fileName}.js`);
    const code = String((load(file) as { default: () => unknown }).default);
    const passed = args.slice(0, args.findLastIndex((each) => each !== undefined) + 1);
    // tsc's indentation would make up a third of a development build's copy.
    return `(${code.replace(/\r?\n */g, '\n')})(${passed.map((each) => each ?? '0').join(', ')})`;
  };

/** For `lib/browser/`. */
export const call = callerFor(path.join(__dirname, '../../..'));

export const literal = (value: unknown): string => JSON.stringify(value);

/** Code that evaluates to a `BaseOf`. */
export const baseOfCode = ({ outputOptions }: Compilation): string =>
  call('base-of', literal(outputOptions.hashDigest === 'hex' ? '[0-9a-f]{3,}' : '[^/.]+'));
