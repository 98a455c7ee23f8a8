const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const HtmlWebpackPlugin = require('html-webpack-plugin');
const { WebpackManifestPlugin } = require('webpack-manifest-plugin');
const { SubresourceIntegrityPlugin } = require('webpack-subresource-integrity');
const { useBrowser } = require('../support/browser');
const { STORE, bypass, filesBelow, freeze, frozenBuild } = require('../support/frozen');
const { PAGES, libraries, shop } = require('../support/shop');
const { Site, WEBPACKS, npmPackage } = require('../support/site');

const browser = useBrowser();
const ALL = { profile: 'all' };
const twoPages = (source) => ({ 'pages/a.js': source, 'pages/b.js': `${source} log('b');` });

describe.each(WEBPACKS)('on %s', (name) => {
  const webpack = require(name);

  test('the bundles are those of a manual build, and no library is parsed again', async () => {
    const site = new Site(shop, { webpack });
    const builds = await freeze(site, ALL);
    expect(builds.first.parsed).toContain('charts/index.js');
    expect(builds.build.parsed).toEqual([]);
    expect(builds.first.log).toMatch(/core-libraries.*frozen now/);
    expect(builds.build.log).toMatch(/core-libraries.* frozen$/m);
    await browser.expectSameLogs(builds, PAGES);
    expect(builds.build.chunksOf('plain')).toEqual(['plain']);
  });

  test('source maps and licence files are stored with a minified bundle', async () => {
    const licensed = `/*! DOM LICENCE */ ${libraries['node_modules/dom/index.js']}`;
    const site = new Site({ ...shop, 'node_modules/dom/index.js': licensed }, { webpack });
    const config = { devtool: 'source-map', optimization: { minimize: true } };
    const builds = await freeze(site, ALL, config);
    const { file } = builds.build.bundle();
    expect(builds.build.read(`${file}.map`)).toContain('charts/index.js');
    expect(builds.build.read(`${file}.LICENSE.txt`)).toContain('DOM LICENCE');
    expect(builds.build.files).toHaveLength(builds.manual.files.length);
    await browser.expectSame(builds, 'home');
  });

  test("the site's own code is not frozen, and is shaken as much as before", async () => {
    const unused = `import { pie } from 'charts'; export const spare = () => pie('UNUSED_EXPORT');`;
    const site = new Site(shop, { webpack });
    const config = { optimization: { minimize: true } };
    const { build: before } = await freeze(site, {}, config);
    site.write({
      'src/layout.js': `${shop['src/layout.js'].replace('SITE_LAYOUT', 'EDITED')} ${unused}`,
      'src/idle.js': `import { shout } from 'toolbox'; export default () => shout('UNUSED_FILE');`,
      'pages/plain.js': `import idle from '../src/idle.js'; import { double } from 'toolbox'; log('plain');`,
    });
    const build = await frozenBuild(site, {}, config);
    const manual = await site.build({ mode: 'manual' }, config);
    expect(build.bundle()).toEqual(before.bundle());
    expect(build.bundle('core-site').text).toContain('EDITED');
    expect(Object.values(build.output).join()).not.toContain('UNUSED_');
    expect(build.chunksOf('plain')).toEqual(['plain']);
    const size = ({ output }) => Object.values(output).join().length;
    expect(size(build)).toBeLessThanOrEqual(size(manual));
  });

  test('a new library goes to its page, and shares the frozen modules that it imports', async () => {
    const site = new Site(shop, { webpack });
    const { build: before } = await freeze(site, ALL);
    site.write({
      ...npmPackage('menu', { 'index.js': `import $ from 'dom'; export default $('NEW_MENU');` }),
      'pages/plain.js': `import menu from 'menu'; import $ from 'dom'; log(menu, $('own'));`,
    });
    const builds = { control: await site.build(null), build: await frozenBuild(site, ALL) };
    expect(builds.build.bundle()).toEqual(before.bundle());
    expect(builds.build.parsed).toEqual(['menu/index.js']);
    expect((await browser.expectSame(builds, 'plain')).logged).toHaveLength(2);
  });

  test('a frozen library still reaches lazy files, externals, JSON, images and excluded modules', async () => {
    const site = new Site(
      {
        ...libraries,
        ...npmPackage('hub', {
          'index.js': `
            import page from 'page';
            import data from './data.json';
            import { rare } from 'rare';
            export const facts = [page.title, data.name, rare(), new URL('./icon.svg', import.meta.url)];
            export const more = () => import('./more.js').then((m) => m.default);`,
          'data.json': '{ "name": "DATA", "other": 1 }',
          'icon.svg': '<svg/>',
          'more.js': `import $ from 'dom'; export default $('LAZY_PART');`,
        }),
        ...twoPages(`import { facts, more } from 'hub'; log(facts); wait(more().then(log));`),
      },
      { webpack, config: { externals: { page: 'document' } } },
    );
    const options = { rules: [{ package: 'rare', group: false }] };
    const builds = await freeze(site, options);
    expect(builds.build.parsed).toEqual(['dom/index.js', 'hub/more.js', 'rare/index.js']);
    expect((await browser.expectSame(builds, 'a')).logged.at(-1)).toBe('DOM_NODE LAZY_PART');
    const icon = builds.control.files.find((file) => file.endsWith('.svg'));
    expect(builds.build.read(icon)).toBe('<svg/>');
  });

  test.each([
    ['itself', `import('./index.js').then((m) => typeof m.more)`],
    ['nothing', `new Promise((done) => require.ensure([], () => done('empty')))`],
    [
      'a part inside an empty block',
      `new Promise((done) =>
        require.ensure([], () => require.ensure([], () => done(require('./part.js').default))))`,
    ],
    [
      'a missing package',
      `new Promise((done) =>
        require.ensure([], () => { try { require('absent'); } catch { done('caught'); } }))`,
    ],
  ])('a frozen library may lazily load %s', async (_what, load) => {
    const site = new Site(
      {
        ...npmPackage('hub', {
          'index.js': `
            export const more = () => ${load};
            export const unused = () => import('./unused.js');`,
          'part.js': `export default 'PART';`,
          'unused.js': `log('unused');`,
        }),
        ...twoPages(`import { more } from 'hub'; wait(more().then(log));`),
      },
      { webpack, config: { ignoreWarnings: [/absent/] } },
    );
    const builds = await freeze(site);
    expect(builds.build.parsed).not.toContain('hub/index.js');
    expect((await browser.expectSame(builds, 'a')).logged).toHaveLength(1);
  });

  test('a worker keeps its own copy of a frozen module', async () => {
    const site = new Site(
      {
        ...shop,
        'src/worker.js': `import { double } from 'toolbox'; postMessage(double(21));`,
        'pages/plain.js': `
          const worker = new Worker(new URL('../src/worker.js', import.meta.url));
          wait(new Promise((done) => (worker.onmessage = ({ data }) => done(log(data)))));`,
      },
      { webpack },
    );
    const builds = await freeze(site, ALL);
    expect((await browser.expectSame(builds, 'plain')).logged).toEqual(['42']);
    await browser.expectSame(builds, 'home');
    expect(builds.build.parsed).not.toContain('charts/index.js');
  });
});

test.each([
  ['one runtime', { optimization: { runtimeChunk: 'single' } }],
  ['named ids', { optimization: { moduleIds: 'named', chunkIds: 'named' } }],
  ['names with no hash', { output: { filename: '[name].js' } }],
  ['hashes that are not of the real content', { optimization: { realContentHash: false } }],
  ['a folder and a query in the name', { output: { filename: '[name].js?v=[contenthash]' } }],
  ['an eval devtool', { devtool: 'eval-source-map' }],
  ['a hidden source map', { devtool: 'hidden-source-map' }],
  ['a banner', { plugins: () => [new (require('webpack').BannerPlugin)('OUR BANNER')] }],
  ['ES modules', { experiments: { outputModule: true }, output: { module: true } }],
])('works with %s', async (_name, config) => {
  const builds = await freeze(new Site(shop), ALL, config);
  expect(builds.build.parsed).toEqual([]);
  await browser.expectSame(builds, 'home', { module: Boolean(config.experiments) });
});

test('a plugin of a global library, by way of ProvidePlugin and expose-loader, finds one copy', async () => {
  const { ProvidePlugin } = require('webpack');
  const site = new Site({
    ...libraries,
    ...npmPackage('dom-plugin', { 'index.js': `$.plugged = 'PLUGGED';` }),
    ...twoPages(`import 'dom-plugin'; log($.plugged, window.dom === $);`),
  });
  const expose = { test: /dom.index\.js$/, loader: 'expose-loader', options: { exposes: 'dom' } };
  const config = { module: { rules: [expose] }, plugins: () => [new ProvidePlugin({ $: 'dom' })] };
  const builds = await freeze(site, ALL, config);
  expect(builds.build.parsed).toEqual([]);
  expect((await browser.expectSame(builds, 'a')).logged).toEqual(['ran dom', 'PLUGGED true']);
});

test.each([
  ['a name', `export { loud } from 'loud';`],
  ['a star', `export * from 'loud';`],
])(
  'dead code in a frozen library still has webpack follow %s to an effect',
  async (_name, line) => {
    const site = new Site({
      ...npmPackage('loud', { 'index.js': `export const loud = () => 1; log('LOUD');` }),
      ...npmPackage(
        'pure',
        { 'index.js': `${line} export const own = () => 'own';` },
        { sideEffects: false },
      ),
      ...npmPackage('shared', {
        'index.js': `import { loud } from 'pure'; export const dead = () => loud(); export const live = () => 1;`,
      }),
      ...twoPages(`import { live } from 'shared'; log(live());`),
      'pages/c.js': `import { own } from 'pure'; log(own());`,
    });
    const builds = await freeze(site, { rules: [{ package: ['loud', 'pure'], group: false }] });
    expect(builds.build.parsed).not.toContain('shared/index.js');
    expect((await browser.expectSame(builds, 'c')).logged).toEqual(['LOUD', 'own']);
  },
);

test('languages are frozen, each in its file', async () => {
  const language = (tag) => `require('../index.js').word = '${tag}';`;
  const site = new Site({
    ...npmPackage('dates', {
      'index.js': `exports.use = (tag) => (require('./locale/' + tag + '.js'), exports.word);`,
      ...Object.fromEntries(['de', 'en', 'fr'].map((tag) => [`locale/${tag}.js`, language(tag)])),
    }),
    ...twoPages(`log(require('dates').use('fr'));`),
  });
  const builds = await freeze(site, { locales: { keep: ['de', 'fr'], select: 'server' } });
  expect(builds.build.parsed).toEqual([]);
  expect(builds.build.manifest).toMatchObject({ bundles: builds.manual.manifest.bundles });
  const { logged, requests } = await browser.expectSame(builds, 'a', { locale: 'fr' });
  expect(logged).toEqual(['fr']);
  expect(requests.join()).not.toContain('core-locale-de');
});

test('a library with many languages costs a build no more modules than one with few', async () => {
  const modulesWith = async (count) => {
    const tags = Array.from({ length: count }, (_, index) => `l${index}`);
    const site = new Site({
      ...npmPackage('dates', {
        'index.js': `exports.use = (tag) => (require('./words/' + tag + '.js'), exports.word);`,
        ...Object.fromEntries(
          tags.map((tag) => [`words/${tag}.js`, `require('../index.js').word = '${tag}';`]),
        ),
      }),
      ...twoPages(`log(require('dates').use('l${count - 1}'));`),
    });
    const builds = await freeze(site);
    expect((await browser.expectSame(builds, 'a')).logged).toEqual([tags.at(-1)]);
    return builds.build.moduleCount;
  };
  expect(await modulesWith(30)).toBe(await modulesWith(2));
});

test("firstParty: 'libraries' gives the site's code a file of its own", async () => {
  const site = new Site(shop);
  await site.build({ firstParty: 'libraries' });
  await frozenBuild(site, { firstParty: 'libraries' });
  site.write({ 'src/layout.js': shop['src/layout.js'].replace('SITE_LAYOUT', 'EDITED') });
  const build = await frozenBuild(site, { firstParty: 'libraries' });
  expect(build.bundle('core-site').text).toContain('EDITED');
  await browser.expectSame({ control: await site.build(null), build }, 'home');
});

test('HTML, integrity hashes, manifests, stats and output.clean take frozen files as any others', async () => {
  const site = new Site(shop);
  let stats;
  const config = {
    output: { path: site.path('public'), clean: true, crossOriginLoading: 'anonymous' },
    optimization: { minimize: true },
    plugins: () => [
      new HtmlWebpackPlugin({ chunks: ['home'] }),
      new SubresourceIntegrityPlugin(),
      new WebpackManifestPlugin({}),
      (compiler) => compiler.hooks.done.tap('test', (done) => (stats = done.toJson())),
    ],
  };
  await site.build(ALL, config);
  const { file } = (await site.build({ ...ALL, mode: 'manual' }, config)).bundle();

  for (const word of ['first', 'second']) {
    site.write({ 'pages/home.js': `${shop['pages/home.js']} log('${word}');` });
    const build = await frozenBuild(site, ALL, config);
    expect(fs.readdirSync(site.path('public')).sort()).toEqual(build.files);
    expect(JSON.parse(build.read('manifest.json'))['core-libraries.js']).toBe(`/${file}`);
    expect(stats.entrypoints.home.assets.map(({ name }) => name)).toContain(file);
    expect(stats.assets.find(({ name }) => name === file)).toMatchObject({
      size: Buffer.byteLength(build.read(file)),
      chunkNames: ['core-libraries'],
      info: { immutable: true, minimized: true },
    });

    const scripts = [
      ...build.read('index.html').matchAll(/src="?\/([^ "]+)[^>]*sha384-([\w+/=]+)/g),
    ];
    expect(scripts.map(([, name]) => name)).toContain(file);
    for (const [, name, hash] of scripts) {
      expect(createHash('sha384').update(build.read(name)).digest('base64')).toBe(hash);
    }
  }
});

test('a minimizer is not given a frozen bundle', async () => {
  const TerserPlugin = require('terser-webpack-plugin');
  const site = new Site(shop);
  const minified = [];
  const minify = (input) => (
    minified.push(...Object.keys(input)),
    { code: Object.values(input)[0] }
  );
  const minimizer = () => [new TerserPlugin({ parallel: false, minify })];
  const config = () => ({ optimization: { minimize: true, minimizer: minimizer() } });
  await site.build(ALL, config());
  await frozenBuild(site, ALL, config());
  expect(minified.splice(0).join()).toContain('core-libraries');
  await frozenBuild(site, ALL, config());
  expect(minified.join()).toContain('core-site');
  expect(minified.join()).not.toContain('core-libraries');
});

test("under 'ignore' no library source is read, by webpack or by the plugin", async () => {
  const site = new Site({
    ...shop,
    'build.js': `
      const fs = require('node:fs');
      const read = new Set();
      for (const [api, names] of [[fs, 'open openSync readFile readFileSync'], [fs.promises, 'open readFile']]) {
        for (const name of names.split(' ')) {
          const real = api[name];
          api[name] = (file, ...rest) => (read.add(String(file)), real(file, ...rest));
        }
      }
      const { CoreLibraryPlugin } = require(${JSON.stringify(path.join(__dirname, '../..'))});
      const plugins = [new CoreLibraryPlugin({ profile: 'all', ...JSON.parse(process.argv[2]) })];
      const entry = Object.fromEntries(${JSON.stringify(PAGES)}.map((page) => [page, './pages/' + page]));
      const config = { mode: 'production', entry, optimization: { minimize: false }, plugins };
      require(${JSON.stringify(require.resolve('webpack'))})(config, (error, stats) => {
        if (error || stats.hasErrors()) throw error ?? new Error(stats.toString());
        const inside = [...read].filter((file) => file.startsWith(process.cwd() + '/node_modules'));
        console.log(inside.filter((file) => file.endsWith('.js')).length);
      });`,
  });
  const sourcesRead = (options) => Number(site.node('build.js', JSON.stringify(options)));
  expect(sourcesRead({ mode: 'learn' })).toBeGreaterThan(8);
  sourcesRead({ mode: 'bypass' });
  expect(sourcesRead({ mode: 'bypass', onStale: 'error' })).toBeGreaterThan(8);
  expect(sourcesRead({ mode: 'bypass', onStale: 'ignore' })).toBe(0);
});

test('production and development each have their own bundles', async () => {
  const site = new Site(shop);
  const { build: production } = await freeze(site, ALL);
  const stored = filesBelow(site, STORE);
  const config = { mode: 'development' };
  await frozenBuild(site, ALL, config);
  site.write({ 'pages/plain.js': `import { radar } from 'charts'; log(radar(1));` });
  const build = await frozenBuild(site, ALL, config);
  expect(build.parsed).toEqual([]);
  expect(build.bundle().text).not.toBe(production.bundle().text);
  await browser.expectSame({ control: await site.build(null, config), build }, 'plain');
  expect(filesBelow(site, STORE)).toEqual(stored);
  expect(site.read('.core-library/frozen/main-development/.gitignore')).toBe('*\n');
});

test('with nothing learned it says so, and freezes nothing', async () => {
  const site = new Site(shop);
  const build = await bypass(site);
  expect(build.warnings).toEqual([expect.stringContaining('STATE_MISSING')]);
  expect(build.log).toContain('No bundles: nothing was learned');
  expect(site.has('.core-library')).toBe(false);
  await site.build();
  expect((await frozenBuild(site)).log).toContain('frozen now');
});
