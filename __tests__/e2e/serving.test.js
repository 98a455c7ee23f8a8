const fs = require('node:fs');
const path = require('node:path');
const zlib = require('node:zlib');
const express = require('express');
const fc = require('fast-check');
const { serve } = require('core-library-webpack-plugin/server');
const { findNginx } = require('../support/find-nginx');
const {
  LIBRARY,
  ReleasedSite,
  applyPatch,
  bytesOf,
  fileLike,
  offering,
} = require('../support/releases');
const { listen, startNginx, stopServers } = require('../support/servers');

afterEach(stopServers);

const MANIFEST = 'core-library.manifest.json';
const IMMUTABLE = 'public, max-age=31536000, immutable';
const VARY = 'Accept-Encoding, Available-Dictionary';
const testNginx = findNginx() ? test : test.skip;
let site, builds, file, url, whole, old, patch;

beforeAll(async () => {
  site = new ReleasedSite({ config: { output: { publicPath: '/static/' } } });
  site.write({
    'pages/logo.js': `log(new URL('../logo.svg', import.meta.url));`,
    'logo.svg': '<svg/>',
  });
  builds = [await site.release(1), await site.release(2)];
  file = fileLike(builds[1], LIBRARY);
  url = `/static/${file}`;
  [old, whole] = builds.map((build) => bytesOf(build, fileLike(build, LIBRARY)));
  patch = builds[1].manifest.patches[file][0].file;
  fs.mkdirSync(site.path('web'));
  fs.symlinkSync(site.served, site.path('web/static'), 'junction');
});

beforeEach(() => {
  site.deploy(builds[0], { clean: true });
  site.deploy(builds[1]);
  site.write({
    'public/index.html': 'INDEX',
    'public/report-20260131.js': 'REPORT',
    'secret.js': 'SECRET',
  });
});

const mounted = (options) =>
  listen(express().use('/static', serve({ root: site.served, ...options })));
const formOf = ({ status, headers, body }) => [
  status,
  headers['content-encoding'],
  body.toString('hex'),
];
const form = (encoding, body) => [200, encoding, body.toString('hex')];
const patched = () => form('dcz', bytesOf(builds[1], patch));

describe.each([
  ['serve', test, () => mounted()],
  [
    'nginx, with a root',
    testNginx,
    () => startNginx((include) => `root ${site.path('web')}; location / { ${include} }`),
  ],
  [
    'nginx, with an alias',
    testNginx,
    () => startNginx((include) => `location ^~ /static/ { alias ${site.served}/; ${include} }`),
  ],
])('%s', (_name, test, start) => {
  test('every form of a hashed file has the headers that caches and browsers need', async () => {
    const forms = { br: zlib.brotliCompressSync(whole), gzip: zlib.gzipSync(whole) };
    site.write({ [`public/${file}.br`]: forms.br, [`public/${file}.gz`]: forms.gzip });
    const server = await start();
    const cases = [
      [offering(old), patched()],
      [offering(Buffer.from('another')), form('br', forms.br)],
      [{ 'accept-encoding': 'gzip, br;q=0' }, form('gzip', forms.gzip)],
      [{}, form(undefined, whole)],
    ];
    for (const [headers, expected] of cases) {
      const response = await server.get(`${url}?x=1`, headers);
      expect(formOf(response)).toEqual(expected);
      expect(response.headers).toMatchObject({
        'cache-control': IMMUTABLE,
        'content-length': String(response.body.length),
        'content-type': expect.stringMatching(/^\w+\/javascript\b/),
        'use-as-dictionary': 'match="/static/core-libraries.*.js"',
        vary: VARY,
      });
      const head = await server.get(url, headers, 'HEAD');
      expect(head.headers['content-length']).toBe(response.headers['content-length']);
      const again = await server.get(url, { ...headers, 'if-none-match': response.headers.etag });
      expect([again.status, again.headers.vary]).toEqual([304, VARY]);
    }
    expect(server.complaints?.() ?? '').toBe('');
  });

  test('a request that does not ask for the patch rightly gets the plain file', async () => {
    const server = await start();
    const good = offering(old)['available-dictionary'];
    const malformed = [
      '',
      '::',
      good.slice(1),
      good.slice(0, -1),
      `"${good}"`,
      `${good}, ${good}`,
      [good, good].join(''),
      `:${good.slice(1, 30)}=:`,
      ':../../../secret.js:',
      `:${'/'.repeat(43)}=:`,
      `:${'A'.repeat(4000)}:`,
      builds[1].manifest.patches[file][0].from,
    ];
    const cases = [
      ...malformed.map((value) => ({ 'available-dictionary': value })),
      ...['', 'dcb', 'dcz;q=0', 'dcz; q=0.000', '*', 'xdcz', 'dczz'].map((value) => ({
        'accept-encoding': value,
      })),
      { 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'no-cors' },
    ];
    for (const headers of cases) {
      const response = await server.get(url, { ...offering(old), ...headers });
      expect([headers, ...formOf(response)]).toEqual([headers, ...form(undefined, whole)]);
    }
    for (const value of ['dcz', 'DCZ', 'gzip,dcz;q=0.5', 'dcz , br']) {
      expect(formOf(await server.get(url, { ...offering(old), 'accept-encoding': value }))).toEqual(
        patched(),
      );
    }
  });

  test('a patch that was not deployed leaves the plain file', async () => {
    site.write({ [`public/${patch}`]: null });
    expect(formOf(await (await start()).get(url, offering(old)))).toEqual(form(undefined, whole));
  });

  test("an earlier release's file is still immutable, and a dictionary", async () => {
    const { headers } = await (await start()).get(`/static/${fileLike(builds[0], LIBRARY)}`);
    expect(headers).toMatchObject({
      'cache-control': IMMUTABLE,
      'use-as-dictionary': 'match="/static/core-libraries.*.js"',
    });
  });

  test('a file with no hash, or a missing one, is neither', async () => {
    const server = await start();
    const statuses = [];
    for (const name of ['index.html', 'report-20260131.js', MANIFEST, patch, 'home.0123abcd.js']) {
      const { status, headers } = await server.get(`/static/${name}`, offering(old));
      statuses.push(status);
      expect(headers['cache-control'] ?? 'no-cache').toBe('no-cache');
      expect([headers['use-as-dictionary'], headers['content-encoding']]).toEqual([
        undefined,
        undefined,
      ]);
    }
    expect(statuses).toEqual([200, 200, 200, 200, 404]);
  });
});

describe('the nginx config', () => {
  const inRoot = (more, options) =>
    startNginx((include) => `root ${site.path('web')}; location / { ${more} ${include} }`, options);

  testNginx("finds the patch whatever signs the dictionary's hash has", async () => {
    const { patchName } = require('../../dist/shared/names/hashes');
    const server = await inRoot('');
    await fc.assert(
      fc.asyncProperty(fc.string(), async (text) => {
        const headers = offering(text);
        const hash = Buffer.from(headers['available-dictionary'].slice(1, -1), 'base64');
        site.write({ [`public/${patchName(file, hash.toString('hex'))}`]: `patch ${text}` });
        expect(String((await server.get(url, headers)).body)).toBe(`patch ${text}`);
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  testNginx("keeps the site's own headers and charset", async () => {
    const server = await inRoot('charset utf-8; add_header X-Own yes; gzip_static on;');
    for (const asked of [offering(old), {}]) {
      const { headers } = await server.get(url, asked);
      expect(headers).toMatchObject({ 'x-own': 'yes', 'cache-control': IMMUTABLE });
      expect(headers['content-type']).toMatch(/; charset=utf-8$/);
    }
  });

  testNginx.each(['error_page 404 =200 /static/index.html;', 'try_files $uri /static/index.html;'])(
    'does not make the page of "%s" immutable',
    async (fallback) => {
      const { body, headers } = await (await inRoot(fallback)).get('/static/home.0123abcd.js');
      expect([String(body), headers['cache-control']]).toEqual(['INDEX', undefined]);
    },
  );

  const CORS = 'add_header Access-Control-Allow-Origin *;';
  testNginx.each([
    [
      'a named capture',
      200,
      'location ~ ^/static/(?<file>.*)$ { alias WEB/static/$file; INCLUDE }',
    ],
    [
      'a pattern for hashes',
      200,
      'root WEB; location ~ "^/static/[^/]+[.][0-9a-f]{8}[.]js$" { INCLUDE }',
    ],
    [
      'a fallback',
      200,
      'location / { root WEB/no; try_files $uri @old; INCLUDE } location @old { root WEB; }',
    ],
    [
      'a path that try_files maps',
      200,
      'location / { root WEB/..; try_files /web$uri =404; INCLUDE }',
    ],
    ['a rewrite', 200, 'location / { root WEB/static; rewrite ^/static(.*)$ $1 break; INCLUDE }'],
    [
      'a password',
      401,
      'root WEB; location / { auth_basic a; auth_basic_user_file /dev/null; INCLUDE }',
    ],
    [
      'a closed location beside it',
      403,
      'root WEB; location ~ core- { deny all; } location /static/ { INCLUDE }',
    ],
    [
      'a refusal in an if',
      403,
      'root WEB; location / { if ($request_method = GET) { return 403; } INCLUDE }',
    ],
    [
      'CORS in an if',
      200,
      `root WEB; location / { if ($request_method = GET) { ${CORS} } INCLUDE }`,
    ],
    [
      'CORS beside it',
      200,
      `root WEB; location /static/ { INCLUDE } location ~ [.]js$ { ${CORS} }`,
    ],
  ])('a site with %s answers as it does without the config', async (_what, status, layout) => {
    site.write({ [`public/${file}.br`]: zlib.brotliCompressSync(whole) });
    const start = (isIncluded) =>
      startNginx((include) =>
        layout.replaceAll('WEB', site.path('web')).replace('INCLUDE', isIncluded ? include : ''),
      );
    const [control, server] = [await start(false), await start(true)];
    const foreign = {
      origin: 'https://page.test',
      'sec-fetch-site': 'cross-site',
      'sec-fetch-mode': 'cors',
    };
    const decoders = { br: zlib.brotliDecompressSync, dcz: (body) => applyPatch(body, old) };

    for (const asked of [
      {},
      offering(old),
      offering('another'),
      { ...offering(old), ...foreign },
    ]) {
      const [expected, actual] = [await control.get(url, asked), await server.get(url, asked)];
      const body =
        (await decoders[actual.headers['content-encoding']]?.(actual.body)) ?? actual.body;
      const corsOf = ({ headers }) => asked.origin && headers['access-control-allow-origin'];
      expect([actual.status, String(body), corsOf(actual)]).toEqual([
        status,
        String(expected.body),
        corsOf(expected),
      ]);
    }
  });

  testNginx(
    "is refused outside a location, where it would pass over the site's rules",
    async () => {
      await expect(startNginx((include) => include)).rejects.toThrow(
        /not allowed here in .*patches.conf:7/,
      );
    },
  );

  testNginx('takes the length of a hash', async () => {
    site.write({ 'public/short.12ab.js': '' });
    const server = await inRoot('', { flags: ['--hash-length', '4'] });
    const patternOf = async (each) => (await server.get(each)).headers['use-as-dictionary'];
    expect(await patternOf('/static/short.12ab.js')).toBe('match="/static/short.*.js"');
    expect(await patternOf(url)).toBeUndefined();
  });
});

describe('serve', () => {
  test('serves nothing outside its root, and no hidden file', async () => {
    site.write({
      'public/.env': 'SECRET',
      'public-old/secret.js': 'SECRET',
      'public/sub/a.js': '',
    });
    fs.symlinkSync(site.path('secret.js'), site.path('public/link.js'));
    fs.symlinkSync(site.path('public-old'), site.path('public/folder'), 'junction');
    const server = await listen(serve({ root: site.served }));
    const paths = [
      '../secret.js',
      '%2e%2e/secret.js',
      'sub/../../secret.js',
      'sub/..%2f..%2fsecret.js',
      '..%5csecret.js',
      '../public-old/secret.js',
      site.path('secret.js'),
      'link.js',
      'folder/secret.js',
      '.env',
      'index.html%00',
      '%',
      'sub',
      'a'.repeat(5000),
    ];
    for (const each of paths)
      expect([each, (await server.get(`/${each}`)).status]).toEqual([each, 404]);

    // Nor through a compressed form, or a manifest that was edited.
    fs.symlinkSync(site.path('secret.js'), site.path(`public/${file}.br`));
    site.write({ [`public/${MANIFEST}`]: builds[1].read(MANIFEST).replace(patch, '../secret.js') });
    expect(formOf(await server.get(`/${file}`, offering(old)))).toEqual(form(undefined, whole));
  });

  test('serves an index page, images and ranges, from a root that is a link', async () => {
    const server = await mounted({ root: site.path('web/static') });
    expect((await server.get('/static/')).headers).toMatchObject({
      'content-type': 'text/html; charset=utf-8',
      'cache-control': 'no-cache',
      vary: 'Accept-Encoding',
    });
    const image = await server.get(`/static/${fileLike(builds[1], /svg$/)}`);
    expect([image.headers['cache-control'], image.headers['use-as-dictionary']]).toEqual([
      IMMUTABLE,
      undefined,
    ]);

    const part = await server.get(url, { ...offering(old), range: 'bytes=0-9' });
    expect([part.status, part.body]).toEqual([206, whole.subarray(0, 10)]);
    const refused = await server.get(url, { ...offering(old), 'if-match': '"other"' });
    expect([
      refused.status,
      refused.headers['content-encoding'],
      refused.headers['cache-control'],
    ]).toEqual([412, undefined, undefined]);
    const beyond = await server.get(url, { range: 'bytes=999999-' });
    expect([beyond.status, beyond.headers['content-range']]).toEqual([
      416,
      `bytes */${whole.length}`,
    ]);
  });

  test('passes on what it does not serve', async () => {
    const app = express()
      .use(serve({ root: site.served }))
      .use((_request, response) => response.end('NEXT'));
    const server = await listen(app);
    for (const [each, method] of [
      ['/missing.js', 'GET'],
      [`/${file}`, 'POST'],
      ['/%', 'GET'],
    ]) {
      expect(String((await server.get(each, {}, method)).body)).toBe('NEXT');
    }
  });

  test('sends another origin a patch only if it may read it, and adds to Vary', async () => {
    const allow = (_request, response, next) => {
      response.set({ 'Access-Control-Allow-Origin': 'https://friend.test', Vary: 'Origin' });
      next();
    };
    const server = await listen(express().use('/static', allow, serve({ root: site.served })));
    const from = (origin) =>
      server.get(url, {
        ...offering(old),
        origin,
        'sec-fetch-site': 'cross-site',
        'sec-fetch-mode': 'cors',
      });
    const friendly = await from('https://friend.test');
    expect([formOf(friendly), friendly.headers.vary]).toEqual([patched(), `Origin, ${VARY}`]);
    expect(formOf(await from('https://stranger.test'))).toEqual(form(undefined, whole));
  });

  test('reads a manifest under any name, as an editor may save it', async () => {
    const text = `\ufeff${builds[1].read(MANIFEST).replaceAll('\n', '\r\n')}`;
    site.write({
      [`public/${MANIFEST}`]: null,
      'public/a.json': builds[0].read(MANIFEST),
      'public/b.json': Buffer.from(text, 'utf16le'),
    });
    const server = await mounted({ manifest: ['a.json', 'b.json'] });
    expect(formOf(await server.get(url, offering(old)))).toEqual(patched());
  });

  test.each([
    ['cut short', (text) => text.slice(0, 200)],
    ['of a later version', (text) => text.replace('"version": 1', '"version": 2')],
    ['edited', (text) => text.replace(/"from": "\w+"/, '"from": 1')],
  ])(
    'warns once of a manifest that is %s, and goes on with the last good one',
    async (_what, damage) => {
      const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
      const server = await mounted();
      await server.get(url);
      site.write({ [`public/${MANIFEST}`]: damage(builds[1].read(MANIFEST)) });
      for (let n = 0; n < 2; n++)
        expect(formOf(await server.get(url, offering(old)))).toEqual(patched());
      expect(warn.mock.calls).toEqual([
        [expect.stringContaining(`cannot use ${path.join(site.served, MANIFEST)}`)],
      ]);
      warn.mockRestore();
    },
  );

  test('warns once of a root that has no manifest, and refuses an unknown option', async () => {
    const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const server = await mounted({ root: site.path('web') });
    for (let n = 0; n < 2; n++) await server.get(url);
    expect(warn.mock.calls).toEqual([
      [expect.stringMatching(/finds no .*manifest\.json.*Set "root"/)],
    ]);
    warn.mockRestore();
    expect(() => serve({ root: 'dist', maxAge: 1 })).toThrow('has no option "maxAge"');
  });

  test('without patches, hashed scripts are immutable and no dictionaries', async () => {
    const build = await site.release(3, {});
    site.deploy(build, { clean: true });
    const { headers } = await (await mounted()).get(`/static/${build.bundle().file}`);
    expect([headers['cache-control'], headers['use-as-dictionary'], headers.vary]).toEqual([
      IMMUTABLE,
      undefined,
      'Accept-Encoding',
    ]);
  });

  test('a name with the hash in its query is immutable only with that query', async () => {
    const build = await site.release(
      3,
      { patches: true },
      { output: { filename: '[name].js?[contenthash]' } },
    );
    site.deploy(build, { clean: true });
    const server = await mounted();
    const cachingOf = async (name) =>
      (await server.get(`/static/${name}`)).headers['cache-control'];
    expect(await cachingOf(build.bundle().file)).toBe(IMMUTABLE);
    expect(await cachingOf('core-libraries.js')).toBe('no-cache');
    expect(await cachingOf(`core-libraries.js?${'0'.repeat(20)}`)).toBe('no-cache');
  });

  test.each([[undefined], ['dist'], [{ root: '' }], [{ root: 'dist', manifest: false }]])(
    'refuses the options %j',
    (options) => {
      expect(() => serve(options)).toThrow(
        /BAD_OPTION\] serve\(\) needs "(root|manifest)" .* Write it like/,
      );
    },
  );
});
