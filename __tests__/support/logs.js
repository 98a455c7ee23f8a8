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

/** With as many headers as Chromium and a file server send. */
const caddy = (r) => ({
  level: 'info',
  ts: r.time / 1000 + 0.25,
  logger: 'http.log.access.log0',
  msg: 'handled request',
  request: {
    remote_ip: '10.0.0.1',
    remote_port: '35580',
    client_ip: r.address,
    proto: 'HTTP/2.0',
    method: r.method,
    host: r.host,
    uri: r.url,
    headers: {
      'Sec-Ch-Ua': ['"Not:A-Brand";v="8", "Chromium";v="140", "Google Chrome";v="140"'],
      'Sec-Ch-Ua-Mobile': ['?0'],
      'Sec-Ch-Ua-Platform': ['"Linux"'],
      'Sec-Fetch-Dest': ['document'],
      'Sec-Fetch-Mode': ['navigate'],
      'Sec-Fetch-Site': ['same-origin'],
      'Accept-Encoding': ['gzip, deflate, br, zstd'],
      'Accept-Language': ['en-GB,en;q=0.9'],
      Accept: ['text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,*/*;q=0.8'],
      Cookie: ['a="x","Referer":["/decoy"],"status":500,"resp_headers":'],
      'User-Agent': [r.agent],
      Referer: r.referrer ? [r.referrer] : undefined,
    },
  },
  bytes_read: 0,
  user_id: '',
  duration: 0.007743913,
  size: 512,
  status: r.status,
  resp_headers: {
    'Accept-Ranges': ['bytes'],
    'Cache-Control': ['no-cache'],
    'Content-Length': ['512'],
    'Content-Type': ['text/html; charset=utf-8'],
    Etag: ['"6b2c9fd4-275"'],
    'Last-Modified': ['Sun, 01 Mar 2026 04:30:12 GMT'],
    Server: ['Caddy'],
  },
});

const WRITERS = {
  combined: lines(combined),
  'combined with a virtual host': lines((r) => `${r.host}:443 ${combined(r)}`),
  'combined with a syslog prefix': lines((r) => `Mar  1 00:00:01 web1 nginx[7]: ${combined(r)}`),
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
        `FRA56-P1\t512\t${r.address}\t${r.method}\td1.cloudfront.net\t${stem(r)}\t${r.status}`,
        dash(r.referrer),
        r.agent.replaceAll(' ', '%2520'),
        `-\t-\tHit\t${'Q'.repeat(56)}\t${r.host}\thttps\t230\t0.002\t-\tTLSv1.3\tTLS_AES_128_GCM_SHA256`,
        'Hit\tHTTP/2.0\t-\t-\t51234\t0.002\tHit\ttext/html\t512\t-\t-',
      ].join('\t'),
    '#Version: 1.0',
    '#Fields: date time x-edge-location sc-bytes c-ip cs-method cs(Host) cs-uri-stem sc-status cs(Referer) cs(User-Agent) cs-uri-query cs(Cookie) x-edge-result-type x-edge-request-id x-host-header cs-protocol cs-bytes time-taken x-forwarded-for ssl-protocol ssl-cipher x-edge-response-result-type cs-protocol-version fle-status fle-encrypted-fields c-port time-to-first-byte x-edge-detailed-result-type sc-content-type sc-content-len sc-range-start sc-range-end',
  ),
  Caddy: jsonLines(caddy),
  'Caddy, with its fields filtered': jsonLines((r) => ({ ...caddy(r), logger: undefined })),
  'nginx JSON': jsonLines((r) => ({
    time_local: local(r.time),
    remote_addr: r.address,
    request: `${r.method} ${r.url} HTTP/2.0`,
    status: String(r.status),
    http_referer: r.referrer,
    http_user_agent: r.agent,
  })),
  Traefik: jsonLines((r) => ({
    ClientAddr: `${r.address}:35620`,
    ClientHost: r.address,
    ClientPort: '35620',
    ClientUsername: '-',
    DownstreamContentSize: 512,
    DownstreamStatus: r.status,
    Duration: 720071,
    OriginContentSize: 512,
    OriginDuration: 658817,
    OriginStatus: r.status,
    Overhead: 61254,
    RequestAddr: r.host,
    RequestContentSize: 0,
    RequestCount: 1,
    RequestHost: r.host,
    RequestMethod: r.method,
    RequestPath: r.url,
    RequestPort: '-',
    RequestProtocol: 'HTTP/2.0',
    RequestScheme: 'https',
    RetryAttempts: 0,
    RouterName: 'shop@file',
    ServiceAddr: '10.0.0.2:80',
    ServiceName: 'shop@file',
    ServiceURL: 'http://10.0.0.2:80',
    StartLocal: iso(r.time).replace('Z', '123456Z'),
    StartUTC: iso(r.time).replace('Z', '123456Z'),
    entryPointName: 'web',
    level: 'info',
    msg: '',
    request_Referer: r.referrer,
    'request_User-Agent': r.agent,
    time: iso(r.time),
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
      `h2 ${iso(r.time)} app/shop/50dc ${r.address}:2817 10.0.0.1:80 0.000 0.001 0.000 ${r.status} ${r.status} 34 366 "${r.method} https://${r.host}:443${r.url} HTTP/2.0" "${r.agent}" TLS_AES_128_GCM_SHA256 TLSv1.3 arn:aws:elasticloadbalancing:eu-west-1:000000000000:targetgroup/shop/73e2d6bc24d8a067 "Root=1-58337327-72bd00b0343d75b906739c42" "${r.host}" "session-reused" 0 ${iso(r.time)} "forward" "-" "-" "10.0.0.1:80" "${r.status}" "-" "-"`,
  ),
};

module.exports = {
  CHROME,
  DAY,
  GOOGLEBOT,
  HOST,
  WITHOUT_REFERRERS,
  WRITERS,
  caddy,
  combined,
  dateAndTime,
  file,
  iso,
  jsonLines,
  lines,
  local,
  request,
};
