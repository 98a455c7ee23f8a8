const { ProvidePlugin } = require('webpack');
const { useBrowser } = require('../support/browser');
const { libraries, shop } = require('../support/shop');
const { Site, npmPackage } = require('../support/site');

const browser = useBrowser();
const usesDom = (name) => `log(require('dom')('${name}'));`;
const entriesOf = (dependencies) =>
  Object.fromEntries(
    Object.entries(dependencies).map(([name, dependOn]) => [
      name,
      { import: `./pages/${name}.js`, ...(dependOn.length > 0 && { dependOn }) },
    ]),
  );

describe('what counts as a page', () => {
  const files = {
    ...libraries,
    'pages/layout.js': usesDom('layout'),
    'pages/cart.js': usesDom('cart'),
    'pages/about.js': `require('rare');`,
  };

  test.each([
    ['each entry, by default', {}, ['dom/index.js']],
    ['the entries that pages joins', { pages: { checkout: ['layout', 'cart'] } }, []],
    [
      'each entry with those of everyPage',
      { everyPage: ['about'] },
      ['dom/index.js', 'rare/index.js'],
    ],
    ['no entry of excludeEntries', { excludeEntries: [/^lay/] }, []],
  ])('%s', async (_, options, expected) => {
    const site = new Site(files);
    await site.build(options);
    expect(site.learned()).toEqual(expected);
  });

  test('an entry that nothing depends on, with its dependOn chain', async () => {
    const site = new Site(files);
    await site.build({}, { entry: entriesOf({ layout: [], cart: ['layout'], about: [] }) });
    expect(site.learned()).toEqual([]);
    await site.build({}, { entry: entriesOf({ about: [], layout: ['about'], cart: ['about'] }) });
    expect(site.learned()).toEqual(['dom/index.js', 'rare/index.js']);
  });

  test.each([
    ['everyPage', { everyPage: ['layuot'] }],
    ['excludeEntries', { excludeEntries: ['layuot'] }],
    ['pages["checkout"]', { pages: { checkout: ['layuot'] } }],
  ])('an unknown entry in %s is an error that lists the known ones', async (where, options) => {
    const { errors } = await new Site(files).attempt(options);
    expect(errors).toEqual([expect.stringContaining(`${where} names the entry "layuot"`)]);
    expect(errors[0]).toContain('"about", "cart", "layout"');
  });
});

describe.each(['webpack', 'webpack-5.97', 'webpack-5.75'])(
  'several entries on a page, on %s',
  (name) => {
    const webpack = require(name);
    const timesRun = ({ logged }) => logged.filter((line) => line === 'ran dom').length;

    test.each([
      ['single', 1],
      [false, 2],
    ])(
      'with runtimeChunk %p a library runs %p time(s), as without the plugin',
      async (runtimeChunk, times) => {
        const builds = await new Site(shop, { webpack }).both(
          {},
          { optimization: { runtimeChunk } },
        );
        const page = await browser.expectSame(builds, ['help', 'home']);
        expect(timesRun(page)).toBe(times);
        expect(new Set(page.requests).size).toBe(page.requests.length);
      },
    );

    test('an entry that depends on two others runs each once', async () => {
      const files = Object.fromEntries(
        ['left', 'right', 'both', 'other'].map((each) => [`pages/${each}.js`, usesDom(each)]),
      );
      const entry = entriesOf({ left: [], right: [], both: ['left', 'right'], other: [] });
      const site = new Site({ ...libraries, ...files }, { webpack });
      const builds = await site.both({}, { entry, optimization: { runtimeChunk: 'single' } });
      const page = await browser.expectSame(builds, 'both');
      expect(page.logged).toEqual(['ran dom', 'DOM_NODE left', 'DOM_NODE right', 'DOM_NODE both']);
      expect(builds.build.chunksOf('left')).toEqual(['runtime', 'core-libraries', 'left']);
    });

    test("a single-file entry does not start running its neighbours' entries", async () => {
      const files = Object.fromEntries(
        ['widget', 'base', 'page'].map((each) => [`pages/${each}.js`, usesDom(each)]),
      );
      const entry = entriesOf({ widget: [], base: [], page: ['base'] });
      const builds = await new Site({ ...libraries, ...files }, { webpack }).both({}, { entry });
      expect(builds.build.chunksOf('widget')).toEqual(['core-libraries', 'widget']);
      await browser.expectSame(builds, ['widget', 'page']);
      await browser.expectSame(builds, ['page', 'widget']);
    });

    test('an entry waits for a bundle that comes after it, and runs once if it comes twice', async () => {
      const { control, build } = await new Site(shop, { webpack }).both();
      const { js } = build.urls(['home']);
      const { logged } = await browser.open(build.folder, { js: [...js.toReversed(), js[0]] });
      expect(logged).toEqual((await browser.visit(control, 'home')).logged);
    });
  },
);

test('a plugin that one entry attaches is there for a dependant with a provided $', async () => {
  const site = new Site({
    ...libraries,
    ...npmPackage('dom-tabs', { 'index.js': `$.tabs = () => 'tabs';` }),
    'pages/base.js': `import 'dom-tabs';`,
    'pages/a.js': `log($.tabs());`,
    'pages/b.js': `log($.tabs());`,
  });
  const builds = await site.both(
    {},
    {
      entry: entriesOf({ base: [], a: ['base'], b: ['base'] }),
      plugins: () => [new ProvidePlugin({ $: 'dom' })],
    },
  );
  expect(site.learned()).toEqual(['dom-tabs/index.js', 'dom/index.js']);
  expect((await browser.expectSame(builds, 'a')).logged).toEqual(['ran dom', 'tabs']);
});

test("a library listed before an entry's own module goes sitewide and still runs first", async () => {
  const site = new Site({ ...libraries, 'a.js': `log('a');`, 'b.js': `log('b');` });
  const builds = await site.both({}, { entry: { a: ['rare', './a.js'], b: ['rare', './b.js'] } });
  expect(site.learned()).toEqual(['rare/index.js']);
  expect((await browser.expectSame(builds, 'a')).logged).toEqual(['ran rare', 'a']);
});

describe('an ES module that is both imported and required keeps the order of its imports', () => {
  const loud = (name, head = '') =>
    `${head}\nlog('ran ${name}'); export const id = () => '${name}';`;
  const both = loud('both', `import 'lib/first.js'; import 'lib/second.js';`);
  const user = (from) =>
    `import '${from}'; import { id } from 'lib/second.js'; log(id(), require('${from}').id());`;
  const library = { 'first.js': loud('first'), 'second.js': loud('second') };

  test.each([
    ['in a page', { 'src/both.js': both, 'pages/a.js': user('../src/both.js') }, {}],
    [
      'in a bundle',
      { 'pages/a.js': `import 'lib/user.js';`, 'pages/c.js': `import 'lib/user.js';` },
      { 'both.js': both, 'user.js': user('./both.js') },
    ],
  ])('%s', async (_, files, more) => {
    const site = new Site({
      ...npmPackage('lib', { ...library, ...more }),
      'pages/b.js': `import 'lib/second.js'; ${more['both.js'] ? '' : `import 'lib/first.js';`}`,
      ...files,
    });
    const build = await site.build({});
    expect(site.learned()).toContain('lib/second.js');
    const { logged } = await browser.open(build.folder, build.urls(['a']));
    expect(logged).toEqual(['ran first', 'ran second', 'ran both', 'second both']);
  });
});

test('one file that is built in two ways stays two modules', async () => {
  const site = new Site({
    ...libraries,
    'global-loader.js': `module.exports = function () {
      return 'module.exports = window.$ = require(' + JSON.stringify('-!' + this.resourcePath) + ');';
    };`,
    'pages/a.js': `require('dom'); log(window.$('a'));`,
    'pages/b.js': `require('dom'); log(window.$('b'));`,
  });
  const rules = [{ test: /dom.index/, loader: site.path('global-loader.js') }];
  const builds = await site.both({}, { module: { rules } });
  expect(site.learned()).toEqual(['dom/index.js', 'dom/index.js|global-loader.js']);
  expect((await browser.expectSame(builds, 'a')).logged).toEqual(['ran dom', 'DOM_NODE a']);
});

describe('lazily loaded code', () => {
  const lazily = (request) =>
    `log('start'); window.go = () => import('${request}').then(() => log('done'));`;
  const go = () => browser.tab().evaluate(() => window.go());

  test('stays lazy, however many pages load it', async () => {
    const files = { ...shop, 'pages/help.js': lazily('rare'), 'pages/plain.js': lazily('rare') };
    const build = await new Site(files).build({ profile: 'all' });
    expect(build.bundle().text).not.toContain('RARE_LIBRARY');
    expect(build.chunksOf('plain')).toEqual(['plain']);
  });

  test('that needs a member fetches the bundle then, and not before', async () => {
    const build = await new Site({ ...shop, 'pages/plain.js': lazily('dom') }).build();
    const { requests } = await browser.visit(build, 'plain');
    expect(requests).toEqual(build.entrypoints.plain.files);
    await go();
    expect(requests.slice(1)).toEqual([build.bundle().file]);
    expect(await browser.settle()).toEqual(['start', 'ran dom', 'done']);
  });

  test("shares a member's internals with it", async () => {
    const site = new Site({
      ...shop,
      'node_modules/toolbox/text.js': `let calls = 0; export default () => 'call ' + ++calls;`,
      'src/quiet.js': `import { whisper } from 'toolbox'; log(whisper());`,
      'pages/home.js': `import { shout } from 'toolbox'; log(shout()); wait(import('../src/quiet.js'));`,
    });
    expect((await browser.expectSame(await site.both(), 'home')).logged).toEqual([
      'CALL 1',
      'call 2',
    ]);
  });
});

test('contexts, JSON, assets and externals in a library work as before', async () => {
  const page = `import { show } from 'intl'; wait(show('fr').then(log));`;
  const site = new Site({
    ...npmPackage('intl', {
      'index.js': `import data from './data.json'; import outside from 'outside';
        export const show = async (tag) => [
          data.used, outside.PI, new URL('./flag.svg', import.meta.url).pathname,
          require('./now/' + tag + '.js'), (await import('./later/' + tag + '.js')).default];`,
      'data.json': '{ "used": "json", "unused": 2 }',
      'flag.svg': '<svg/>',
      'now/fr.js': `module.exports = 'maintenant';`,
      'later/fr.js': `export default 'plus tard';`,
    }),
    'pages/a.js': page,
    'pages/b.js': page,
  });
  const config = { externals: { outside: 'Math' } };
  const builds = await site.both({}, config);
  expect(builds.build.bundle().text).toContain('maintenant');
  expect(builds.build.bundle().text).not.toContain('plus tard');
  expect(site.read('core-library.json')).not.toContain(site.root);
  expect((await browser.expectSame(builds, 'a')).logged[0]).toMatch(
    /^json,3.14.*svg,maintenant,plus tard$/,
  );
  expect((await site.write({ 'pages/b.js': null }).build({}, config)).bundle()).toEqual(
    builds.build.bundle(),
  );
});

test.each([
  ['webpack', false, true],
  ['webpack', 'single', true],
  ['webpack-5.97', 'single', true],
  ['webpack-5.97', false, false],
])('pages work as ES modules on %s with runtimeChunk %p', async (name, runtimeChunk, isBundled) => {
  const config = {
    experiments: { outputModule: true },
    output: { module: true, filename: '[name].js' },
    optimization: { runtimeChunk },
  };
  const builds = await new Site(shop, { webpack: require(name) }).both({}, config);
  expect(builds.build.log).toContain(isBundled ? 'core-libraries' : 'needs a runtimeChunk');
  const { logged } = await browser.expectSame(builds, 'home', { module: true });
  expect(logged).toContain('ran charts');
});
