/**
 * A key names a module in a way that does not depend on the machine or the package manager:
 *
 *     [(layer)/][inline-loader!]…  label/path/in/package | ./path/in/site  [?query][|qualifier]…
 *
 * A label is a package's name, with its version if the site has several: `vue` or `vue@2.7.0`.
 *
 * The report's page bundles this file, so it imports nothing of Node's.
 */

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

/** `@scope/name` for `@scope/name/lib/index.js`. */
export const labelIn = (file: string): string => LABEL.exec(file)?.[0] ?? file;
