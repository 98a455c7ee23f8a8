const { useBrowser } = require('../support/browser');
const { command, installedIn, REQUIRE, webpackCli } = require('../support/project');
const { Site } = require('../support/site');
const { ADAPTIVE, ALL, library, placesOf, script, teach, tenPages } = require('../support/weighty');

const browser = useBrowser();

const USES = { framework: ALL, picker: '01234', editor: '678', map: '9', '../layout': ALL };
const SHOP = {
  ...library('framework', 40),
  ...library('picker', 3),
  ...library('editor', 80),
  ...library('map', 60),
  'layout.js': script('layout', 20),
  ...tenPages(USES),
};

const filesOf = ({ manifest }) => Object.values(manifest.bundles).flatMap(({ files }) => files);
const librariesOf = (build) => filesOf(build).filter((file) => file.startsWith('core-libraries'));

async function learned(files = SHOP) {
  const site = new Site(files);
  return { site, first: await site.build(ADAPTIVE), state: site.read('core-library.json') };
}

describe('the same plan everywhere', () => {
  test('the second build, and one in manual mode, equal the first', async () => {
    const { site, first, state } = await learned();
    expect(filesOf(first)).toHaveLength(3);
    expect((await site.build(ADAPTIVE)).output).toEqual(first.output);
    expect((await site.build({ ...ADAPTIVE, mode: 'manual' })).output).toEqual(first.output);
    expect(site.read('core-library.json')).toBe(state);
  });

  test('another folder, order of entries and line ending give the same state', async () => {
    const { state } = await learned();
    const windows = Object.entries(SHOP).map(([file, text]) => [
      file,
      text.replaceAll('\n', '\r\n'),
    ]);
    const site = new Site(Object.fromEntries(windows), { folder: 'some/deeper/place' });
    await site.build(ADAPTIVE, {
      entry: Object.fromEntries(Object.entries(site.pageEntries()).reverse()),
    });
    expect(site.read('core-library.json')).toBe(state);
  });

  test('development has the bundles of production', async () => {
    const { site, state } = await learned();
    const build = await site.build(ADAPTIVE, { mode: 'development' });
    expect(placesOf(build, 'framework', 'editor', 'layout', 'map')).toEqual([
      'core-libraries',
      'core-libraries-2',
      'core-site',
      'pages',
    ]);
    expect(site.read('core-library.json')).toBe(state);
  });
});

describe('an ordinary edit leaves the state and the libraries alone', () => {
  test.each([
    ['a page grows', { 'pages/p0.js': script('p0', 9, ['framework', 'picker', '../layout']) }],
    ['shared code grows', { 'layout.js': script('layout', 26) }],
    ['a page is added', { 'pages/new.js': script('new', 1, ['framework', 'editor', '../layout']) }],
    ['a page is removed', { 'pages/p6.js': null }],
    [
      'a page gets a file of its own',
      { 'own.js': script('own', 2), ...tenPages({ ...USES, '../own': '3' }) },
    ],
    ['a page takes up a library', tenPages({ ...USES, picker: '012345' })],
    ['a library falls out of use', tenPages({ ...USES, picker: '' })],
  ])('%s', async (_, edit) => {
    const { site, first, state } = await learned();
    const second = await site.write(edit).build(ADAPTIVE);
    expect(librariesOf(second)).toEqual(librariesOf(first));
    expect(site.read('core-library.json')).toBe(state);
  });
});

describe('a move must repay its download', () => {
  const BIG = { ...SHOP, ...library('framework', 150), ...library('dates', 2) };
  const WITH_DATES = tenPages({ ...USES, dates: ALL });

  test('a small gain waits until the bundle changes anyway', async () => {
    const { site, first } = await learned(BIG);
    const second = await site.write(WITH_DATES).build(ADAPTIVE);
    expect(librariesOf(second)).toEqual(librariesOf(first));
    expect(second.details).toMatch(/^dates\S* left to the pages: .* would not soon repay/m);

    const upgraded = await site
      .write(library('framework', 151, [], { version: '1.1.0' }))
      .build(ADAPTIVE);
    expect(placesOf(upgraded, 'dates')).toEqual(['core-libraries']);
    expect(upgraded.bundle('core-libraries-2').file).toBe(first.bundle('core-libraries-2').file);
  });

  test('a large gain does not wait, and changes no other bundle', async () => {
    const { site, first } = await learned(BIG);
    const second = await site.write(tenPages({ ...USES, map: '3459' })).build(ADAPTIVE);
    expect(placesOf(second, 'map')).toEqual(['core-libraries-3']);
    expect(filesOf(second)).toEqual(expect.arrayContaining(filesOf(first)));
    expect(second.log).toMatch(/The plan changed: a visit costs \d+ % less/);
    expect((await site.build(ADAPTIVE)).output).toEqual(second.output);
  });

  test('new logs move a library only if that pays', async () => {
    const { site, first } = await learned();
    const alike = await teach(site, {
      views: Object.fromEntries([...ALL].map((digit) => [`p${digit}`, 100 + digit * 9])),
    }).build(ADAPTIVE);
    expect(filesOf(alike)).toEqual(filesOf(first));

    const busy = await teach(site, { packages: { picker: 150 } }).build(ADAPTIVE);
    expect(placesOf(busy, 'picker')).toEqual(['pages']);
  });

  test('a bundle keeps its name when a more popular one joins it or goes', async () => {
    const { site, first } = await learned();
    const second = await site
      .write({
        ...tenPages({ editor: '678' }),
        'node_modules/framework': null,
        'node_modules/picker': null,
      })
      .build(ADAPTIVE);
    expect(librariesOf(second)).toEqual([first.bundle('core-libraries-2').file]);
  });

  test('other `visits` ask for a new plan', async () => {
    const { site } = await learned(BIG);
    const build = await site.write(WITH_DATES).build({ ...ADAPTIVE, visits: { pages: 3.1 } });
    expect(placesOf(build, 'dates')).toEqual(['core-libraries']);
    expect(site.state.builds.main.settings.visits).toEqual({ pages: 3.1 });
  });

  test('`core-library replan` makes the move now, and writes only the state', () => {
    const site = installedIn(BIG);
    site.write({
      'webpack.config.js': `${REQUIRE} module.exports = { mode: 'production', entry: ${JSON.stringify(site.pageEntries())},
        optimization: { minimize: false }, performance: false, plugins: [new CoreLibraryPlugin()] };`,
    });
    expect(webpackCli(site).status).toBe(0);
    site.write({ ...WITH_DATES, dist: null });
    expect(command(site, 'replan')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('dates'),
    });
    expect(site.learned()).toContain('dates/index.js');
    expect(site.has('dist')).toBe(false);
    expect(command(site, 'replan').stdout).toContain('no other plan is cheaper');
  });
});

test('bypass mode freezes each library bundle', async () => {
  const { site, first } = await learned();
  await site.build({ ...ADAPTIVE, mode: 'bypass' });
  site.write({ 'pages/p6.js': script('edited', 0.1, ['editor', 'picker']) });
  const both = await site.both({ ...ADAPTIVE, mode: 'bypass' });
  expect(both.build.log.match(/^core-libraries.* frozen$/gm)).toHaveLength(2);
  expect(librariesOf(both.build)).toEqual(librariesOf(first));
  await browser.expectSame(both, 'p6');
});

test('builds that share a state make one core-libraries, and keep their further bundles', async () => {
  const site = new Site({
    ...SHOP,
    ...library('search', 8),
    'blog/a.js': script('a', 0.1, ['framework', 'search']),
    'blog/b.js': script('b', 0.1, ['framework', 'search']),
  });
  const entry = { a: './blog/a.js', b: './blog/b.js' };
  const round = async () => [
    await site.build({ ...ADAPTIVE, build: 'shop' }),
    await site.build({ ...ADAPTIVE, build: 'blog' }, { entry }),
  ];
  await round();
  const [shop, blog] = await round();
  const state = site.read('core-library.json');
  expect(blog.bundle()).toEqual(shop.bundle());
  expect(placesOf(shop, 'search', 'editor')).toEqual(['core-libraries', 'core-libraries-2']);
  await browser.expectSame({ control: await site.build(null), build: shop }, 'p6');
  expect((await round()).map(filesOf)).toEqual([shop, blog].map(filesOf));
  expect(site.read('core-library.json')).toBe(state);
});
