const fs = require('node:fs');
const path = require('node:path');
const { createHash } = require('node:crypto');
const TerserPlugin = require('terser-webpack-plugin');
const { WebpackManifestPlugin } = require('webpack-manifest-plugin');
const { PRELUDE, useBrowser } = require('../support/browser');
const { frozenBuild } = require('../support/frozen');
const { shop } = require('../support/shop');
const { Site, WEBPACKS } = require('../support/site');
const { styledSite } = require('../support/styles');

const browser = useBrowser();

const NONCE = 'r4nd0m';
const STRICT = `script-src 'nonce-${NONCE}' 'strict-dynamic'; object-src 'none'; base-uri 'none'`;
const LOAD = { onMissing: 'load', rules: [{ package: 'dom', group: 'dom' }] };

const files = {
  ...shop,
  'pages/home.js': `${shop['pages/home.js']}
    log('tag', document.currentScript.dataset.entry);
    document.addEventListener('DOMContentLoaded', () => { log('ready 1'); throw new RangeError(); });
    addEventListener('DOMContentLoaded', { handleEvent: ({ type }) => log('ready 2', type) });
    addEventListener('load', () => log('loaded'));`,
};

const inline = (code) => `<script nonce="${NONCE}">${code}</script>`;
const fileOf = (build, name) =>
  build.files.find((file) => path.basename(file).startsWith(`${name}.`) && /\.js/.test(file));
const tagOf = (build, name, more = '') =>
  `<script nonce="${NONCE}" data-entry="${name}" src="/${fileOf(build, name)}" ${more}></script>`;

/** Opens a page that is sent with a policy, and returns its log, its console and its requests. */
async function open(build, body, { policy = STRICT, until } = {}) {
  const tab = browser.tab();
  const messages = [];
  const note = (message) => messages.push(message.text());
  tab.on('console', note);
  const watch = `addEventListener('securitypolicyviolation', (e) => log('violated', e.violatedDirective));`;
  const html = `<!doctype html><link rel="icon" href="data:,">${inline(PRELUDE + watch)}<body>${body}`;
  const headers = { 'content-type': 'text/html', 'content-security-policy': policy };
  await tab.route('**/page.html', (route) => route.fulfill({ body: html, headers }), { times: 1 });
  const awaited = until && tab.waitForEvent('console', (message) => until.test(message.text()));
  const requests = await browser.openFile(build.folder, 'deep/page.html');
  await awaited;
  const logged = await browser.settle();
  tab.off('console', note);
  return { logged, messages, requests: requests.sort() };
}

/** The same template must do the same in both builds. */
async function expectSame({ control, build }, template, settings) {
  const expected = await open(control, template(control), settings);
  const actual = await open(build, template(build), settings);
  expect(actual.logged).toEqual(expected.logged);
  expect(actual.messages).toEqual(expected.messages);
  expect(actual.requests).toEqual([...new Set(actual.requests)]);
  expect(actual.requests.join()).toContain('core-libraries');
  return actual;
}

describe.each(WEBPACKS)('on %s', (name) => {
  describe.each([
    ['a runtime each', false, []],
    ['one runtime', 'single', ['runtime']],
  ])('with %s', (_, runtimeChunk, first) => {
    const newSite = () =>
      new Site(files, { webpack: require(name), config: { optimization: { runtimeChunk } } });
    const tags = (build, entries, more) =>
      [...first, ...entries].map((entry) => tagOf(build, entry, more));

    test('the console names each missing file', async () => {
      const build = await newSite().build({ onMissing: 'log' });
      const { logged, messages } = await open(build, tags(build, ['core-site', 'home']).join(''));
      expect(logged).toEqual([]);
      expect(messages).toEqual([
        "[core-library] An entry cannot start: this page lacks a script tag for core-libraries.*.js. Add it, or set onMissing: 'load'.",
      ]);
      const late = await open(build, tags(build, ['home', 'core-site', 'core-libraries']).join(''));
      expect(late.logged).toContain('ran charts');
      expect(late.messages).toEqual([]);
    });

    test('entries load their own bundles, and run when they did', async () => {
      const builds = await newSite().both(LOAD);
      const { logged } = await expectSame(builds, (build) =>
        tags(build, ['home', 'plain', 'help', 'cart']).join(inline(`log('between')`)),
      );
      expect(logged).toEqual(expect.arrayContaining(['tag home', 'ready 1', 'loaded']));
      // help needs one of home's three bundles, which come in one after the other.
      await expectSame(builds, (build) => tags(build, ['cart', 'help'], 'defer').join(''));
      const listen = inline(
        `document.addEventListener('DOMContentLoaded', () => log('page ready'))`,
      );
      await expectSame(builds, (build) => listen + tags(build, ['help', 'home'], 'defer').join(''));
    });
  });
});

describe("onMissing: 'log'", () => {
  test('outlives drop_console, and speaks of an entry that is added to a loaded page', async () => {
    const minimizer = [
      new TerserPlugin({ parallel: false, terserOptions: { compress: { drop_console: true } } }),
    ];
    const config = {
      output: { filename: 'js/[name].js' },
      optimization: { minimize: true, minimizer },
    };
    const build = await new Site(files, { config }).build({ onMissing: 'log' });
    const add = `onload = () => {
      const later = setTimeout;
      window.setTimeout = (step) => later(step);
      document.head.append(Object.assign(document.createElement('script'), { src: '/js/help.js' }));
    };`;
    const { messages } = await open(build, inline(add), { until: /core-library/ });
    expect(messages).toEqual([expect.stringContaining(' js/core-libraries.js. ')]);
  });

  test("leaves an entry's file as it is when a bundle changes, and 'ignore' adds no code", async () => {
    const site = new Site(files);
    const before = await site.build();
    site.write({ 'node_modules/dom/index.js': `${files['node_modules/dom/index.js']} log(2);` });
    const after = await site.build();
    expect(after.bundle().file).not.toBe(before.bundle().file);
    expect(fileOf(after, 'help')).toBe(fileOf(before, 'help'));
    expect(after.read(fileOf(after, 'help'))).toContain('[core-library]');
    expect(after.read(fileOf(after, 'plain'))).not.toContain('core-library');
    const quiet = await site.build({ onMissing: 'ignore' });
    expect(quiet.read(fileOf(quiet, 'help'))).not.toContain('[core-library]');
  });
});

describe("onMissing: 'load'", () => {
  const home = (build) => tagOf(build, 'home');
  let builds;
  beforeAll(async () => {
    builds = await new Site(files).both(LOAD);
  });

  test.each([
    ['a policy with no strict-dynamic', `script-src 'nonce-${NONCE}'`],
    ['a policy of hosts', `script-src 'self' 'nonce-${NONCE}'`],
  ])('works under %s', async (_, policy) => {
    await expectSame(builds, home, { policy });
    await expectSame(builds, (build) => tagOf(build, 'home', 'defer'), { policy });
  });

  test('works for an entry that a script adds', async () => {
    for (const async of [true, false]) {
      const fields = (build) => JSON.stringify({ async, src: `/${fileOf(build, 'help')}` });
      const add = (build) =>
        inline(
          `document.head.append(Object.assign(document.createElement('script'), ${fields(build)}));`,
        );
      const { logged } = await open(builds.build, add(builds.build));
      expect(logged).toEqual(['ran dom', 'ran rare', 'DOM_NODE help RARE_LIBRARY']);
    }
  });

  test('loads nothing that the page lists', async () => {
    const listed = (build) =>
      build
        .urls(['home'])
        .js.map((url) => tagOf(build, url.slice(1).split('.')[0]))
        .join('');
    await expectSame(builds, listed);
  });

  test('names a file that does not load', async () => {
    const build = await new Site(files).build(LOAD);
    const { file } = build.bundle();
    fs.rmSync(path.join(build.folder, file));
    for (const more of ['', 'defer']) {
      const listen = inline(`document.addEventListener('DOMContentLoaded', () => log('ready'))`);
      const { messages, logged } = await open(build, listen + tagOf(build, 'home', more));
      expect(logged.filter((line) => line === 'ready')).toHaveLength(1);
      expect(messages).toContain(
        `[core-library] An entry cannot start without ${browser.origin()}/${file}: it did not load.`,
      );
    }
  });

  test('adds no unchecked file to a checked one', async () => {
    const { build } = builds;
    const hash = createHash('sha384')
      .update(build.read(fileOf(build, 'help')))
      .digest('base64');
    const { messages, requests } = await open(
      build,
      tagOf(build, 'help', `integrity="sha384-${hash}"`),
    );
    expect(requests).toEqual([fileOf(build, 'help')]);
    expect(messages).toEqual([expect.stringMatching(/core-dom\..*its tag has an integrity hash/)]);
  });

  test.each([
    ['a wrong publicPath', { publicPath: '/nowhere/', filename: 'js/[name].[contenthash].js' }],
    ['hashes in the query', { publicPath: 'auto', filename: '[name].js?v=[chunkhash]' }],
    ["the build's hash", { filename: '[fullhash:8]/[name].[fullhash].js' }],
    ['names from a function', { filename: ({ chunk }) => `a b/${chunk.name}.[contenthash:6].js` }],
  ])('finds its bundles with %s', async (_, output) => {
    await expectSame(await new Site(files, { config: { output } }).both(LOAD), home);
  });

  test('goes by publicPath if the runtime is in the page', async () => {
    const config = { optimization: { runtimeChunk: 'single' } };
    await expectSame(
      await new Site(files, { config }).both(LOAD),
      (build) => inline(build.read(fileOf(build, 'runtime'))) + home(build),
    );
  });

  test('works under Trusted Types', async () => {
    const config = { output: { trustedTypes: 'site' } };
    const policy = `${STRICT}; require-trusted-types-for 'script'; trusted-types site`;
    await expectSame(await new Site(files, { config }).both(LOAD), home, { policy });
  });

  test('works with dependOn, in bypass mode', async () => {
    const entry = { help: './pages/help.js', cart: './pages/cart.js' };
    entry.home = { import: './pages/home.js', dependOn: 'help' };
    const site = new Site(files, { config: { entry } });
    const { control } = await site.both(LOAD);
    const build = await frozenBuild(site, LOAD);
    for (const more of ['', 'defer']) {
      await expectSame(
        { control, build },
        (each) => tagOf(each, 'help', more) + tagOf(each, 'home', more),
      );
    }
  });

  test('keeps the file of a cache group that the bundles have emptied', async () => {
    const vendor = { test: /node_modules/, name: 'vendor', chunks: 'all', enforce: true };
    const config = {
      optimization: { splitChunks: { cacheGroups: { vendor } } },
      plugins: () => [new WebpackManifestPlugin({})],
    };
    const pair = await new Site(files, { config }).both({ ...LOAD, profile: 'all' });
    expect(pair.build.chunksOf('home')).not.toContain('vendor');
    expect(JSON.parse(pair.build.read('manifest.json'))['vendor.js']).toMatch(
      /^\/vendor\.\w{8}\.js$/,
    );
    await expectSame(pair, (build) => tagOf(build, 'vendor') + home(build));
  });

  test('leaves stylesheets where they are, unless told otherwise', async () => {
    const site = styledSite({ a: 'grid one', b: 'grid two' });
    const sheetsOf = (build) => build.files.filter((file) => file.endsWith('.css'));
    const { control, build } = await site.both({ onMissing: 'load' });
    expect(sheetsOf(build)).toEqual(sheetsOf(control));
    expect(sheetsOf(await site.build({ onMissing: 'load', css: 'safe' })).join()).toContain(
      'core-styles',
    );
  });
});
