/** Finds network addresses in what logs and proxies write, and says whose they can be. */
import { isIPv6 } from 'node:net';
import { isCdn } from './cdn-ranges';

export interface Address {
  /** With no port or brackets, so that one address is one text. */
  text: string;
  hasPort: boolean;
}

/** Nearly every address is like this, and needs no more work. */
const PLAIN = /^\d{1,3}\.\d{1,3}\.\d{1,3}\.\d{1,3}$/;
/** Any address has this in it, and a host's name or a time of day does not. */
const LIKE_ADDRESS = /\d\.[\dx*]+\.[\dx*]+\.|::|(?::\w+){7}/i;
/** A log may have `x` or `*` in place of the last numbers. */
const V4 = /^(?:::ffff:)?((?:(?:\d{1,3}|x{1,3}|\*{1,3})\.){3}(?:\d{1,3}|x{1,3}|\*{1,3}))(:\d+)?$/;
const IN_BRACKETS = /^\[([^\]]+)\](:\d+)?$/;
/** W3C logs write a space as `+` or `%20`, and nginx a quote as `\x22`. */
const BETWEEN = /(?:[\s,;+"'()]|%(?:25)?2[0c]|\\x22|\\)+/;
/** `Forwarded` names the proxy itself with `by` and `host`. */
const OF_A_SERVER = /\b(?:by|host|server\w*|upstream\w*)=(?:\\x22|\\?")?[^\s,;]*/g;
const PRIVATE =
  /^(?:10|127|192\.168|169\.254|172\.(?:1[6-9]|2\d|3[01])|100\.(?:6[4-9]|[7-9]\d|1[01]\d|12[0-7]))\.|^(?:::1$|f[cd]..:|fe80:)/;
const MASKED = /^(?:[\d.]+\.0|[\d.x*]*[x*]|[\da-f:]*:(?::|0:0:0|x+))$/;

function parse(word: string): Address | undefined {
  if (PLAIN.test(word)) return { text: word, hasPort: false };
  if (!LIKE_ADDRESS.test(word)) return undefined;
  const [, inner = word, outerPort] = IN_BRACKETS.exec(word) ?? [];
  const [, v4, port = outerPort] = V4.exec(inner) ?? [];
  if (v4) return { text: v4, hasPort: port !== undefined };
  if (isIPv6(inner)) return { text: inner, hasPort: port !== undefined };
  // Some proxies add a port and no brackets.
  const start = inner.replace(/:\d+$/, '');
  return isIPv6(start) ? { text: start, hasPort: true } : undefined;
}

/** Quick, and may say yes to a text that has none. */
export const mayHaveAddress = (text: string): boolean => LIKE_ADDRESS.test(text);

/** In their order, from a list, a `Forwarded` header, or the fields at the end of a line. */
export function addressesIn(text: string): Address[] {
  if (PLAIN.test(text)) return [{ text, hasPort: false }];
  if (!LIKE_ADDRESS.test(text)) return [];
  const words = text.toLowerCase().replace(OF_A_SERVER, '').split(BETWEEN);
  return words.flatMap((word) => parse(word.slice(word.indexOf('=') + 1)) ?? []);
}

export const isPrivate = (address: string): boolean => PRIVATE.test(address);

/** Its end was set to zero or crossed out, so it stands for a whole network. */
export const isMasked = (address: string): boolean => MASKED.test(address);

/** Proxies add to the end of the list. A private address before a public one is from the visitor's own network. */
function firstVisitor(all: Address[]): Address | undefined {
  if (all.length < 2) return all[0];
  return all.find(({ text }) => !isPrivate(text) && !isCdn(text)) ?? all[0];
}

/** A text with no address in it is taken for a host's name or a hash. */
export function connectedAddress(text: string | undefined): string | undefined {
  if (text && PLAIN.test(text)) return text;
  if (!text || /^(-|unknown|null|unix:.*)$/i.test(text)) return undefined;
  return firstVisitor(addressesIn(text))?.text ?? text;
}

export function forwardedAddress(text: string | undefined, connected?: string): string | undefined {
  const found = text ? firstVisitor(addressesIn(text)) : undefined;
  if (!found || !connected) return found?.text;
  const isVisitor = !isPrivate(connected) && !isCdn(connected) && mayHaveAddress(connected);
  const isUpstream = found.hasPort && isPrivate(found.text);
  return isVisitor && (isUpstream || isCdn(found.text)) ? undefined : found.text;
}
