const fs = require('node:fs');
const express = require('express');
const HtmlWebpackPlugin = require('html-webpack-plugin');
const { SubresourceIntegrityPlugin } = require('webpack-subresource-integrity');
const { serve } = require('core-library-webpack-plugin/server');
const { PRELUDE, useBrowser } = require('../support/browser');
const { findBrotliModule, findNginx } = require('../support/find-nginx');
const {
  CHANGING,
  LIBRARY,
  ReleasedSite,
  bytesOf,
  extracting,
  fileLike,
} = require('../support/releases');
const { listen, startNginx, wiretap, stopServers } = require('../support/servers');

afterEach(stopServers);

const browser = useBrowser();
const FIRST_LINES = `<!doctype html><head><meta charset="utf-8"><link rel="icon" href="data:,"><script>${PRELUDE}</script></head><body></body>`;

function siteWith({ output, css } = {}) {
  const pages = { home: 'index.html', other: 'other.html' };
  const { module, plugins } = extracting(css);
  return new ReleasedSite({
    config: {
      module,
      output: { publicPath: '/static/', crossOriginLoading: 'anonymous', ...output },
      optimization: { minimize: true },
      plugins: () => [
        ...plugins(),
        ...Object.entries(pages).map(
          ([entry, filename]) =>
            new HtmlWebpackPlugin({
              chunks: [entry],
              filename,
              templateContent: FIRST_LINES,
              minify: false,
            }),
        ),
        // It does not find a file whose URL is percent-encoded.
        new SubresourceIntegrityPlugin({ enabled: !/[ é]/.test(output?.filename) }),
      ],
    },
  });
}

const viaExpress = (root) => listen(express().use('/static', serve({ root })));
const viaNginx = (root, options, more = '') =>
  startNginx(
    (include) => `gzip on; gzip_types *; gzip_min_length 1; ${more}
      location /static/ { alias ${root}/; ${include} }`,
    options,
  );

/** Chromium files a dictionary away some time after the page has had the response. */
async function untilKept(tab, origin, { url, asked }) {
  const probe = `${origin}${url}${url.includes('?') ? '&' : '?'}probe`;
  const offered = () => tab.evaluate(async (each) => (await fetch(each)).text(), probe);
  for (let tries = 0; (await offered()) === (asked['available-dictionary'] ?? ''); tries++) {
    if (tries === 200) throw new Error(`Chromium did not keep ${url} as a dictionary`);
    await tab.waitForTimeout(50);
  }
}

/** A browser profile with a cache of its own. */
async function newVisitor(wire, origin = wire.origin) {
  const tab = await browser.newProfile();
  return async (page = 'index.html') => {
    wire.exchanges.length = 0;
    await tab.goto(`${origin}/static/${page}`);
    const logged = await browser.settle(tab);
    const fetched = wire.exchanges.filter(({ url }) => !url.endsWith('.html'));
    for (const each of fetched) await untilKept(tab, wire.origin, each);
    return { logged, fetched };
  };
}

const linesOf = (n) => [`home ${n} library ${n} é ${n}`, `lazy ${n}`];
const encodingsOf = ({ fetched }) => fetched.map(({ headers }) => headers['content-encoding']);

/** Checks that the visit ran release `n`, and that what it fetched was the patches and no more. */
function expectPatched(visit, n, build, behind = 1) {
  expect(visit.logged).toEqual(linesOf(n));
  expect(encodingsOf(visit)).toEqual(CHANGING.map(() => 'dcz'));
  const patches = CHANGING.map((each) => build.manifest.patches[fileLike(build, each)][behind - 1]);
  expect(visit.fetched.map(({ body }) => body.toString('hex')).sort()).toEqual(
    patches.map(({ file }) => bytesOf(build, file).toString('hex')).sort(),
  );
}

describe.each([
  ['serve', viaExpress],
  ['nginx', viaNginx],
])('against %s', (name, start) => {
  const testIfPresent = name !== 'nginx' || findNginx() ? test : test.skip;

  testIfPresent('a returning visitor gets patches, and any other a working page', async () => {
    const site = siteWith();
    const deploy = async (n) => {
      const build = await site.release(n, { patches: { keep: 2 } });
      site.deploy(build, { clean: true });
      return build;
    };
    const first = await deploy(1);
    expect(first.read('index.html').match(/integrity="?sha384-/g)).toHaveLength(3);
    const server = await start(site.served);
    const wire = await wiretap(server);
    const [regular, occasional, rare] = [
      await newVisitor(wire),
      await newVisitor(wire),
      await newVisitor(wire),
    ];
    for (const visit of [regular, occasional, rare])
      expect((await visit()).logged).toEqual(linesOf(1));

    const second = await deploy(2);
    const returned = await regular();
    expectPatched(returned, 2, second);
    const library = returned.fetched.find(({ url }) => LIBRARY.test(url));
    expect(library.body.length).toBeLessThan(first.bundle().text.length / 20);
    expect((await regular()).fetched).toEqual([]);
    expect((await regular('other.html')).fetched.map(({ url }) => url)).toEqual([
      `/static/${fileLike(second, /other/)}`,
    ]);

    // A file that came as a patch is the next one's dictionary.
    const third = await deploy(3);
    expectPatched(await regular(), 3, third);
    expectPatched(await occasional(), 3, third, 2);

    await deploy(4);
    const [behind, stranger] = [await rare(), await (await newVisitor(wire))()];
    expect(behind.fetched.filter(({ asked }) => asked['available-dictionary'])).toHaveLength(4);
    for (const visit of [behind, stranger]) {
      expect(visit.logged).toEqual(linesOf(4));
      expect(encodingsOf(visit)).not.toContain('dcz');
    }
    expect(server.complaints?.() ?? '').toBe('');
  });

  testIfPresent.each([
    ['a folder for each hash', 'js/[contenthash]/[name].js', 'css/[contenthash]/[name].css'],
    ['a dash, and a space', 'my files/[name]-[contenthash].chunk.js', '[name]-[contenthash].css'],
  ])('names with %s', async (_what, filename, css) => {
    await expectPatchedAfterDeploy(siteWith({ output: { filename }, css }), start);
  });

  testIfPresent(
    'files on another origin are patched where CORS lets the page read them',
    async () => {
      let server;
      const wire = await wiretap({ get: (...args) => server.get(...args) });
      const site = siteWith({ output: { publicPath: `${wire.origin}/static/` } });
      const allow = (_request, response, next) => (
        response.set('Access-Control-Allow-Origin', '*'),
        next()
      );
      server = await (name === 'nginx'
        ? startNginx(
            (include) =>
              `location /static/ { alias ${site.served}/; add_header Access-Control-Allow-Origin *; ${include} }`,
            { flags: ['--cross-origin'] },
          )
        : listen(express().use('/static', allow, serve({ root: site.served }))));
      const visit = await newVisitor(wire, (await viaExpress(site.served)).origin);

      site.deploy(await site.release(1));
      await visit();
      const build = await site.release(2);
      site.deploy(build);
      expectPatched(await visit(), 2, build);
    },
  );
});

async function expectPatchedAfterDeploy(site, start, rewrite) {
  site.deploy(await site.release(1));
  const visit = await newVisitor(await wiretap(await start(site.served), rewrite));
  await visit();
  const build = await site.release(2);
  site.deploy(build);
  expectPatched(await visit(), 2, build);
}

test.each([
  ['the hash in the query', '[name].js?v=[contenthash:8]', '[name].css?v=[contenthash:8]'],
  ['characters that a URL pattern obeys', 'é(+){x}:y/[name].[contenthash:8].js', undefined],
])('serve takes names with %s', async (_what, filename, css) => {
  await expectPatchedAfterDeploy(siteWith({ output: { filename }, css }), viaExpress);
});

test('serve works behind a proxy that takes the prefix off', async () => {
  // The stylesheet has its hash in its name, and the scripts in their folders.
  const site = siteWith({ output: { filename: 'js/[contenthash:8]/[name].js' } });
  const start = (root) => listen(serve({ root }));
  await expectPatchedAfterDeploy(site, start, (url) => url.replace('/static', ''));
});

(findBrotliModule() ? test : test.skip)(
  'nginx does not compress a patch again with its brotli module',
  async () => {
    const main = `load_module ${findBrotliModule()};`;
    const settings = 'brotli on; brotli_types text/css application/javascript;';
    await expectPatchedAfterDeploy(siteWith(), (root) => viaNginx(root, { main }, settings));
  },
);

test("each file's pattern matches its successors and no other file", async () => {
  const site = siteWith();
  site.write({ 'pages/home-admin.js': 'log(1);', 'pages/homes.js': 'log(2);' });
  const [first, second] = [await site.release(1), await site.release(2)];
  site.deploy(first);
  const server = await viaExpress(site.served);
  const later = Object.entries(second.manifest.hashed);
  for (const [file, template] of Object.entries(first.manifest.hashed)) {
    const { headers } = await server.get(`/static/${file}`);
    const pattern = JSON.parse(headers['use-as-dictionary'].replace('match=', ''));
    const matched = await browser
      .tab()
      .evaluate(
        ([match, files]) =>
          files.filter((each) =>
            new URLPattern(match, 'https://site/').test(`https://site/static/${each}`),
          ),
        [pattern, fs.readdirSync(second.folder)],
      );
    expect(matched).toEqual(later.flatMap(([each, its]) => (its === template ? each : [])));
  }
});
