/** One JSON object a line: Caddy, Traefik, Cloudflare, CloudFront, and nginx with its variables' names. */
import { readByShortcut } from './json-shortcuts';
import { splitRequestLine, type Format, type Request } from './types';

type Fields = Record<string, unknown>;

export const json: Format = {
  name: 'JSON lines',

  read(line) {
    if (!line.startsWith('{')) return undefined;
    const usual = readByShortcut(line);
    if (usual) return usual;
    let fields: Fields;
    try {
      fields = JSON.parse(line) as Fields;
    } catch {
      return undefined;
    }
    const { request } = fields;
    const found =
      typeof request === 'object' && request
        ? fromCaddy(fields, request as Fields)
        : fromFlat(fields);
    if (Number.isNaN(found.status)) return undefined;
    return found.url === '' && typeof request !== 'string' ? undefined : found;
  },
};

const text = (value: unknown): string | undefined =>
  typeof value === 'string' ? value : undefined;
/** `Number` alone would throw on some objects, and take a list for its item. */
const statusOf = (value: unknown): number =>
  typeof value === 'number' || typeof value === 'string' || value === null ? Number(value) : NaN;
const moment = (value: unknown): Request['time'] =>
  typeof value === 'number' ? value : text(value);

function fromCaddy({ status = 200, ts }: Fields, request: Fields): Request {
  const headers = (request.headers ?? {}) as Record<string, unknown[] | undefined>;
  return {
    method: text(request.method) ?? 'GET',
    url: text(request.uri) ?? '',
    status: statusOf(status),
    host: text(request.host),
    referrer: text(headers.Referer?.[0]),
    agent: text(headers['User-Agent']?.[0]),
    address: text(request.client_ip ?? request.remote_ip),
    time: moment(ts),
  };
}

/** Each field is written out, since a look-up by a name in a variable takes several times as long. */
function fromFlat(f: Fields): Request {
  const [method, url] = splitRequestLine(text(f.request) ?? '');
  const date = text(f.date);
  return {
    method:
      text(
        f.request_method ?? f.RequestMethod ?? f.ClientRequestMethod ?? f['cs-method'] ?? f.method,
      ) ??
      (method || 'GET'),
    // nginx's `$uri` is what a rewrite made of the request.
    url:
      text(
        f.request_uri ??
          f.RequestPath ??
          f.ClientRequestURI ??
          f.ClientRequestPath ??
          f['cs-uri-stem'],
      ) ??
      (url || (text(f.uri ?? f.url ?? f.path ?? f.request) ?? '')),
    status: statusOf(
      f.status ??
        f.DownstreamStatus ??
        f.EdgeResponseStatus ??
        f['sc-status'] ??
        f.status_code ??
        200,
    ),
    host: text(f.http_host ?? f.RequestHost ?? f.ClientRequestHost ?? f['x-host-header'] ?? f.host),
    referrer: text(
      f.http_referer ??
        f.request_Referer ??
        f.ClientRequestReferer ??
        f['cs(Referer)'] ??
        f.http_referrer ??
        f.referer ??
        f.referrer,
    ),
    agent: text(
      f.http_user_agent ??
        f['request_User-Agent'] ??
        f.ClientRequestUserAgent ??
        f['cs(User-Agent)'] ??
        f.user_agent ??
        f.agent,
    ),
    address: text(
      f.remote_addr ??
        f.ClientHost ??
        f.ClientIP ??
        f['c-ip'] ??
        f.remote_ip ??
        f.client_ip ??
        f.ip,
    ),
    time: date
      ? `${date}T${text(f.time)}Z`
      : moment(
          f.time_iso8601 ??
            f.time_local ??
            f.StartUTC ??
            f.EdgeStartTimestamp ??
            f.msec ??
            f.timestamp ??
            f['@timestamp'] ??
            f.time,
        ),
  };
}
