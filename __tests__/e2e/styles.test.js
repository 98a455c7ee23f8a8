const fs = require('node:fs');
const HtmlWebpackPlugin = require('html-webpack-plugin');
const { CoreLibraryPlugin } = require('core-library-webpack-plugin');
const { useBrowser } = require('../support/browser');
const { WEBPACKS, npmPackage } = require('../support/site');
const { EXTRACT, expectSameLook, extracting, linksOf, namesIn } = require('../support/styles');
const { pagesWith, sheet, styledSite } = require('../support/styles');

const browser = useBrowser();
const SPLIT_ALL = { optimization: { splitChunks: { chunks: 'all', minSize: 0 } } };

const property = (name) =>
  browser.tab().evaluate((key) => getComputedStyle(document.body).getPropertyValue(key), name);

describe.each(WEBPACKS)("css: 'safe' on %s", (name) => {
  const webpack = require(name);

  test('shares what pages begin with, libraries and own sheets apart', async () => {
    const site = styledSite(
      { a: 'grid dates base one', b: 'grid dates base', c: '' },
      {},
      { webpack },
    );
    const builds = await site.both();
    const shared = ['core-styles: grid dates', 'core-styles-site: base'];
    expect(linksOf(builds.build, 'a')).toEqual([...shared, 'a: one']);
    // Its own file has no rules left, and marks its place on a page with another entry.
    expect(linksOf(builds.build, 'b')).toEqual([...shared, 'b: ']);
    expect(linksOf(builds.build, 'c')).toEqual([]);
    expect(builds.build.manifest.bundles['core-styles-site'].group).toBe('styles');
    expect(builds.build.log).toMatch(/core-styles\.\w+\.css .* 2 packages {2}new/);
    await expectSameLook(browser, builds, ['a', 'b', 'c']);
  });

  test.each([
    ['classic', {}],
    ['one runtime', { optimization: { runtimeChunk: 'single' } }],
    [
      'ES module',
      {
        experiments: { outputModule: true },
        output: { module: true },
        optimization: { runtimeChunk: 'single' },
      },
    ],
  ])('no script is emitted, awaited or imported for it in %s output', async (kind, config) => {
    const site = styledSite({ a: 'grid one', b: 'grid two' }, {}, { webpack });
    const { control, build } = await site.both({ onMissing: 'log' }, config);
    const scripts = ({ output }) => Object.entries(output).filter(([file]) => file.endsWith('.js'));
    expect(linksOf(build, 'a')).toEqual(['core-styles: grid', 'a: one']);
    expect(scripts(build)).toEqual(scripts(control));

    // By default an entry checks the links of its page.
    const checking = await site.build({}, config);
    expect(scripts(checking)).toHaveLength(scripts(control).length);
    const { js, css } = checking.urls(['a']);
    await browser.open(checking.folder, { js, css: css.slice(1), module: kind === 'ES module' });
    expect(await property('--grid')).toBe('1');
  });

  test('a lazy import keeps its sheets, and they still come last', async () => {
    const site = styledSite(
      { a: 'grid one', b: 'grid two' },
      { 'pages/c.js': `import '../src/one.css'; wait(import('grid/index.css'));` },
      { webpack },
    );
    for (const config of [{}, SPLIT_ALL]) {
      await expectSameLook(browser, await site.both({}, config), ['a', 'b', 'c']);
      expect(await property('--winner')).toBe('grid');
    }
  });
});

describe("css: 'safe'", () => {
  test('pages that disagree on an order look as before, and the log says why', async () => {
    const site = styledSite({ a: 'grid dates', b: 'dates grid' });
    const builds = await site.both();
    expect(builds.build.manifest.bundles).toEqual({});
    expect(builds.build.log).toContain(
      'Left out dates/index.css, grid/index.css: linking it apart would change the order of rules in a, b',
    );
    await expectSameLook(browser, builds, ['a', 'b']);
  });

  test('no page gains a sheet', async () => {
    const site = styledSite({ a: 'grid dates one', b: 'grid two' });
    const builds = await site.both({ profile: 'all' });
    expect(linksOf(builds.build, 'a')).toEqual(['core-styles: grid', 'a: dates one']);
    expect(builds.build.log).toContain('Left out dates/index.css: its rules would be new to b');
    expect(builds.build.details).toContain('Left out ./src/one.css: too few pages link it: a');
    await expectSameLook(browser, builds, ['a', 'b']);
  });

  test('one odd page keeps a copy, and the others share', async () => {
    const builds = await styledSite({ a: 'grid', b: 'grid', odd: 'one grid' }).both();
    expect(linksOf(builds.build, 'a')).toEqual(['core-styles: grid', 'a: ']);
    expect(linksOf(builds.build, 'odd')).toEqual(['odd: one grid']);
    expect(builds.build.log).toContain('Kept a copy of grid/index.css in odd');
  });

  test('a large sheet is worth cutting a file in two', async () => {
    const site = styledSite(
      { a: 'one grid two', b: 'grid' },
      { 'node_modules/grid/index.css': sheet('grid', 20_000) },
    );
    const builds = await site.both();
    expect(linksOf(builds.build, 'a')).toEqual(['a~1: one', 'core-styles: grid', 'a: two']);
    await expectSameLook(browser, builds, ['a']);
  });

  test('two entries of a page keep the second copy that wins today', async () => {
    const site = styledSite({ layout: 'grid base', a: 'grid', b: 'grid' });
    const builds = await site.both({ everyPage: ['layout'] });
    expect(linksOf(builds.build, ['layout', 'a']).at(-1)).toBe('core-styles: grid');
    await expectSameLook(browser, builds, [['layout', 'a']]);
    expect(await property('--winner')).toBe('grid');
  });

  test.each([
    ['safe', {}, 'core-styles: grid'],
    ['safe', SPLIT_ALL, expect.stringMatching(/^\d+: grid/)],
    ['libraries', SPLIT_ALL, 'core-styles: grid'],
  ])('a self-contained entry keeps its sheets: %s, %j', async (css, config, first) => {
    const site = styledSite({ a: 'grid one', b: 'grid two', widget: 'grid base' });
    const builds = await site.both({ css, excludeEntries: ['widget'] }, config);
    expect(linksOf(builds.build, 'a')[0]).toEqual(first);
    expect(linksOf(builds.build, 'widget').join()).not.toContain('core-');
    await expectSameLook(browser, builds, ['a', 'widget']);
  });

  test.each([
    ['libraries', ['core-styles: grid base']],
    [false, ['core-styles: grid', 'a: base']],
  ])('own sheets follow firstParty: %j', async (firstParty, links) => {
    const build = await styledSite({ a: 'grid base', b: 'grid base' }).build({ firstParty });
    expect(linksOf(build, 'a')).toEqual(links);
  });

  test('a rule keeps a sheet out', async () => {
    const site = styledSite({ a: 'grid dates', b: 'grid dates' });
    const build = await site.build({ rules: [{ package: 'dates', group: false }] });
    expect(linksOf(build, 'a')).toEqual(['core-styles: grid', 'a: dates']);
  });

  test.each(['/', 'auto'])(
    'Sass, CSS modules and url() work with publicPath %s',
    async (publicPath) => {
      const page = `import 'kit/index.scss'; import { card } from '../src/card.module.css'; document.body.className = card;`;
      const site = styledSite(
        {},
        {
          ...npmPackage('kit', {
            'index.scss': '$gap: 3px; body { margin: $gap * 2; background: url(./dot.svg) }',
            'dot.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
          }),
          'src/card.module.css': '.card { padding: 5px }',
          'pages/a.js': page,
          'pages/b.js': page,
        },
        {
          config: extracting({
            filename: 'css/[name].css',
            rules: [{ test: /\.scss$/, use: [...EXTRACT, 'sass-loader'] }],
          }),
        },
      );
      const builds = await site.both({}, { output: { publicPath } });
      expect(builds.build.manifest.entries.a.css).toEqual([
        'css/core-styles.css',
        'css/core-styles-site.css',
      ]);
      await expectSameLook(browser, builds, ['a']);
      expect([await property('margin'), await property('padding')]).toEqual(['6px', '5px']);
      expect(builds.build.files).toContain(
        /(\w+\.svg)/.exec(await property('background-image'))[1],
      );
    },
  );

  test('a sheet stays where its meaning depends on its file', async () => {
    const raw = {
      test: /\.raw$/,
      use: [EXTRACT[0], { loader: 'css-loader', options: { url: false, import: false } }],
    };
    const site = styledSite(
      { a: 'first.raw grid', b: 'first.raw grid', c: 'image.raw' },
      {
        'src/first.raw': '@import "data:text/css,body{top:1px}"; a { top: 0 }',
        'src/image.raw': 'body { background: url(dot.png) }',
      },
      { config: extracting({ rules: [raw] }) },
    );
    const entry = {
      a: './pages/a.js',
      b: './pages/b.js',
      'admin/c': './pages/c.js',
      'admin/d': './pages/c.js',
    };
    const builds = await site.both({}, { entry });
    expect(builds.build.log).toContain(
      'first.raw: its @import or @namespace works only at the top',
    );
    expect(builds.build.log).toContain(
      'grid/index.css: it shares a file with a sheet that cannot move',
    );
    expect(builds.build.log).toContain('image.raw: its relative url() would point elsewhere');
    await expectSameLook(browser, builds, ['a', 'admin/c']);
  });
});

describe.each(WEBPACKS)("css: 'libraries' and 'merge' on %s", (name) => {
  const webpack = require(name);
  const pages = { a: 'grid dates base one', b: 'base dates grid', c: 'maps', d: '' };

  test('every page links all learned libraries, and one warning lists what changes', async () => {
    const build = await styledSite(pages, {}, { webpack }).attempt({
      css: 'libraries',
      profile: 'all',
    });
    expect(linksOf(build, 'a')).toEqual(['core-styles: dates grid maps', 'a: base one']);
    expect(linksOf(build, 'd')).toEqual(['core-styles: dates grid maps']);
    expect(build.errors).toEqual([]);
    expect(build.warnings).toHaveLength(1);
    expect(build.warnings[0].split('\n').slice(1, -2)).toEqual([
      '  a gains maps/index.css',
      '  a now has dates/index.css before grid/index.css',
      '  b gains maps/index.css',
      '  b now has dates/index.css before ./src/base.css',
      '  b now has grid/index.css before ./src/base.css',
      '  c gains dates/index.css, grid/index.css',
      '  d gains dates/index.css, grid/index.css, maps/index.css',
    ]);
    expect((await browser.visit(build, 'd')).logged).toEqual(['d']);
  });

  test('merge puts shared own sheets after the libraries, and weights come first', async () => {
    const site = styledSite(pages, {}, { webpack });
    expect(linksOf(await site.attempt({ css: 'merge' }), 'a')).toEqual([
      'core-styles: dates grid base',
      'a: one',
    ]);
    const rules = [{ package: 'dates', weight: 1 }];
    expect(linksOf(await site.attempt({ css: 'merge', rules }), 'b')).toEqual([
      'core-styles: grid base dates',
    ]);
    expect(linksOf(await site.attempt({ css: 'merge' }), 'b')).toEqual([
      'core-styles: dates grid base',
    ]);
  });
});

describe("css: 'libraries' and 'merge'", () => {
  test('there is no warning if no page changes', async () => {
    const site = styledSite({ a: 'maps grid base one', b: 'maps grid base' });
    const builds = await site.both({ css: 'merge' });
    expect(linksOf(builds.build, 'b')).toEqual(['core-styles: maps grid base']);
    await expectSameLook(browser, builds, ['a', 'b']);
  });

  test('the order stays while pages disagree, and follows once they all turn', async () => {
    const site = styledSite({ a: 'grid dates', b: 'grid dates', c: 'grid dates' });
    const order = async () =>
      namesIn((await site.attempt({ css: 'libraries' })).bundle('core-styles').text);
    expect(await order()).toEqual(['grid', 'dates']);
    site.write(pagesWith({ a: 'dates grid', b: 'dates grid' }));
    expect(await order()).toEqual(['grid', 'dates']);
    site.write(pagesWith({ c: 'dates grid' }));
    expect(await order()).toEqual(['dates', 'grid']);
  });

  test('a lazy import does not fetch a sheet that the page has', async () => {
    const site = styledSite(
      { a: 'grid', b: 'grid' },
      { 'pages/c.js': `wait(import('grid/index.css'));` },
    );
    const build = await site.attempt({ css: 'libraries' });
    const { requests } = await browser.visit(build, 'c');
    expect(requests.filter((file) => file.endsWith('.css'))).toEqual([
      build.bundle('core-styles').file,
    ]);
  });

  test('with dependOn, only the first entry links the bundle', async () => {
    const site = styledSite({ layout: 'base', a: 'grid one', b: 'grid' });
    const page = (name) => ({ import: `./pages/${name}.js`, dependOn: 'layout' });
    const entry = { layout: './pages/layout.js', a: page('a'), b: page('b') };
    const build = await site.attempt({ css: 'libraries' }, { entry });
    expect(linksOf(build, 'a')).toEqual(['core-styles: grid', 'layout: base', 'a: one']);
    expect(build.chunksOf('a')).not.toContain('core-styles');
  });

  test('manual mode bundles what was learned, and no more', async () => {
    const site = styledSite({ a: 'grid', b: 'grid' });
    const learned = await site.build({ css: 'libraries' });
    site.write(pagesWith({ a: 'grid dates', b: 'grid dates' }));
    for (const css of ['libraries', 'safe']) {
      const build = await site.build({ css, mode: 'manual' });
      expect(build.bundle('core-styles')).toEqual(learned.bundle('core-styles'));
      expect(linksOf(build, 'a')).toEqual(['core-styles: grid', 'a: dates']);
    }
  });
});

describe.each(['safe', 'libraries', 'merge'])('at-rules under css: %s', (css) => {
  test.each([false, true])('a later @charset takes effect, with minimize: %s', async (minimize) => {
    const site = styledSite(
      { a: 'grid dates one', b: 'grid dates two' },
      {
        'node_modules/dates/index.css': '@charset "UTF-8"; body { --library: "é" }',
        'src/one.css': 'body { --own: "ü" }',
      },
    );
    const build = await site.build({ css }, { optimization: { minimize } });
    await browser.visit(build, 'a', { charset: 'windows-1252' });
    expect([await property('--library'), await property('--own')]).toEqual(['"é"', '"ü"']);
  });

  test('a byte-order mark does not break the rule after it', async () => {
    const site = styledSite(
      { a: 'grid dates', b: 'grid dates' },
      { 'node_modules/dates/index.css': '\ufeffbody { --library: "é" }' },
    );
    await browser.visit(await site.build({ css }), 'a');
    expect(await property('--library')).toBe('"é"');
  });

  test('a later @import url() takes effect', async () => {
    const site = styledSite(
      { a: 'grid dates one', b: 'grid dates two' },
      {
        'node_modules/dates/index.css': `@import url("${browser.origin()}/font.css"); ${sheet('dates')}`,
      },
    );
    const builds = await site.both({ css });
    for (const { folder } of Object.values(builds))
      fs.writeFileSync(`${folder}/font.css`, 'body { --font: 1 }');
    expect(linksOf(builds.build, 'a')[0]).toBe('core-styles: grid dates');
    await expectSameLook(browser, builds, ['a']);
    expect(await property('--font')).toBe('1');
  });

  test("a page's order of layers holds", async () => {
    const site = styledSite(
      { a: 'layers grid one', b: 'layers grid two' },
      {
        'src/layers.css': '@layer theme, base;',
        'node_modules/grid/index.css':
          '@layer base { body { --layer: base } } @layer theme { body { --layer: theme } }',
      },
    );
    await expectSameLook(browser, await site.both({ css }), ['a', 'b']);
    expect(await property('--layer')).toBe('base');
  });
});

describe('named groups', () => {
  const print = { 'src/print.css': sheet('print') };
  const rules = [{ test: /print\.css$/, group: 'print', media: 'print' }];

  test('a rule gives print its own bundle, and the manifest, tags() and HTML its media', async () => {
    const html = () => [new HtmlWebpackPlugin({ chunks: ['a'] })];
    const site = styledSite({ a: 'grid print one', b: 'grid' }, print, {
      config: extracting({ plugins: html }),
    });
    const build = await site.build({ rules });
    const { file } = build.bundle('core-print');
    expect(linksOf(build, 'a')).toEqual(['core-styles: grid', 'core-print: print', 'a: one']);
    expect(build.manifest.bundles['core-print']).toEqual({
      group: 'print',
      files: [file],
      media: 'print',
    });
    expect(build.urls(['a']).media).toEqual({ [`/${file}`]: 'print' });
    expect(build.urls(['b'])).not.toHaveProperty('media');
    await browser.openFile(build.folder, 'index.html');
    expect([await property('--grid'), await property('--print')]).toEqual(['1', '']);
  });

  test('the media of an @import is carried too', async () => {
    const site = styledSite(
      { a: 'one' },
      { ...print, 'src/one.css': '@import "./print.css" print;' },
    );
    const build = await site.build({ rules: [{ test: /print\.css$/, group: 'print' }] });
    expect(build.manifest.bundles['core-print'].media).toBe('print');
  });

  test("a package's script and sheet share a name, and a page links only what it imports", async () => {
    const site = styledSite(
      { a: 'maps' },
      { 'node_modules/maps/index.js': `log('maps');`, 'pages/b.js': `import 'maps';` },
    );
    const builds = await site.both({ rules: [{ package: 'maps', group: 'maps' }] });
    const [script, styles] = builds.build.manifest.bundles['core-maps'].files;
    expect(builds.build.manifest.entries.a).toMatchObject({
      js: [expect.stringMatching(/^a/)],
      css: [styles],
    });
    expect(builds.build.manifest.entries.b).toEqual({ js: [script, expect.anything()], css: [] });
    await expectSameLook(browser, builds, ['a', 'b']);
  });

  test.each(['first', 'last'])('the loader marks a sheet when it is listed %s', async (place) => {
    const mark = { loader: CoreLibraryPlugin.loader, options: { group: 'legacy' } };
    const use = place === 'first' ? [mark, ...EXTRACT] : [...EXTRACT, mark];
    const site = styledSite(
      { a: 'old.legacy one' },
      { 'src/old.legacy': sheet('old') },
      { config: extracting({ rules: [{ test: /\.legacy$/, use }] }) },
    );
    const cache = { type: 'filesystem', cacheDirectory: site.path('cache') };
    for (let run = 0; run < 2; run++) {
      expect(linksOf(await site.build({}, { cache }), 'a')).toEqual(['core-legacy: old', 'a: one']);
    }
  });
});

describe('what is left alone, and said so', () => {
  test('style-loader', async () => {
    const module = { rules: [{ test: /\.css$/, use: ['style-loader', 'css-loader'] }] };
    const site = styledSite({ a: 'grid one', b: 'two grid' }, {}, { config: { module } });
    const builds = await site.both({ css: 'merge' });
    expect(builds.build.log).toContain('Styles from style-loader are left alone');
    await expectSameLook(browser, builds, ['a', 'b']);
  });

  test('one file name for all stylesheets', async () => {
    const site = styledSite(
      { a: 'grid one', b: '' },
      {},
      { config: extracting({ filename: 'all.css' }) },
    );
    const build = await site.build({ profile: 'all' });
    expect(build.log).toContain('has one file name for all');
    expect(linksOf(build, 'a')).toEqual(['all: grid one']);
  });
});

test('an entry named like a stylesheet bundle is an error', async () => {
  const site = styledSite({ 'core-styles-site': 'base', b: 'base' });
  expect((await site.attempt()).errors).toEqual([expect.stringContaining('NAME_CLASH')]);
});

test('the warning names every sheet that another has overtaken', async () => {
  const site = styledSite({ a: 'one grid dates', b: 'grid dates' });
  const { warnings } = await site.attempt({ css: 'libraries' });
  expect(warnings[0]).toContain('a now has grid/index.css before ./src/one.css');
  expect(warnings[0]).toContain('a now has dates/index.css before ./src/one.css');
});

test("an edit that changes a Vue component's scope leaves its sheet in the bundle", async () => {
  const scoped = (id) => `one.css?vue&type=style&index=0&id=${id}&scoped=true`;
  const site = styledSite({ a: scoped('0a1b2c3d'), b: scoped('0a1b2c3d') });
  await site.build();
  site.write(pagesWith({ a: scoped('4e5f6a7b'), b: scoped('4e5f6a7b') }));
  expect(linksOf(await site.build({ mode: 'manual' }), 'a')).toEqual(['core-styles-site: one']);
});

test('another devtool is not called an edit', async () => {
  const site = styledSite({ a: 'grid', b: 'grid' });
  await site.build();
  const { log } = await site.build({}, { devtool: 'source-map' });
  expect(log).toContain('changed: same sheets');
});

test('merged CSS and a theme that is an entry add no script to ES module output', async () => {
  const site = styledSite({ a: 'grid base', b: 'grid base' }, { 'src/dark.css': sheet('dark') });
  const { control, build } = await site.both(
    { css: 'merge', themes: { dark: { entries: ['night'] } } },
    {
      entry: { ...site.pageEntries(), night: './src/dark.css' },
      experiments: { outputModule: true },
      output: { module: true },
      optimization: { runtimeChunk: 'single' },
    },
  );
  const scripts = ({ output }) => Object.entries(output).filter(([file]) => file.endsWith('.js'));
  expect(scripts(build)).toEqual(scripts(control));
  const page = ['a', 'night'];
  expect(linksOf(build, page)).toEqual(['core-styles: grid base', 'core-theme-dark: dark']);
  await expectSameLook(browser, { control, build }, [page], { module: true });
});
