/** Apache's and nginx's common and combined formats, with any fields before and after. */
import { isIP } from 'node:net';
import { QUOTED, splitRequestLine, type Format } from './types';

const FROM_TIME = new RegExp(
  String.raw` \[([^\]]{19,35})\](?: [^ "]+)* ${QUOTED} (\d{3})(?= |$)(?: [^ "]+)*(?: ${QUOTED}(?: ${QUOTED})?)?`,
  'y',
);
/** nginx's packaged config ends the line with X-Forwarded-For. */
const FORWARDED = / "([\da-f]*[.:][\da-f.:]{2,}[\da-f])[,"]/y;

export const common: Format = {
  name: 'Apache or nginx',

  read(line) {
    let match: RegExpExecArray | null = null;
    // A syslog prefix may have brackets of its own.
    for (let at = -1, tries = 0; !match && tries < 3; tries++) {
      FROM_TIME.lastIndex = at = line.indexOf(' [', at + 1);
      if (at < 0) return undefined;
      match = FROM_TIME.exec(line);
    }
    if (!match) return undefined;
    const [, time, request = '', status, referrer, agent] = match;
    const end = FROM_TIME.lastIndex;
    const isCutShort = agent === undefined && line.startsWith(' "', end);
    if (isCutShort) return undefined;

    FORWARDED.lastIndex = end;
    const forwarded = end < line.length ? FORWARDED.exec(line)?.[1] : undefined;
    const [host, address] = splitHead(line.slice(0, match.index));
    const [method, url] = splitRequestLine(request);
    return {
      method,
      url,
      status: Number(status),
      host,
      referrer,
      agent,
      address: forwarded ?? address,
      time,
    };
  },
};

/** The words before the time: an address, an identity and a user, perhaps after a virtual host. */
function splitHead(head: string): [host: string | undefined, address: string | undefined] {
  const gap = head.indexOf(' ');
  if (gap === head.length - 4 && head.endsWith(' - -')) return [undefined, head.slice(0, gap)];
  const words = head.split(' ');
  if (words.length <= 3) return [undefined, words[0]];
  const found = words.findIndex((word) => isIP(word.endsWith(',') ? word.slice(0, -1) : word));
  const at = found < 0 ? words.length - 3 : found;
  const before = words[at - 1];
  return [before?.endsWith(':') ? undefined : before, words[at]];
}
