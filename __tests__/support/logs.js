// One day of a made-up site, written out in each log format.
const CHROME =
  'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36';
const GOOGLEBOT = 'Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)';
const HOST = 'shop.example';

const request = (visitor, minute, url, more) => ({
  address: `203.0.113.${visitor}`,
  time: new Date(Date.UTC(2026, 2, 1, 9, minute)),
  method: 'GET',
  url,
  status: 200,
  referrer: '',
  agent: CHROME,
  host: HOST,
  ...more,
});
const file = (visitor, minute, name, page, more) =>
  request(visitor, minute, `/static/${name}`, { referrer: `https://${HOST}${page}`, ...more });

/** Three visits of 3, 2 and 1 pages. The last is the first visitor's second. Not in the order of time. */
const DAY = [
  request(1, 0, '/?utm_source=secret'),
  file(1, 0, 'core-libraries.11111111.js', '/'),
  file(1, 0, 'home.0a1b2c3d.js', '/?utm_source=secret'),
  request(1, 200, '/cart', { status: 304 }),
  request(1, 1, '/item/17'),
  file(1, 1, 'item.99887766.js', '/item/17'),
  request(1, 2, '/cart/'),
  file(1, 2, 'cart.deadbeef.js', '/cart/'),
  request(2, 5, '/index.html'),
  request(2, 6, '/item/4'),
  request(2, 7, '/cart', { method: 'POST' }),
  request(2, 8, '/cart', { status: 500 }),
  request(2, 9, '/old', { status: 301 }),
  request(2, 10, '/api/stock'),
  request(3, 11, '/cart', { agent: GOOGLEBOT }),
];

const dash = (text) => text || '-';
const iso = (time) => time.toISOString();
const local = (time) =>
  time.toUTCString().replace(/^\w+, (\d+) (\w+) (\d+) (\S+) GMT/, '$1/$2/$3:$4 +0000');
const common = (r) =>
  `${r.address} - - [${local(r.time)}] "${r.method} ${r.url} HTTP/1.1" ${r.status} 512`;
const combined = (r) => `${common(r)} "${dash(r.referrer)}" "${r.agent}"`;
const stem = (r) => r.url.replace(/\?.*/, '');
const lines =
  (write, ...head) =>
  (requests) =>
    [...head, ...requests.map(write), ''].join('\n');
const jsonLines = (write) => lines((r) => JSON.stringify(write(r)));
const dateAndTime = (r) => [iso(r.time).slice(0, 10), iso(r.time).slice(11, 19)];

const WRITERS = {
  combined: lines(combined),
  'combined with a virtual host': lines((r) => `${r.host}:443 ${combined(r)}`),
  'nginx behind a proxy, with timings': lines(
    (r) => `${combined({ ...r, address: '10.0.0.1' })} "${r.address}, 10.0.0.2" rt=0.004`,
  ),
  'combined with a user, IPv6 and an escaped quote': lines((r) =>
    combined({
      ...r,
      address: `2001:db8::${r.address.slice(-1)}`,
      agent: `${r.agent} \\"x\\"`,
    }).replace(' - - ', ' - jo doe '),
  ),
  IIS: lines(
    (r) =>
      [
        ...dateAndTime(r),
        '10.0.0.4',
        r.method,
        stem(r),
        '-',
        443,
        r.address,
        r.agent.replaceAll(' ', '+'),
        dash(r.referrer),
        r.status,
        15,
      ].join(' '),
    '#Software: Microsoft Internet Information Services 10.0',
    '#Fields: date time s-ip cs-method cs-uri-stem cs-uri-query s-port c-ip cs(User-Agent) cs(Referer) sc-status time-taken',
  ),
  CloudFront: lines(
    (r) =>
      [
        ...dateAndTime(r),
        'FRA56',
        512,
        r.address,
        r.method,
        'd1.cloudfront.net',
        stem(r),
        r.status,
        dash(r.referrer),
        r.agent.replaceAll(' ', '%2520'),
        r.host,
      ].join('\t'),
    '#Version: 1.0',
    '#Fields: date time x-edge-location sc-bytes c-ip cs-method cs(Host) cs-uri-stem sc-status cs(Referer) cs(User-Agent) x-host-header',
  ),
  Caddy: jsonLines((r) => ({
    level: 'info',
    ts: r.time / 1000 + 0.25,
    msg: 'handled request',
    request: {
      remote_ip: '10.0.0.1',
      client_ip: r.address,
      method: r.method,
      host: r.host,
      uri: r.url,
      headers: { 'User-Agent': [r.agent], Referer: r.referrer ? [r.referrer] : undefined },
    },
    status: r.status,
  })),
  'nginx JSON': jsonLines((r) => ({
    time_local: local(r.time),
    remote_addr: r.address,
    request: `${r.method} ${r.url} HTTP/2.0`,
    status: String(r.status),
    http_referer: r.referrer,
    http_user_agent: r.agent,
  })),
  Traefik: jsonLines((r) => ({
    ClientHost: r.address,
    DownstreamStatus: r.status,
    RequestHost: r.host,
    RequestMethod: r.method,
    RequestPath: r.url,
    StartUTC: iso(r.time).replace('Z', '123456Z'),
    request_Referer: r.referrer,
    'request_User-Agent': r.agent,
  })),
  Cloudflare: jsonLines((r) => ({
    ClientIP: r.address,
    ClientRequestHost: r.host,
    ClientRequestMethod: r.method,
    ClientRequestURI: r.url,
    ClientRequestReferer: r.referrer,
    ClientRequestUserAgent: r.agent,
    EdgeResponseStatus: r.status,
    EdgeStartTimestamp: r.time * 1e6,
  })),
};

const WITHOUT_REFERRERS = {
  common: lines(common),
  ALB: lines(
    (r) =>
      `h2 ${iso(r.time)} app/shop/50dc ${r.address}:2817 10.0.0.1:80 0.000 0.001 0.000 ${r.status} ${r.status} 34 366 "${r.method} https://${r.host}:443${r.url} HTTP/2.0" "${r.agent}" - - arn:x "Root=1"`,
  ),
};

module.exports = { CHROME, DAY, GOOGLEBOT, HOST, WITHOUT_REFERRERS, WRITERS, file, request };
