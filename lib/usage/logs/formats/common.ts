/**
 * Apache's and nginx's common and combined formats, and those that resemble them, such as S3's and
 * Envoy's. They agree on the time, the request and the status. The other fields have no names and
 * no fixed place, so each is known by what it holds.
 */
import { addressesIn, mayHaveAddress } from '../addresses';
import { QUOTED, splitRequestLine, type Format, type Request } from './types';

const FROM_TIME = new RegExp(
  String.raw`\[([^\]]{19,35})\]((?: [^ "]+)*) ${QUOTED} (\d{3})(?= |$)((?: [^ "]+)*)(?: ${QUOTED}(?: ${QUOTED})?)?`,
  'y',
);
const ANY_QUOTED = new RegExp(QUOTED, 'g');
const URL = /^([a-z-]+:\/)?\//;
/** A product and its version. */
const AGENT = /^(?!HTTP\/)[a-z][\w .-]*\/v?\d/i;

export const common: Format = {
  name: 'Apache or nginx',

  read(line) {
    let match: RegExpExecArray | null = null;
    // A syslog prefix may have brackets of its own.
    for (let at = -1, tries = 0; !match && tries < 5; tries++) {
      FROM_TIME.lastIndex = at = line.indexOf('[', at + 1);
      if (at < 0) return undefined;
      match = FROM_TIME.exec(line);
    }
    if (!match) return undefined;
    const [, time, middle = '', requestLine = '', status, sizes = '', referrer, agent] = match;
    const rest = line.slice(FROM_TIME.lastIndex);
    const isCutShort = agent === undefined && /^ "[^"]*$/.test(rest);
    if (isCutShort) return undefined;

    const [method, url] = splitRequestLine(requestLine);
    const request: Request = {
      method,
      url,
      status: Number(status),
      host: undefined,
      referrer,
      agent,
      address: undefined,
      forwarded: /[.:]/.test(sizes) ? sizes + rest : rest,
      digestedAddress: undefined,
      time,
    };
    const isCombined = agent?.startsWith('Mozilla/') && (referrer === '-' || isUrl(referrer));
    if (!isCombined && referrer !== undefined) sortFields(request);
    readHead(line.slice(0, Math.max(0, match.index - 1)), middle, request);
    if (rest) request.digestedAddress = FIRST_FORWARDED.exec(rest)?.[1] ?? request.digestedAddress;
    return request;
  },
};

/** nginx's packaged config ends the line with X-Forwarded-For. */
const FIRST_FORWARDED = /^ "([\da-f]*[.:][\da-f.:]{2,}[\da-f])[,"]/;

const isUrl = (text = ''): boolean => URL.test(text);

/** Finds the referrer and the agent among the quoted fields. Any other may hold an address. */
function sortFields(request: Request): void {
  const { referrer: first = '', agent: second = '', forwarded: rest = '' } = request;
  const fields = [first, second, ...[...rest.matchAll(ANY_QUOTED)].map(([, text = '']) => text)];
  const isOther = isUrl(second) || (!second.includes('/') && mayHaveAddress(second));
  const agent = fields.find((text) => AGENT.test(text)) ?? (isOther ? undefined : request.agent);
  // A later URL is that of the server behind a proxy.
  const referrer = fields.slice(0, 3).find((text) => isUrl(text));
  request.agent = agent;
  request.referrer = referrer;
  request.forwarded = [first, second, agent ? rest.replace(agent, '') : rest]
    .filter((text) => text !== agent && text !== referrer)
    .join(' ');
}

/** The words before the time: an address, an identity and a user, perhaps after a virtual host. */
function readHead(head: string, middle: string, request: Request): void {
  const gap = head.indexOf(' ');
  if (gap === head.length - 4 && head.endsWith(' - -') && !middle && !head.includes(',')) {
    request.address = head.slice(0, gap);
    return;
  }
  const words = head.split(' ');
  const found = words.findIndex(mayHaveAddress);
  // With no address, the place of one has a host's name or a hash.
  const at = found < 0 ? Math.max(0, words.length - 3) : found;
  const before = words[at - 1];
  const isAlone = found >= 0 && !middle && words.findLastIndex(mayHaveAddress) === found;
  const all = isAlone ? [] : addressesIn(head + middle);
  request.host = before && /^\w.*[^:]$/.test(before) ? before : undefined;
  request.address = all.at(-1)?.text ?? words[at];
  request.digestedAddress = words[words.length <= 3 ? 0 : at];
  if (all.length > 1) request.forwarded = `${request.forwarded} ${head}${middle}`;
}
