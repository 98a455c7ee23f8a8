const { useBrowser } = require('../support/browser');
const { libraries, shop } = require('../support/shop');
const { Site, npmPackage, toPnpm } = require('../support/site');

const browser = useBrowser();

const thousandModules = Object.fromEntries(
  Array.from({ length: 1000 }, (_, n) => [`src/many/${n}.js`, `exports.n = ${n};`]),
);
const withoutText = (page, ...texts) => ({
  [`pages/${page}.js`]: texts.reduce(
    (text, old) => text.replace(old, ''),
    shop[`pages/${page}.js`],
  ),
});

const EDITS = {
  'a page is edited': { 'pages/home.js': `${shop['pages/home.js']}\nlog('edited');` },
  'a page is added': {
    'pages/about.js': `import { bar } from 'charts'; import { shout } from 'toolbox'; log(shout(bar(3)));`,
  },
  'a page is removed': { 'pages/cart.js': null },
  '1,000 modules are added': {
    ...thousandModules,
    'pages/many.js': `const all = require.context('../src/many'); log(all('./999.js').n);`,
  },
  'an import moves to another file': {
    'pages/cart.js': shop['pages/cart.js'].replace(`'charts'`, `'../src/pie.js'`),
    'src/pie.js': `import { pie as draw } from 'charts'; export const pie = (n) => draw(n);`,
  },
  'an import moves into a lazy chunk': {
    'pages/cart.js': `wait(import('../src/pie.js'));`,
    'src/pie.js': `import { pie } from 'charts'; log(pie(1));`,
  },
  'imports swap places': {
    'pages/home.js': `import '../src/layout.js'; import 'charts';${shop['pages/home.js']}`,
  },
  'an export falls out of use': withoutText('cart', ', pie(2)'),
  'a constant falls out of use': {
    'pages/home.js': shop['pages/home.js'].replace('double(SIZE)', 'double(1)'),
  },
  'a function falls out of use': {
    ...withoutText('home', ', shout', `, shout('a')`),
    ...withoutText('cart', ', shout', `, shout('b')`),
  },
  'whole packages fall out of use': {
    'pages/home.js': `log(require('dom')('home'));`,
    'pages/cart.js': `log('cart');`,
  },
};

describe.each([
  ['webpack', false],
  ['webpack', 'single'],
  ['webpack-5.97', false],
  ['webpack-5.75', 'single'],
])(
  'on %s with runtimeChunk %p, the library bundle keeps its name and bytes',
  (name, runtimeChunk) => {
    // Unminified text is the stricter test: it shows every comment and local name.
    const options = { webpack: require(name), config: { optimization: { runtimeChunk } } };
    // Those comments hold paths, though.
    const minified = { optimization: { runtimeChunk, minimize: true } };

    // That edit is slow, and what it tries does not depend on the runtime.
    const edits = Object.keys(EDITS).filter((edit) => runtimeChunk || !edit.startsWith('1,000'));
    test.each(edits)('when %s', async (edit) => {
      const site = new Site(shop, options);
      const before = await site.build();
      const builds = await site.write(EDITS[edit]).both();
      expect(builds.build.bundle()).toEqual(before.bundle());
      expect(builds.build.log).toMatch(/^core-libraries\S+ .* {2}unchanged$/m);
      await browser.expectSameLogs(builds, Object.keys(site.pageEntries()));
    });

    test('when the pages are reordered', async () => {
      const site = new Site(shop, options);
      const before = await site.build();
      const entry = Object.fromEntries(Object.entries(site.pageEntries()).reverse());
      expect((await site.build({}, { entry })).bundle()).toEqual(before.bundle());
    });

    test('from the first build to the second, like every other file', async () => {
      const site = new Site(shop, options);
      const first = await site.build();
      expect((await site.build()).output).toEqual(first.output);
    });

    test('in another folder, with what fell out of use', async () => {
      const site = new Site(shop, options);
      const before = await site.build({}, minified);
      const elsewhere = new Site(shop, { ...options, folder: 'deeper/with space & #1' });
      elsewhere.write(EDITS['whole packages fall out of use']);
      elsewhere.write({ 'core-library.json': site.read('core-library.json') });
      expect((await elsewhere.build({}, minified)).bundle()).toEqual(before.bundle());
    });

    test("under pnpm's layout, with the same state", async () => {
      const site = new Site(shop, options);
      const before = await site.build({}, minified);
      const pnpm = toPnpm(new Site(shop, options), { scales: 'charts' });
      expect((await pnpm.build({}, minified)).bundle()).toEqual(before.bundle());
      expect(pnpm.read('core-library.json')).toBe(site.read('core-library.json'));

      pnpm.write(EDITS['whole packages fall out of use']);
      expect((await pnpm.build({}, minified)).bundle()).toEqual(before.bundle());
    });
  },
);

describe('when the bundle has to change', () => {
  const minified = { config: { optimization: { minimize: true } } };

  test('a new export is named in the log, and what fell out of use is dropped', async () => {
    const site = new Site(shop, minified);
    const before = await site.build();
    site.write({ 'pages/cart.js': shop['pages/cart.js'].replaceAll('pie', 'radar') });
    const build = await site.build();
    expect(build.bundle().file).not.toBe(before.bundle().file);
    expect(build.log).toContain(
      'changed: now exposes radar of charts/index.js (for ./pages/cart.js)',
    );
    expect(build.bundle().text).toContain('RADAR_CHART');
    expect(build.bundle().text).not.toContain('PIE_CHART');
    expect((await site.build()).output).toEqual(build.output);
  });

  test.each([
    ['added rare', { 'pages/plain.js': `require('rare');` }],
    [
      'updated dom 1.0.0 → 2.0.0',
      npmPackage('dom', { 'index.js': 'module.exports = String;' }, { version: '2.0.0' }),
    ],
    ['edited scales/index.js', { 'node_modules/scales/index.js': 'export const scale = String;' }],
  ])('the log says "%s"', async (cause, edit) => {
    const site = new Site(shop);
    await site.build();
    expect((await site.write(edit).build()).log).toContain(`changed: ${cause}`);
  });

  test("a library's need for an inner module is traced to the site's own code", async () => {
    const site = new Site(shop);
    await site.build();
    site.write({ 'pages/plain.js': `import { whisper } from 'toolbox'; log(whisper('A'));` });
    expect((await site.build()).log).toContain(
      'now exposes toolbox/text.js (for ./pages/plain.js)',
    );
  });

  test('a changed setting is named, and drops what it no longer selects', async () => {
    const site = new Site(shop);
    await site.build({ profile: 'all' });
    expect((await site.build()).log).toContain('profile is now "shared"; removed rare');
    expect(site.learned()).not.toContain('rare/index.js');
  });

  test.each([
    ['gone from disk', { 'node_modules/charts': null }],
    ['broken', { 'node_modules/charts/index.js': 'export const = ;' }],
    ['missing a dependency', { 'node_modules/scales': null }],
  ])('a kept package that is %s is forgotten without an error', async (_, damage) => {
    const site = new Site(shop, { config: { bail: true } });
    await site.build();
    site.write({ ...EDITS['whole packages fall out of use'], ...damage });
    const builds = await site.both();
    expect(site.learned()).toEqual(['dom/index.js']);
    await browser.expectSame(builds, 'home');
  });
});

test('with no earlier build on this machine, the log claims only what the state shows', async () => {
  const site = new Site(shop);
  await site.build();
  site.write({ 'node_modules/.cache': null });
  expect((await site.build()).log).toMatch(/core-libraries.* modules and exports unchanged/);
});

test("the site's own code stops shipping as soon as it is unused", async () => {
  const secret = `export const secret = () => 'SECRET_FEATURE' + Date.now(); export const open = () => Date.now();`;
  const page = (name) => `import { ${name} } from '../src/features.js'; log(${name}());`;
  const site = new Site(
    { 'src/features.js': secret, 'pages/a.js': page('secret'), 'pages/b.js': page('open') },
    { config: { optimization: { minimize: true } } },
  );
  expect((await site.build()).bundle('core-site').text).toContain('SECRET_FEATURE');
  site.write({ 'pages/a.js': page('open') });
  expect((await site.build()).bundle('core-site').text).not.toContain('SECRET_FEATURE');
});

test.each([
  ['named module ids', { optimization: { moduleIds: 'named', chunkIds: 'named' } }],
  ['ids by size', { optimization: { moduleIds: 'size', chunkIds: 'size' } }],
  ['[chunkhash]', { output: { filename: '[id].[chunkhash].js' } }],
  ['source maps', { devtool: 'source-map', optimization: { minimize: true } }],
  ['global usage', { optimization: { usedExports: 'global' } }],
])('the bundle is stable with %s', async (_, config) => {
  const site = new Site(shop, { config });
  const before = await site.build();
  site.write({ ...EDITS['a page is added'], ...EDITS['an export falls out of use'] });
  const builds = await site.both();
  expect(builds.build.bundle()).toEqual(before.bundle());
  await browser.expectSame(builds, 'about');
});

test('a library with an import() is stable when the lazy chunks around it change', async () => {
  const user = `import { open } from 'editor'; wait(open().then(log));`;
  const site = new Site({
    ...libraries,
    ...npmPackage('editor', {
      'index.js': `export const open = () => import('./modes.js').then((m) => m.modes());`,
      'modes.js': `import { rare } from 'rare'; export const modes = () => 'LAZY_MODES ' + rare();`,
    }),
    'pages/a.js': user,
    'pages/b.js': user,
  });
  const config = { optimization: { splitChunks: { minSize: 0 }, chunkIds: 'natural' } };
  const before = await site.build({}, config);
  expect(before.bundle().text).not.toContain('LAZY_MODES');

  site.write({ 'pages/0.js': `wait(import('rare').then((m) => log(m.rare())));` });
  const builds = await site.both({}, config);
  expect(builds.build.bundle()).toEqual(before.bundle());
  expect((await browser.expectSame(builds, 'a')).logged).toContain('LAZY_MODES RARE_LIBRARY');
});

describe('two versions of a package', () => {
  const copy = (version, folder) =>
    npmPackage('dates', { 'index.js': `exports.version = '${version}';` }, { version, folder });
  const page = `log(require('dates').version, require('calendar').version);`;
  const files = {
    ...copy('2.0.0', 'node_modules/dates'),
    ...copy('1.0.0', 'node_modules/calendar/node_modules/dates'),
    ...npmPackage('calendar', { 'index.js': `exports.version = require('dates').version;` }),
    'pages/a.js': page,
    'pages/b.js': page,
  };

  test('stay apart', async () => {
    const site = new Site(files);
    const builds = await site.both();
    expect(site.learned()).toEqual(['calendar/index.js', 'dates/index.js', 'dates@1.0.0/index.js']);
    expect((await browser.expectSame(builds, 'a')).logged).toEqual(['2.0.0 1.0.0']);
  });

  test('keep their names when the nearer one falls out of use', async () => {
    const site = new Site(files);
    const before = await site.build();
    const edited = `log(require('calendar').version);`;
    const builds = await site.write({ 'pages/a.js': edited, 'pages/b.js': edited }).both();
    expect(builds.build.bundle()).toEqual(before.bundle());
    expect((await browser.expectSame(builds, 'a')).logged).toEqual(['1.0.0']);
  });
});

test('under a warm filesystem cache, output equals that of an uncached build', async () => {
  const site = new Site(shop);
  const cached = { cache: { type: 'filesystem', cacheDirectory: site.path('cache') } };
  await site.build({}, cached);
  for (const [options, edit] of [
    [{}, EDITS['a function falls out of use']],
    [{ profile: 'all' }, {}],
    [{ rules: [{ package: 'charts', group: 'charts' }] }, EDITS['a page is added']],
    [{ mode: 'off' }, {}],
  ]) {
    site.write(edit);
    const state = site.read('core-library.json');
    const warm = await site.build(options, cached);
    site.write({ 'core-library.json': state });
    expect(warm.output).toEqual((await site.build(options)).output);
  }
});

test('a warm filesystem cache follows a state that was changed from outside', async () => {
  const site = new Site(shop);
  const cached = { cache: { type: 'filesystem', cacheDirectory: site.path('cache') } };
  await site.build({}, cached);
  const other = new Site(shop).write({ 'pages/plain.js': `require('rare');` });
  await other.build();
  site.write({ 'core-library.json': other.read('core-library.json') });
  const warm = await site.build({ mode: 'manual' }, cached);
  expect(warm.bundle().text).toContain('RARE_LIBRARY');
  expect(warm.output).toEqual((await site.build({ mode: 'manual' })).output);
});

test('a checkout with CRLF gives the same state, and the same minified bundle', async () => {
  const crlf = Object.entries(shop).map(([file, text]) => [file, text.replaceAll('\n', '\r\n')]);
  const config = { optimization: { minimize: true } };
  const [unix, windows] = [shop, Object.fromEntries(crlf)].map((all) => new Site(all, { config }));
  expect((await windows.build()).bundle()).toEqual((await unix.build()).bundle());
  expect(windows.read('core-library.json')).toBe(unix.read('core-library.json'));
});
