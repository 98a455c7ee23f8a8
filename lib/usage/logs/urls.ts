/** From the URLs in logs to paths that can be compared. */

/** A longer path is cut to this, so that a scanner's URLs cannot fill the memory. */
const PATH_LIMIT = 300;

const ORIGIN = /^https?:\/\/([^/?#]*)/i;
const INDEX = /\/(?:index\.(?:html?|php))?$/;

/** Without host, query, escapes, `index.html` or a last slash. Nothing if it is no URL. */
export function pathOf(url: string): string | undefined {
  const origin = url.startsWith('/') ? '' : ORIGIN.exec(url)?.[0];
  if (origin === undefined) return undefined;
  const end = url.search(/[?#]/);
  const path = url.slice(
    origin.length,
    Math.min(end < 0 ? Infinity : end, origin.length + PATH_LIMIT),
  );
  return unescape(path).replace(INDEX, '') || '/';
}

/** CloudFront escapes a second time. */
export function unescape(text: string): string {
  if (!text.includes('%')) return text;
  try {
    return decodeURI(text.replaceAll('%25', '%'));
  } catch {
    return text;
  }
}

/** In lower case, without a port. `host` is a log's own field for it. */
export function hostOf(url: string, host?: string): string | undefined {
  const name =
    host && host !== '-' ? host : url.startsWith('/') ? undefined : ORIGIN.exec(url)?.[1];
  return name?.replace(/:\d+$/, '').toLowerCase();
}

export const isScriptOrSheetPath = (path: string): boolean => /\.([cm]?js|css)$/.test(path);

const FILE =
  /\.(map|json|xml|rss|atom|txt|csv|pdf|ico|png|jpe?g|gif|svg|webp|avif|bmp|woff2?|[ot]tf|eot|mp[34]|webm|ogg|wav|swf|wasm|dcz|webmanifest|zip|t?gz|bz2|xz|tar|jar|exe|dmg|deb|rpm|docx?|xlsx?|pptx?)$/i;

export const isFilePath = (path: string): boolean => FILE.test(path);

const ID = /(?<=\/)(?:\d+|(?=[a-f-]*\d)[\da-f-]{8,})(?=\/|$)/gi;

/** The pattern of the paths that differ from this one in their ids alone. */
export const withoutIds = (path: string): string => path.replace(ID, ':id');

/** The pattern of this path and its siblings. */
export const folderOf = (path: string): string =>
  `${withoutIds(path.slice(0, path.lastIndexOf('/')))}/*`;

/** A slice keeps alive the whole chunk of the log that it was cut from. A copy does not. */
export const detached = (text: string): string => Buffer.from(text).toString();

/** Remembers the answers for the texts that were asked last, in bounded memory. */
export function memoized<T>(work: (text: string) => T, limit = 10_000): (text: string) => T {
  const answers = new Map<string, T>();
  let [lastText, answer]: [string?, T?] = [];
  return (text) => {
    // A visitor's lines come in runs, and comparing is quicker than hashing.
    if (text === lastText) return answer as T;
    answer = answers.get((lastText = text));
    if (answer !== undefined || answers.has(text)) return answer as T;
    if (answers.size >= limit) answers.clear();
    answers.set(detached(text), (answer = work(text)));
    return answer;
  };
}
