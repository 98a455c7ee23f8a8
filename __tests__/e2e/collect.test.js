const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const express = require('express');
const HtmlWebpackPlugin = require('html-webpack-plugin');
const WebpackDevServer = require('webpack-dev-server');
const { collect } = require('core-library-webpack-plugin/server');
const { PRELUDE, useBrowser } = require('../support/browser');
const { command } = require('../support/project');
const { listen, stopServers } = require('../support/servers');
const { shop } = require('../support/shop');
const { Site, WEBPACKS } = require('../support/site');

afterEach(stopServers);
afterEach(() => jest.restoreAllMocks());

const browser = useBrowser();
const HITS = '.core-library/browsing/hits.json';
const ENDPOINT = '/__core-library/collect';
const files = {
  ...shop,
  'pages/plain.js': `log('plain'); document.onclick = () => import('../src/help.js');`,
  'src/help.js': `document.title = require('rare').rare();`,
};

/** Waits until the saved hits are these. */
async function expectHits(site, expected) {
  const read = () =>
    (site.has(HITS) ? JSON.parse(site.read(HITS)).pages : []).map(
      ({ path: page, entries, views, chunks }) => [page, entries.join(), views, chunks],
    );
  for (let tries = 0; tries < 200 && JSON.stringify(read()) !== JSON.stringify(expected); tries++)
    await sleep(50);
  expect(read()).toEqual(expected);
}

test('under webpack-dev-server, hits accumulate by page, with entries and lazy chunks, across restarts', async () => {
  const site = new Site(files);
  const page = (filename, chunks) =>
    new HtmlWebpackPlugin({ filename, chunks, templateContent: `<script>${PRELUDE}</script>` });
  const browse = async (steps) => {
    const plugins = [page('index.html', ['home']), page('both.html', ['cart', 'plain'])];
    const compiler = site.webpack(
      site.config(
        { collect: true },
        {
          mode: 'development',
          output: { filename: '[name].js' },
          plugins,
          stats: 'none',
          infrastructureLogging: { level: 'none' },
        },
      ),
    );
    const handler = collect({ storeDir: site.path('.core-library') });
    const setupMiddlewares = (middlewares) => [handler, ...middlewares];
    const server = new WebpackDevServer(
      { host: '127.0.0.1', port: 0, static: false, setupMiddlewares },
      compiler,
    );
    await server.start();
    const tab = await browser.newProfile();
    try {
      await steps(tab, (url) => tab.goto(`http://127.0.0.1:${server.server.address().port}${url}`));
    } finally {
      await tab.close();
      await server.stop();
    }
  };

  await browse(async (tab, open) => {
    // Left at once, before the reporter's timer.
    await open('/?token=secret');
    await open('/both.html');
    await expectHits(site, [
      ['/', 'home', 1, {}],
      ['/both.html', 'cart,plain', 1, {}],
    ]);
    await tab.mouse.click(5, 5);
    await expectHits(site, [
      ['/', 'home', 1, {}],
      ['/both.html', 'cart,plain', 1, { './src/help.js': 1 }],
    ]);
    expect(await browser.settle(tab)).toContain('plain');
  });
  await browse(async (_, open) => {
    await open('/both.html');
    await expectHits(site, [
      ['/', 'home', 1, {}],
      ['/both.html', 'cart,plain', 2, { './src/help.js': 1 }],
    ]);
  });
  expect([site.has('core-library.json'), site.read('.core-library/browsing/.gitignore')]).toEqual([
    false,
    '*\n',
  ]);

  await site.build();
  const { stdout } = command(
    site,
    'learn --browsed --json --manifest dist/3/core-library.manifest.json',
  );
  expect(JSON.parse(stdout)).toMatchObject({
    hits: { home: 1, cart: 2, plain: 2 },
    lazyChunks: { './src/help.js': 1 },
  });
  expect(site.state.traffic.sources.browsing.views).toEqual([
    { build: 'main', entries: ['cart', 'plain'], views: 2 },
    { build: 'main', entries: ['home'], views: 1 },
  ]);
});

test('a production build is byte for byte the same with collect: true, and none has it unasked', async () => {
  const site = new Site(files);
  const plain = await site.build();
  expect((await site.build({ collect: true })).output).toEqual(plain.output);
  expect(JSON.stringify((await site.build({}, { mode: 'development' })).output)).not.toContain(
    'sendBeacon',
  );
  expect(site.has('.core-library')).toBe(false);

  const asked = await site.build({ collect: { production: true }, excludeEntries: ['help'] });
  expect(asked.log).toContain(`report what they load to ${ENDPOINT}`);
  const reports = (entry) =>
    asked.read(asked.manifest.entries[entry].js.at(-1)).includes('sendBeacon');
  expect([reports('home'), reports('help'), asked.bundle().text.includes('sendBeacon')]).toEqual([
    true,
    false,
    false,
  ]);
});

test.each([
  ...WEBPACKS.map((name) => [
    `one runtime on ${name}`,
    name,
    { optimization: { runtimeChunk: 'single' } },
  ]),
  ['ES modules', 'webpack', { experiments: { outputModule: true }, output: { module: true } }],
])(
  'in production, with %s, pages run as before and report to another origin',
  async (_, name, config) => {
    const site = new Site(files, { webpack: require(name), config });
    const server = await listen(collect({ storeDir: site.path('.core-library') }));
    const builds = await site.both({
      collect: { production: true, url: server.origin + ENDPOINT },
    });
    await browser.expectSame(builds, ['home', 'plain'], { module: Boolean(config.output) });
    await browser.tab().mouse.click(5, 5);
    await expectHits(site, [['/', 'home,plain', 1, { './src/help.js': 1 }]]);
  },
);

describe('the endpoint', () => {
  const report = { view: 'v1', build: 'main', path: '/cart', entries: ['cart'], chunks: [] };

  async function serving(...before) {
    const site = new Site(files);
    await site.build({ collect: true }, { mode: 'development' });
    const app = express().use(
      ...before,
      collect({ storeDir: site.path('.core-library') }),
      (_, response) => response.end('next'),
    );
    const { origin } = await listen(app);
    const post = async (body, more) => {
      const text = body.constructor === Object ? JSON.stringify(body) : body;
      return (await fetch(origin + ENDPOINT, { method: 'POST', body: text, ...more })).status;
    };
    return { site, origin, post };
  }

  test('takes only small, well-formed reports about known entries', async () => {
    const { site, origin, post } = await serving();
    const faulty = [
      ...['', 'null', '[]', '{"view":', '"text"'],
      ...[
        { entries: ['nope'] },
        { entries: [] },
        { entries: ['cart', 'cart'] },
        { entries: 'cart' },
        { chunks: ['constructor'] },
      ].map((f) => ({ ...report, ...f })),
      ...[
        { build: 'other' },
        { path: 'cart' },
        { path: '/cart?a=b' },
        { path: '/<a> \x1b' },
        { path: `/${'x'.repeat(300)}` },
      ].map((f) => ({ ...report, ...f })),
      { ...report, views: 1000 },
    ];
    for (const body of faulty) expect([body, await post(body)]).toEqual([body, 400]);
    const large = JSON.stringify(report) + ' '.repeat(9000);
    expect(await post(large)).toBe(413);
    expect(await post(new Blob([large]).stream(), { duplex: 'half' })).toBe(413);
    expect((await fetch(origin + ENDPOINT)).status).toBe(405);
    expect(await (await fetch(`${origin}/cart`)).text()).toBe('next');

    expect([await post(report), await post(report), await post({ ...report, view: 'v2' })]).toEqual(
      [204, 204, 204],
    );
    await expectHits(site, [['/cart', 'cart', 2, {}]]);
    await post({ ...report, entries: ['cart', 'home'] });
    await expectHits(site, [
      ['/cart', 'cart,home', 1, {}],
      ['/cart', 'cart', 1, {}],
    ]);
  });

  test('works after a body parser, and adds to hits of format version 1', async () => {
    const { site, post } = await serving(express.text());
    fs.copyFileSync(path.join(__dirname, '../fixtures/hits-v1.json'), site.path(HITS));
    expect(await post(report)).toBe(204);
    await expectHits(site, [['/cart', 'cart', 4, { './src/help.js': 2 }]]);
  });

  test('leaves damaged hits as they are, and says so', async () => {
    const { site, post } = await serving();
    site.write({ [HITS]: '{ "version": 1, "pag' });
    const warned = new Promise((resolve) =>
      jest.spyOn(process, 'emitWarning').mockImplementationOnce(resolve),
    );
    await post(report);
    expect(await warned).toContain('is not valid JSON. The file was left as it is.');
    expect(site.read(HITS)).toBe('{ "version": 1, "pag');
  });

  test('refuses an option that it does not have', () => {
    expect(() => collect({ root: 'dist' })).toThrow('cannot use its option "root"');
  });
});
