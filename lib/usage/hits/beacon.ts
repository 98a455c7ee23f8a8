/** What a page tells `collect()`. */
import * as v from 'valibot';
import { parseJson, strictObject, string, strings } from '../../shared/validate';

export const COLLECT_PATH = '/__core-library/collect';
export const BEACON_LIMIT_IN_BYTES = 8192;
export const PATH_LIMIT = 300;

const uniqueStrings = v.pipe(
  strings,
  v.check((list) => new Set(list).size === list.length),
);

const beaconSchema = strictObject({
  /** A random id for each page view. */
  view: v.pipe(string, v.regex(/^\w{1,32}$/)),
  build: string,
  /** Without a query. A browser escapes all but these characters. */
  path: v.pipe(string, v.maxLength(PATH_LIMIT), v.regex(/^\/(?:(?![?#])[!-~])*$/)),
  entries: v.pipe(uniqueStrings, v.nonEmpty()),
  /** The ids of lazy chunks. */
  chunks: uniqueStrings,
});

/** Each beacon of a view lists all that the page has loaded so far, so a repeat does no harm. */
export type Beacon = v.InferOutput<typeof beaconSchema>;

/** Nothing for any other text. */
export function parseBeacon(text: string): Beacon | undefined {
  const { success, output } = v.safeParse(beaconSchema, parseJson(text), { abortEarly: true });
  return success ? output : undefined;
}
