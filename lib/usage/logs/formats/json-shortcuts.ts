/**
 * Caddy and Traefik write a kilobyte a line, and parsing all of it takes longer than the rest of the
 * work. These pick out the few fields that count. They give nothing, and leave the line to the
 * parser, unless its fields are in the usual order, those that are read have no escape, and no proxy
 * has named the visitor.
 *
 * A quote inside a string has a backslash before it, so no visitor's text can pass for a key.
 */
import type { Request } from './types';

const PLAIN = String.raw`"([^"\\]*)"`;
const anywhere = (source: string): RegExp => new RegExp(source, 'g');

const CADDY = {
  start: anywhere(
    String.raw`^\{"level":"\w+","ts":([\d.]+),"logger":"[^"]*","msg":"[^"]*","request":\{"remote_ip":"[^"]*","remote_port":"\d*","client_ip":${PLAIN},"proto":"[^"]*","method":${PLAIN},"host":${PLAIN},"uri":${PLAIN}`,
  ),
  status: /,"status":(\d+),"resp_headers":/g,
  agent: /"User-Agent":\["([^"]*)"/g,
  referrer: /"Referer":\["([^"]*)"/g,
};

const TRAEFIK = {
  start: anywhere(
    String.raw`^\{"ClientAddr":"[^"]*","ClientHost":${PLAIN},"ClientPort":"\d*","ClientUsername":"[^"]*","DownstreamContentSize":\d+,"DownstreamStatus":(\d+),`,
  ),
  request: anywhere(`"RequestHost":${PLAIN},"RequestMethod":${PLAIN},"RequestPath":${PLAIN}`),
  time: anywhere(`"StartUTC":${PLAIN}`),
  agent: /"request_User-Agent":"([^"]*)"/g,
  referrer: /"request_Referer":"([^"]*)"/g,
};

/** The headers in which a proxy names the visitor, as both servers spell them. */
const FORWARDING = /Forwarded(?:-For)?"|-(?:Ip|Clientip|Address)"/g;

/** Leaves the end of the match in the pattern's `lastIndex`. */
function find(pattern: RegExp, line: string, from: number): (string | undefined)[] {
  pattern.lastIndex = from;
  return pattern.exec(line) ?? [];
}

function readCaddy(line: string): Request | undefined {
  const [, time, address, method = '', host, url] = find(CADDY.start, line, 0);
  if (url === undefined || !line.endsWith('}}')) return undefined;
  const from = CADDY.start.lastIndex;
  if (find(FORWARDING, line, from).length > 0) return undefined;
  const [, agent] = find(CADDY.agent, line, from);
  const [, referrer] = find(CADDY.referrer, line, from);
  const status = Number(find(CADDY.status, line, CADDY.agent.lastIndex)[1]);
  return { method, url, status, host, referrer, agent, address, time: Number(time) };
}

function readTraefik(line: string): Request | undefined {
  const [, address, status] = find(TRAEFIK.start, line, 0);
  if (status === undefined || !line.endsWith('"}')) return undefined;
  const [, host, method = '', url] = find(TRAEFIK.request, line, TRAEFIK.start.lastIndex);
  const [, time] = find(TRAEFIK.time, line, TRAEFIK.request.lastIndex);
  if (url === undefined || time === undefined) return undefined;
  if (find(FORWARDING, line, TRAEFIK.time.lastIndex).length > 0) return undefined;
  const [, agent] = find(TRAEFIK.agent, line, TRAEFIK.time.lastIndex);
  const [, referrer] = find(TRAEFIK.referrer, line, TRAEFIK.time.lastIndex);
  return { method, url, status: Number(status), host, referrer, agent, address, time };
}

export function readByShortcut(line: string): Request | undefined {
  const request = readCaddy(line) ?? readTraefik(line);
  if (!request || Number.isNaN(request.status)) return undefined;
  return request.agent?.includes('\\') || request.referrer?.includes('\\') ? undefined : request;
}
