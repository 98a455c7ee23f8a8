/** What a page tells `collect()`. */

export const COLLECT_PATH = '/__core-library/collect';
export const REPORT_LIMIT_IN_BYTES = 8192;
export const PATH_LIMIT = 300;

/** Each report on a view has all that the page has loaded so far, so a repeat does no harm. */
export interface Beacon {
  /** Drawn anew for each page view. */
  view: string;
  build: string;
  /** Without a query. */
  path: string;
  entries: string[];
  /** The ids of lazy chunks. */
  chunks: string[];
}

/** Nothing unless the text is a report and no more. */
export function parseBeacon(text: string): Beacon | undefined {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    return undefined;
  }
  const { view, build, path, entries, chunks, ...rest } = { ...(json as object) } as Record<
    string,
    unknown
  >;
  const isSet = (list: unknown): list is string[] =>
    Array.isArray(list) &&
    list.every((each) => typeof each === 'string') &&
    new Set(list).size === list.length;
  const matches = (value: unknown, pattern: RegExp): value is string =>
    typeof value === 'string' && pattern.test(value);
  // A browser escapes all but these characters in a path.
  const isSound =
    matches(view, /^\w{1,32}$/) &&
    matches(path, /^\/(?:(?![?#])[!-~])*$/) &&
    path.length <= PATH_LIMIT;
  return isSound &&
    typeof build === 'string' &&
    isSet(entries) &&
    entries.length > 0 &&
    isSet(chunks) &&
    Object.keys(rest).length === 0
    ? { view, build, path, entries, chunks }
    : undefined;
}
