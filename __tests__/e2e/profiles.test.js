const { useBrowser } = require('../support/browser');
const { shop, PAGES } = require('../support/shop');
const { Site } = require('../support/site');

const browser = useBrowser();
const packagesIn = (keys) => [...new Set(keys.map((key) => key.split('/')[0]))];

test('by default, what two pages load goes sitewide, and every page works as before', async () => {
  const site = new Site(shop);
  const builds = await site.both();

  expect(packagesIn(site.learned())).toEqual(['charts', 'dom', 'scales', 'toolbox']);
  expect(site.learned('core-site')).toEqual(['./src/layout.js']);
  expect(builds.build.chunksOf('home')).toEqual(['core-libraries', 'core-site', 'home']);
  expect(builds.build.chunksOf('help')).toEqual(['core-libraries', 'help']);
  await browser.expectSameLogs(builds, PAGES);
  // Being in a bundle does not run a module.
  expect((await browser.visit(builds.build, 'help')).logged).toEqual([
    'ran dom',
    'ran rare',
    'DOM_NODE help RARE_LIBRARY',
  ]);
});

test('each library is shipped once, and tree shaking still works', async () => {
  const build = await new Site(shop).build({}, { optimization: { minimize: true } });
  const holders = (text) => build.files.filter((file) => build.read(file).includes(text));
  for (const text of ['BAR_CHART', 'PIE_CHART', 'DOM_NODE', 'TEXT_HELPER']) {
    expect(holders(text)).toEqual([build.bundle().file]);
  }
  expect([...holders('RADAR_CHART'), ...holders('toLowerCase')]).toEqual([]);
});

test('a page with no library neither loads nor waits for a bundle', async () => {
  const { control, build } = await new Site(shop).both();
  expect(build.entrypoints.plain.files).toEqual(control.entrypoints.plain.files);
});

test('profile all takes every library that a page loads at start', async () => {
  const site = new Site(shop);
  const builds = await site.both({ profile: 'all' });
  expect(site.learned()).toContain('rare/index.js');
  expect(site.learned('core-site')).toEqual(['./src/layout.js']);
  await browser.expectSameLogs(builds, PAGES);
});

test.each([
  [1, ['charts', 'dom', 'rare', 'scales', 'toolbox']],
  [3, ['dom']],
  [0.5, ['charts', 'dom', 'scales', 'toolbox']],
  [0.51, ['dom']],
  [4, []],
])('minPages %p of four pages takes %p', async (minPages, expected) => {
  const site = new Site(shop);
  await site.build({ minPages });
  expect(packagesIn(site.learned())).toEqual(expected);
});

test.each([
  ['libraries', ['core-libraries', 'home'], 'core-libraries'],
  [false, ['core-libraries', 'home'], 'home'],
])('firstParty %p', async (firstParty, chunks, holder) => {
  const builds = await new Site(shop).both({ firstParty });
  const { build } = builds;
  expect(build.chunksOf('home')).toEqual(chunks);
  expect(build.read(build.entrypoints.home.files[chunks.indexOf(holder)])).toContain('SITE_LAYOUT');
  await browser.expectSameLogs(builds, PAGES);
});

test('an empty bundle is neither emitted nor listed, and the log says why', async () => {
  const build = await new Site(shop).build({}, { entry: { home: './pages/home.js' } });
  expect(build.manifest.bundles).toEqual({});
  expect(build.files.filter((file) => file.startsWith('core-'))).toEqual([
    'core-library.manifest.json',
  ]);
  expect(build.log).toContain('No bundles: the site has 1 page and minPages is 2');
});

test("the user's cache groups split the rest as before, and cannot cut up a bundle", async () => {
  const splitChunks = {
    maxSize: 100,
    minSize: 1,
    cacheGroups: {
      vendors: {
        test: /node_modules/,
        name: 'vendors',
        chunks: 'all',
        enforce: true,
        priority: 1e9,
      },
    },
  };
  const site = new Site(shop);
  const builds = await site.both({}, { optimization: { splitChunks } });
  expect(builds.build.bundle()).toEqual((await site.build()).bundle());
  const vendors = builds.build.files.filter((file) => file.startsWith('vendors'));
  expect(vendors.map((file) => builds.build.read(file)).join()).toContain('RARE_LIBRARY');
  await browser.expectSameLogs(builds, PAGES);
});

test.each([
  ['An entry', { entry: { 'core-site': './pages/home.js', cart: './pages/cart.js' } }],
  [
    'A cache group',
    { optimization: { splitChunks: { cacheGroups: { x: { name: 'core-site', test: /none/ } } } } },
  ],
  ['A chunk', { optimization: { runtimeChunk: { name: 'core-site' } } }],
  ['A chunk', { entry: { home: './pages/home.js', cart: './pages/cart.js', lazy: './lazy.js' } }],
])('%s named like a bundle is an error', async (owner, config) => {
  const lazy = `import(/* webpackChunkName: 'core-site' */ 'rare');`;
  const site = new Site({ ...shop, 'lazy.js': lazy });
  const { errors } = await site.attempt({}, config);
  expect(errors).toEqual([expect.stringContaining(`${owner} is named "core-site"`)]);
  expect(site.has('core-library.json')).toBe(false);
});
