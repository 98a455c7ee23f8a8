// One traffic, logged in many ways, must give its true visits or say why it gives none.
const { describeTraffic } = require('../../../../lib/report/commands/learn');
const { emptyState } = require('../../../../lib/state/types');
const { learn: learnText } = require('../../../support/learning');
const { CHROME, WITHOUT_REFERRERS, WRITERS, request, ...logs } = require('../../../support/logs');

const { caddy, combined, dateAndTime, iso, jsonLines, lines, local } = logs;
const AGENTS = [
  CHROME,
  'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0',
  'Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.0 Safari/605.1.15',
];
const WEEK = 7 * 24 * 60;
const range = (length) => Array.from({ length }, (_, index) => index);
const visit = (visitor, minute) =>
  ['/', '/cart'].map((url, page) =>
    request(visitor + 1, minute + page, url, { visitor, agent: AGENTS[visitor % 3] }),
  );
/** 200 visitors see two pages, and 50 of them do so again a week later. Some URLs fail. */
const TRAFFIC = [
  ...range(200).flatMap((visitor) => visit(visitor, visitor * 15)),
  ...range(50).flatMap((visitor) => visit(visitor, WEEK + visitor * 15)),
  ...range(100).map((visitor) => ({ ...visit(visitor, visitor * 15)[0], status: 404 })),
].map((each, index) => ({ ...each, index, proxy: `10.0.0.${1 + (index % 2)}` }));
const HITS = { home: 250, cart: 250 };
const VISITS = { count: 250, pages: 2, returning: 0.2 };

const learn = (texts, more) =>
  learnText(texts, { routes: { '/': 'home', '/cart': 'cart' }, ...more });
const changed =
  (change, write = WRITERS.combined) =>
  (requests) =>
    write(requests.map((r) => ({ ...r, ...change(r) })));
const from = (address) => changed((r) => ({ address: address(r) }));
const ending = (tail) => lines((r) => `${combined({ ...r, address: r.proxy })} ${tail(r)}`);
const flat = (more) =>
  jsonLines((r) => ({
    method: r.method,
    url: r.url,
    status: r.status,
    ip: r.address,
    user_agent: r.agent,
    time: iso(r.time),
    ...more(r),
  }));
const w3c = (names, cells, between = ' ') =>
  lines(
    (r) => [...dateAndTime(r), r.method, r.url, ...cells(r)].join(between),
    `#Fields: date time cs-method cs-uri-stem ${names}`,
  );
const plus = (text) => text.replaceAll(' ', '+');
const v6 = (r) => `2001:db8::${r.visitor + 1}`;
const office = (r) => `10.1.${r.visitor % 7}.${r.visitor + 1}`;
const port = (r) => 40_000 + r.index;
/** Unrelated to the order of the visitors and their agents. */
const scattered = (r, among) => (Math.imul(r.index + 1, 2_654_435_761) >>> 7) % among;

const TRUE = {
  direct: WRITERS.combined,
  'an intranet': from(office),
  'an intranet with one browser': changed((r) => ({ address: office(r), agent: CHROME })),
  'an intranet behind a proxy': ending((r) => `"${office(r)}, 10.0.0.9"`),
  'an intranet behind a public proxy': lines(
    (r) => `${combined({ ...r, address: '198.51.100.1' })} "${office(r)}"`,
  ),
  'hashed addresses': from((r) => `f3a9${r.visitor}c`),
  'host names': from((r) => `pc${r.visitor}.example.net`),
  'households of two': from((r) => `203.0.113.${1 + (r.visitor >> 1)}`),
  'no user agents': WITHOUT_REFERRERS.common,
  'a port in the first field': from((r) => `${r.address}:${port(r)}`),
  'a list in the first field': from((r) => `${r.address}, ${r.proxy}`),
  'the proxy and then the visitor': from((r) => `${r.proxy} ${office(r)}`),
  'a forwarded port': ending((r) => `"${r.address}:${port(r)}"`),
  'a forwarded port on an intranet': ending((r) => `"${office(r)}:${port(r)}"`),
  'IPv6 in brackets': ending((r) => `"[${v6(r)}]:${port(r)}, ${r.proxy}"`),
  'IPv6 with a port and no brackets': ending((r) => `"${v6(r)}:${port(r)}"`),
  'IPv4 as IPv6 on some lines': ending((r) => `"${r.index % 2 ? '::ffff:' : ''}${r.address}"`),
  'a private hop first': ending((r) => `"unknown, 192.168.1.2, ${r.address}, 172.68.1.1"`),
  Forwarded: ending((r) => `"by=198.51.100.1;for=\\x22[${v6(r)}]:${port(r)}\\x22;proto=https"`),
  'a named field at the end': ending((r) => `rt=0.004 ua="10.0.9.1:80" xff="${r.address}"`),
  'an address with no quotes, after a host': ending((r) => `"${r.host}" ${r.address}`),
  "an upstream's address at the end": lines((r) => `${combined(r)} 10.2.0.${r.index % 99}:8080`),
  "an intranet, and the server's address": lines(
    (r) => `${combined({ ...r, address: office(r) })} "10.0.0.5"`,
  ),
  'a host, and no identity or user': lines((r) => `${r.host} ${combined(r).replace(' - -', '')}`),
  'the agent before the referrer': lines((r) => `${combined(r).replace(' "-"', '')} "-"`),
  S3: lines(
    (r) =>
      `${'0f'.repeat(32)} my-site [${local(r.time)}] ${r.address} - R1 WEBSITE.GET.OBJECT key "GET ${r.url} HTTP/1.1" ${r.status} - 512 512 9 8 "-" "${r.agent}" - aG9zdA== - - - my-site.example - - -`,
  ),
  'Envoy as text': lines(
    (r) =>
      `[${iso(r.time)}] "GET ${r.url} HTTP/2" ${r.status} - 0 512 4 3 "${r.address}" "${r.agent}" "a4ca-662f" "${r.host}" "10.0.2.1:80"`,
  ),
  'Istio as text': lines(
    (r) =>
      `[${iso(r.time)}] "GET ${r.url} HTTP/2" ${r.status} - via_upstream - "-" 0 512 4 3 "${r.address},${r.proxy}" "${r.agent}" "a4ca-662f" "${r.host}" "10.0.2.1:80" outbound|80||web 10.0.3.1:${port(r)}`,
  ),
  ALB: WITHOUT_REFERRERS.ALB,

  'W3C with X-Forwarded-For': w3c('c-ip cs(User-Agent) sc-status X-Forwarded-For', (r) => [
    r.proxy,
    plus(r.agent),
    r.status,
    `${r.address}:${port(r)},+10.0.0.9`,
  ]),
  'W3C with a space in a list': w3c('cs(X-Forwarded-For) c-ip cs(User-Agent) sc-status', (r) => [
    `${r.address}, 10.0.0.9`,
    r.proxy,
    plus(r.agent),
    r.status,
  ]),
  ...Object.fromEntries(
    [' ', '   ', '\t', '\t\t', ' \t '].flatMap((between) =>
      Object.entries({ quoted: (text) => `"${text} ""x"""`, escaped: plus, raw: String }).map(
        ([name, write]) => [
          `W3C with ${JSON.stringify(between)} between cells, and the agent ${name}`,
          w3c(
            'c-ip cs(User-Agent) sc-status',
            (r) => [r.address, write(r.agent), r.status],
            between,
          ),
        ],
      ),
    ),
  ),
  'W3C with an empty cell': w3c(
    'cs-username c-ip cs(User-Agent) sc-status',
    (r) => ['', r.address, r.agent, r.status],
    '\t',
  ),

  ...Object.fromEntries(
    ['http_x_forwarded_for', 'X-Real-IP', 'cf_connecting_ip', 'True-Client-IP', 'xff'].map(
      (name) => [`JSON with ${name}`, flat((r) => ({ ip: r.proxy, [name]: r.address }))],
    ),
  ),
  'JSON with an empty forwarded field': flat(() => ({ http_x_forwarded_for: '-' })),
  "JSON with a CDN's address in one field": flat((r) => ({
    ip: r.proxy,
    x_forwarded_for: `172.68.0.${1 + (r.index % 200)}`,
    x_real_ip: r.address,
  })),
  'JSON with a date': flat((r) => ({ time: undefined, date: iso(r.time) })),
  'JSON with a date and a duration': flat((r) => ({ time: 0.004, date: r.time.toUTCString() })),
  'JSON with a day and a clock': flat((r) => ({
    date: dateAndTime(r)[0],
    time: dateAndTime(r)[1],
  })),
  ...Object.fromEntries(
    ['statusCode', 'response', 'http_status', 'response_code'].map((name) => [
      `JSON with ${name}`,
      flat((r) => ({ status: undefined, [name]: String(r.status) })),
    ]),
  ),
  'JSON with a level for its status': flat((r) => ({
    status: 'info',
    upstream: { status: 502 },
    http: { status_code: r.status },
  })),
  Caddy: jsonLines((r) => {
    const line = caddy({ ...r, address: r.proxy });
    line.request.headers['X-Forwarded-For'] = [r.address];
    return line;
  }),
  Traefik: (requests) =>
    requests
      .map((r) =>
        WRITERS.Traefik([{ ...r, address: r.proxy }]).replace(
          '"request_Referer"',
          `"request_Cf-Connecting-Ip":"${r.address}",$&`,
        ),
      )
      .join(''),
  Envoy: jsonLines((r) => ({
    start_time: iso(r.time),
    method: r.method,
    path: r.url,
    response_code: r.status,
    user_agent: r.agent,
    x_forwarded_for: r.address,
    downstream_remote_address: `${r.proxy}:${port(r)}`,
  })),
  'Google Cloud': jsonLines((r) => ({
    httpRequest: {
      requestMethod: r.method,
      requestUrl: `https://${r.host}${r.url}`,
      status: r.status,
      userAgent: r.agent,
      serverIp: r.proxy,
      remoteIp: r.address,
    },
    timestamp: iso(r.time),
  })),
  pino: jsonLines((r) => ({
    time: Number(r.time),
    req: {
      method: r.method,
      url: r.url,
      headers: { 'user-agent': r.agent, forwarded: `for=${r.address};proto=https` },
      remoteAddress: `::ffff:${r.proxy}`,
    },
    res: { statusCode: r.status },
  })),
  ECS: jsonLines((r) => ({
    '@timestamp': iso(r.time),
    log: { file: { path: '/var/log/access.log' } },
    host: { ip: r.proxy },
    source: { ip: r.address },
    url: { original: r.url },
    http: { request: { method: r.method } },
    'http.response.status_code': r.status,
    user_agent: { original: r.agent },
  })),
  'a CSV of requests': lines(
    (r) => `${iso(r.time)};${r.proxy};${r.address};${r.url};${r.status};512;"${r.agent}"`,
    'Timestamp;Client IP;X-Forwarded-For;URL;Status code;Bytes;User agent',
  ),
};

test.each(Object.entries(TRUE))('true visits from %s', async (_, write) => {
  expect(await learn(write(TRAFFIC))).toMatchObject({
    skipped: 0,
    hits: HITS,
    leftOut: { errors: 100 },
    visits: VISITS,
    whyNoVisits: [],
    withoutStatus: [],
  });
});

test.each([
  ['proxy', 'two load balancers', from((r) => r.proxy)],
  ['proxy', 'three in turn', from((r) => `10.0.0.${1 + (r.index % 3)}`)],
  ['proxy', 'one on the same machine', from(() => '::1')],
  ['proxy', 'public proxies', from((r) => `198.51.100.${1 + (r.index % 5)}`)],
  ['proxy', 'forty of them', from((r) => `198.51.100.${1 + scattered(r, 40)}`)],
  ['proxy', 'a hundred of them', from((r) => `198.51.${scattered(r, 100)}.7`)],
  ['proxy', 'forty that keep a visitor', from((r) => `198.51.100.${1 + (r.visitor % 40)}`)],
  ['proxy', 'a CDN', from((r) => `162.158.${r.index >> 7}.${1 + (r.index & 127)}`)],
  ['proxy', 'no user agents', changed((r) => ({ address: r.proxy }), WITHOUT_REFERRERS.common)],
  ['proxy', 'a forwarded field with the outer proxy', ending(() => '"198.51.100.1"')],
  ['proxy', 'a word for each address', from(() => 'REDACTED')],
  [
    'proxy',
    'views that all run together',
    changed((r) => ({ address: r.proxy, agent: CHROME, time: new Date(1.7e12 + r.index * 1000) })),
  ],
  ['masked', 'a zero at the end', from((r) => `203.0.${r.visitor >> 2}.0`)],
  ['masked', 'a crossed-out end', from((r) => `203.0.${r.visitor >> 2}.xxx`)],
  ['masked', 'an IPv6 network', from((r) => `2001:db8:${r.visitor >> 2}::`)],
  ['noAddress', 'a dash', from(() => '-')],
  ['noAddress', 'no field', flat(() => ({ ip: undefined }))],
  ['noTime', 'an unknown name', flat((r) => ({ time: undefined, wann: iso(r.time) }))],
  ['noTime', 'days alone', flat((r) => ({ time: dateAndTime(r)[0] }))],
  ['noTime', 'clocks alone', flat((r) => ({ time: dateAndTime(r)[1] }))],
  ['noTime', 'durations', flat((r) => ({ time: r.index }))],
])('views and no visits, for the reason %s, from %s', async (reason, _, write) => {
  const { traffic } = emptyState();
  const summary = await learn(write(TRAFFIC), { traffic });
  expect(summary).toMatchObject({ hits: HITS, visits: null, whyNoVisits: [{ reason }] });
  expect([...traffic.sources.values()]).toMatchObject([{ visits: undefined }]);
  const words = describeTraffic(summary).join('\n');
  expect(words).toMatch(/log0, but no visits.*the option "visits"/s);
  expect(words).not.toMatch(/.{81}/);
});

test("a proxy's log does not spoil the visits of one beside it", async () => {
  const summary = await learn([from((r) => r.proxy)(TRAFFIC), WRITERS.combined(TRAFFIC)]);
  expect(summary).toMatchObject({ visits: VISITS, whyNoVisits: [{ log: 'log0' }] });
});

test('a proxy shows in many short logs', async () => {
  const parts = range(100).map((part) =>
    from((r) => r.proxy)(TRAFFIC.slice(part * 5, part * 5 + 5)),
  );
  expect((await learn(parts)).visits).toBe(null);
});

test('a monitor with most of the views is no proxy', async () => {
  const checks = range(3000).map((minute) => request(250, minute, '/'));
  expect((await learn(WRITERS.combined([...TRAFFIC, ...checks]))).visits).toEqual(VISITS);
});

test('a small team that comes each day, and updates its browsers, keeps its visits', async () => {
  const requests = range(12).flatMap((visitor) =>
    range(50).flatMap((day) =>
      visit(visitor, day * 24 * 60).map((r) => ({
        ...r,
        address: office(r),
        agent: `${r.agent} Build/${Math.floor(day / 10)}`,
      })),
    ),
  );
  // An update makes another visitor, five times each.
  expect((await learn(WRITERS.combined(requests))).visits).toEqual({
    count: 600,
    pages: 2,
    returning: 0.9,
  });
});

test('lines with no status count, with a notice', async () => {
  const summary = await learn(flat((r) => ({ status: undefined, ergebnis: r.status }))(TRAFFIC));
  expect(summary).toMatchObject({ views: 600, withoutStatus: [{ log: 'log0', views: 600 }] });
  expect(describeTraffic(summary)).toContain('No status was found for 600 views in log0.');
});

test('a table that counts each status and method apart gives only the views', async () => {
  const table = 'method,url,status,count\nGET,/,200,7\nGET,/,4.04E+02,5\nPOST,/,200,3\n';
  expect(await learn(table)).toMatchObject({ hits: { home: 7 }, whyNoVisits: [] });
});

test.each([
  ['#Fields: date time c-ip\n2026-03-02 00:00:00 203.0.113.1\n', 'its #Fields line names no URL'],
  ['#Fields: date cs-uri-stem sc-status\n2026-03-02 /\n', 'line 2 does not fit the 3 names'],
])('a W3C log that cannot be read gets its cause: %j', async (text, cause) => {
  await expect(learn(text)).rejects.toThrow(cause);
});
