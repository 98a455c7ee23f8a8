const { useBrowser } = require('../support/browser');
const { npmPackage, Site, WEBPACKS } = require('../support/site');
const {
  ADAPTIVE,
  ALL,
  ballast,
  library,
  placesOf,
  script,
  teach,
  tenPages,
} = require('../support/weighty');

const browser = useBrowser();

const SHOP = {
  ...library('framework', 40),
  ...library('picker', 3),
  ...library('editor', 80),
  ...library('map', 60),
  ...tenPages({ framework: ALL, picker: '01234', editor: '678', map: '9' }),
};
const NAMES = ['framework', 'picker', 'editor', 'map'];
const USUAL = ['core-libraries', 'core-libraries', 'core-libraries-2', 'pages'];

describe('with no logs or history', () => {
  test.each(WEBPACKS)('a heavy library taxes only the pages that use it, on %s', async (name) => {
    const both = await new Site(SHOP, { webpack: require(name) }).both(ADAPTIVE);
    expect(placesOf(both.build, ...NAMES)).toEqual(USUAL);
    expect(both.build.chunksOf('p0')).toEqual(['core-libraries', 'p0']);
    expect(both.build.chunksOf('p6')).toEqual(['core-libraries', 'core-libraries-2', 'p6']);
    for (const page of ['p0', 'p6', 'p9']) await browser.expectSame(both, page);
  });

  test('shared code that is lighter than a request stays in the pages', async () => {
    const site = new Site({ ...library('tiny', 1), ...tenPages({ tiny: ALL }) });
    const build = await site.build(ADAPTIVE);
    expect(build.manifest.bundles).toEqual({});
    expect(build.log).toContain('none would save visitors more than its request costs');
    expect(
      placesOf(await site.build({ ...ADAPTIVE, visits: { requestCost: 100 } }), 'tiny'),
    ).toEqual(['core-libraries']);
  });

  test('dear requests make fewer files, and free ones a file for each audience', async () => {
    const placesAt = async (requestCost) =>
      placesOf(await new Site(SHOP).build({ ...ADAPTIVE, visits: { requestCost } }), ...NAMES);
    expect(new Set((await placesAt(300_000)).slice(0, 3)).size).toBe(1);
    expect(new Set(await placesAt(0)).size).toBe(4);
  });

  test.each([
    ['site', ['core-libraries', 'core-site']],
    ['libraries', ['core-libraries', 'core-libraries']],
    [false, ['core-libraries', 'pages']],
  ])('firstParty: %p', async (firstParty, places) => {
    const site = new Site({
      ...SHOP,
      'layout.js': script('layout', 30),
      ...tenPages({ framework: ALL, '../layout': ALL }),
    });
    expect(placesOf(await site.build({ ...ADAPTIVE, firstParty }), 'framework', 'layout')).toEqual(
      places,
    );
  });

  test('an entry that pages depend on counts for all of them', async () => {
    const site = new Site({ ...SHOP, ...tenPages({}), 'base.js': script('base', 0.1, ['editor']) });
    const pages = Object.entries(site.pageEntries()).map(([name, file]) => [
      name,
      { import: file, dependOn: 'base' },
    ]);
    teach(site, { files: { './base.js': 50 } });
    const both = await site.both(ADAPTIVE, {
      entry: { base: './base.js', ...Object.fromEntries(pages) },
    });
    expect(both.build.details).toMatch(/^editor\S* in core-libraries: .* on 10 of 10 pages/m);
    await browser.expectSame(both, 'p3');
  });

  test('code that only import() loads stays lazy', async () => {
    const lazy = Object.fromEntries(
      [...ALL].map((digit) => [
        `pages/p${digit}.js`,
        `import 'framework'; wait(import('editor'));`,
      ]),
    );
    const both = await new Site({ ...SHOP, ...lazy }).both(ADAPTIVE);
    expect(placesOf(both.build, 'framework', 'editor')).toEqual(['core-libraries', 'pages']);
    await browser.expectSame(both, 'p0');
  });

  test("a shared file does not drag one page's library to the others", async () => {
    const page = (name) =>
      `import 'framework'; import { ${name} } from '../utils'; log(${name}());`;
    const site = new Site({
      ...SHOP,
      ...npmPackage(
        'charts',
        { 'index.js': `export const plot = () => '<charts>${ballast('charts', 90)}'.length;` },
        { sideEffects: false },
      ),
      'utils.js': `import { plot } from 'charts';
        export const draw = () => plot();
        export const format = () => '<utils>${ballast('utils', 20)}'.length;`,
      ...Object.fromEntries(
        [...ALL].map((digit) => [`pages/p${digit}.js`, page(digit === '9' ? 'draw' : 'format')]),
      ),
    });
    const both = await site.both(ADAPTIVE);
    expect(
      both.build.entrypoints.p0.files.map((file) => both.build.read(file)).join(),
    ).not.toContain('<charts>');
    expect(both.build.log).toContain('Left out ./utils.js');
    for (const each of ['p0', 'p9']) await browser.expectSame(both, each);
  });

  test("with chunks: 'all', pages work and still get fewer files", async () => {
    const site = new Site({ ...SHOP, ...library('picker', 16) });
    const both = await site.both(ADAPTIVE, { optimization: { splitChunks: { chunks: 'all' } } });
    expect([both.control, both.build].map((each) => each.chunksOf('p0').length)).toEqual([3, 2]);
    for (const page of ['p0', 'p6', 'p9']) await browser.expectSame(both, page);
  });
});

describe('what was learned', () => {
  const TWO = { ...SHOP, ...library('editor', 30), ...tenPages({ framework: ALL, editor: '01' }) };

  test('a library joins the others if its pages get most views', async () => {
    const placeWith = async (views) =>
      placesOf(await teach(new Site(TWO), { views }).build(ADAPTIVE), 'editor')[0];
    expect(await placeWith({ p0: 5000, p1: 5000, p2: 100 })).toBe('core-libraries');
    expect(await placeWith({ p0: 10, p1: 10, p2: 10_000 })).toBe('pages');
  });

  test('logged visits replace the defaults, and the option replaces those', async () => {
    const site = teach(new Site(TWO), {
      views: { p0: 1 },
      visits: { count: 1e6, pages: 7, returning: 0.2 },
    });
    expect((await site.build(ADAPTIVE)).log).toContain('a visit of 7 pages, by your page views');
    expect((await site.build({ ...ADAPTIVE, visits: { pages: 2 } })).log).toContain(
      'a visit of 2 pages',
    );
  });

  test('the views of another build do not count', async () => {
    const site = teach(new Site(TWO), { views: { p0: 5000, p1: 5000 } });
    expect(placesOf(await site.build({ ...ADAPTIVE, build: 'blog' }), 'editor')).not.toEqual([
      'core-libraries',
    ]);
  });

  const RESTLESS = {
    ...library('steady', 100),
    ...library('restless', 15),
    ...tenPages({ steady: ALL, restless: ALL }),
  };

  test('a package that is upgraded each week does not share a file with one that never is', async () => {
    const places = async (site) => placesOf(await site.build(ADAPTIVE), 'steady', 'restless');
    expect(await places(new Site(RESTLESS))).toEqual(['core-libraries', 'core-libraries']);
    expect(await places(teach(new Site(RESTLESS), { packages: { restless: 50 } }))).toEqual([
      'core-libraries',
      'core-libraries-2',
    ]);
  });

  test("nor does a file of the site's own", async () => {
    const site = new Site({
      'data.js': script('data', 100),
      'menu.js': script('menu', 15),
      ...tenPages({ '../data': ALL, '../menu': ALL }),
    });
    const build = await teach(site, { files: { './menu.js': 50 } }).build(ADAPTIVE);
    expect(placesOf(build, 'data', 'menu')).toEqual(['core-site', 'core-site-2']);
  });

  test('a library leaves a page that is edited each week', async () => {
    const site = teach(new Site(SHOP), { files: { './pages/p9.js': 50 } });
    const build = await site.build(ADAPTIVE);
    expect(placesOf(build, 'map')[0]).toMatch(/^core-libraries-\d$/);
    expect(build.chunksOf('p0')).toEqual(['core-libraries', 'p0']);
  });

  test('with patches a change costs less, so there are fewer files', async () => {
    const count = async (patches) => {
      const build = await teach(new Site(RESTLESS), { packages: { restless: 15 } }).build({
        ...ADAPTIVE,
        patches,
      });
      return Object.keys(build.manifest.bundles).length;
    };
    expect([await count(false), await count(true)]).toEqual([2, 1]);
  });
});

describe('rules come first', () => {
  test('whatever they cost', async () => {
    const rules = [
      { package: 'framework', group: false },
      { package: 'map', group: 'libraries' },
      { package: 'picker', group: 'forms' },
    ];
    const both = await new Site(SHOP).both({ ...ADAPTIVE, rules });
    expect(placesOf(both.build, 'framework', 'map', 'picker')).toEqual([
      'pages',
      'core-libraries',
      'core-forms',
    ]);
    expect(both.build.details).toMatch(
      /^framework\S* left to the pages: .* keeps it out of bundles/m,
    );
    await browser.expectSame(both, 'p0');
  });

  test('a named group takes the imports that no other page needs', async () => {
    const site = new Site({
      ...SHOP,
      ...library('map', 60, ['tiles', 'framework']),
      ...library('tiles', 5),
    });
    const build = await site.build({ ...ADAPTIVE, rules: [{ package: 'map', group: 'maps' }] });
    expect(placesOf(build, 'map', 'tiles', 'framework')).toEqual([
      'core-maps',
      'core-maps',
      'core-libraries',
    ]);
  });

  test("a group may not take a further bundle's name", () => {
    const options = { rules: [{ package: 'map', group: 'libraries-2' }] };
    expect(() => new Site(SHOP).config(options)).toThrow(/"libraries-2".* is reserved.* numbers/s);
  });
});

describe('the log', () => {
  test('gives each placement a reason', async () => {
    const { details } = await new Site(SHOP).build(ADAPTIVE);
    expect(details).toMatch(
      /^framework\S* in core-libraries: 4\d\.\d kB, on 10 of 10 pages with 100 % of views, 1 % likely to change between visits\. In .* it would cost a visit [\d.]+ kB more\.$/m,
    );
    expect(details).toMatch(
      /^map\S* left to the pages: 6\d\.\d kB, on 1 of 10 pages with 10 % of views/m,
    );
    expect(details).not.toContain('would save');
  });

  test('forecasts what the files add up to', async () => {
    const { gzipSync } = require('node:zlib');
    const build = await new Site(SHOP).build(
      { ...ADAPTIVE, visits: { pages: 1 } },
      { optimization: { minimize: true } },
    );
    const files = Object.values(build.entrypoints).flatMap((entry) => entry.files);
    const mean = files.reduce((sum, file) => sum + gzipSync(build.read(file)).length, 0) / 10;
    const [, kB, requests] = /about ([\d.]+) kB in ([\d.]+) requests at first/
      .exec(build.log)
      .map(Number);
    expect(Math.abs((kB * 1000) / mean - 1)).toBeLessThan(0.05);
    expect(requests).toBe(files.length / 10);
  });
});
