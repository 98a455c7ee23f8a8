const MiniCssExtractPlugin = require('mini-css-extract-plugin');
const { useBrowser } = require('../support/browser');
const { libraries } = require('../support/shop');
const { Site, npmPackage } = require('../support/site');

const browser = useBrowser();

describe('a package without side effects that imports one with them', () => {
  const widgets = {
    ...libraries,
    ...npmPackage(
      'widgets',
      {
        'index.js': `import { slide } from './slide.js';
          export const slider = () => slide(); export const button = () => 'button';`,
        'slide.js': `import 'rare'; export const slide = () => 'slide';`,
      },
      { sideEffects: false },
    ),
  };
  const uses = (name, first = '') =>
    `${first} import { ${name} } from 'widgets'; import 'dom'; log(${name}());`;

  test('is left out, with the reason, where a page would run more', async () => {
    const site = new Site({
      ...widgets,
      'pages/a.js': uses('slider'),
      'pages/b.js': uses('button'),
    });
    const builds = await site.both();
    expect(site.learned()).toEqual(['dom/index.js']);
    expect(builds.build.log).toMatch(/Left out widgets\/index.js: .*runtimeChunk: 'single'/);
    expect((await browser.expectSame(builds, 'b')).logged).toEqual(['ran dom', 'button']);
  });

  test('is not made to run by a library that only takes a constant from its importer', async () => {
    const sized = `import { SIZE } from 'sizes'; log('ran sized'); export const size = () => SIZE;`;
    const site = new Site({
      ...widgets,
      ...npmPackage('sized', { 'index.js': sized }),
      ...npmPackage(
        'sizes',
        {
          'index.js': `export const SIZE = 1; export const load = () => require('widgets').slider();`,
        },
        { sideEffects: false },
      ),
      'pages/a.js': `import { size } from 'sized'; ${uses('slider')} log(size());`,
      'pages/b.js': uses('button'),
      'pages/c.js': `import { size } from 'sized'; log(size());`,
    });
    const builds = await site.both();
    expect((await browser.expectSame(builds, 'b')).logged).toEqual(['ran dom', 'button']);
    expect(site.learned()).toEqual(['dom/index.js']);
  });

  test('goes sitewide where the page has run that already', async () => {
    const site = new Site({
      ...widgets,
      'pages/a.js': uses('slider'),
      'pages/b.js': uses('button', `import 'rare';`),
    });
    const builds = await site.both();
    expect(site.learned()).toContain('widgets/index.js');
    for (const page of ['a', 'b']) await browser.expectSame(builds, page);
  });

  test.each(['learn', 'manual'])('in %s mode is not kept running once unused', async (mode) => {
    const site = new Site(
      { ...widgets, 'pages/a.js': uses('slider'), 'pages/b.js': uses('button') },
      { config: { optimization: { runtimeChunk: 'single' } } },
    );
    await site.build();
    expect(site.learned()).toContain('widgets/slide.js');
    const builds = await site.write({ 'pages/a.js': uses('button') }).both({ mode });
    expect((await browser.expectSame(builds, 'a')).logged).toEqual(['ran dom', 'button']);
  });
});

describe('stylesheets', () => {
  const config = {
    plugins: () => [new MiniCssExtractPlugin()],
    module: { rules: [{ test: /\.css$/, use: [MiniCssExtractPlugin.loader, 'css-loader'] }] },
  };
  const sheetsOf = (build, page) => build.urls([page]).css.map((url) => build.read(url));

  test.each([[undefined], [{ chunks: 'all', minSize: 0 }]])(
    'under css: false stay in the same files in the same order, with splitChunks %j',
    async (splitChunks) => {
      const site = new Site({
        ...npmPackage('modal', {
          'index.js': `import './modal.css'; log('modal');`,
          'modal.css': 'body { color: red }',
        }),
        'src/own.css': 'body { color: blue }',
        'pages/a.js': `import 'modal'; import '../src/own.css'; log(getComputedStyle(document.body).color);`,
        'pages/b.js': `import 'modal'; log(getComputedStyle(document.body).color);`,
      });
      const builds = await site.both({ css: false }, { ...config, optimization: { splitChunks } });
      expect(site.learned()).toEqual(['modal/index.js']);
      for (const page of ['a', 'b']) {
        expect(sheetsOf(builds.build, page)).toEqual(sheetsOf(builds.control, page));
        await browser.expectSame(builds, page);
      }
    },
  );

  test("work with webpack's own CSS support, CSS modules included", async () => {
    const page = `import { open } from 'modal'; import '../src/own.css'; open();
      log(getComputedStyle(document.body).color, getComputedStyle(document.body).margin);`;
    const site = new Site({
      ...npmPackage('modal', {
        'index.js': `import './modal.css'; import { flush } from './modal.module.css';
          export const open = () => document.body.classList.add(flush);`,
        'modal.css': 'body { color: red }',
        'modal.module.css': '.flush { margin: 3px }',
      }),
      'src/own.css': 'body { color: blue }',
      'pages/a.js': page,
      'pages/b.js': page,
    });
    const builds = await site.both({}, { experiments: { css: true } });
    expect(site.learned()).toEqual(['modal/index.js']);
    expect(builds.build.log).toContain("left alone, since some use webpack's own CSS support");
    expect((await browser.expectSame(builds, 'a')).logged).toEqual(['rgb(0, 0, 255) 3px']);
  });

  test('do not reach a page through an export that only another page uses', async () => {
    const site = new Site({
      ...npmPackage(
        'kit',
        {
          'index.js': `import { box } from './box.js'; export const dialog = () => box(); export const text = () => 'text';`,
          'box.js': `import './box.css'; export const box = () => 'box';`,
          'box.css': 'body { color: red }',
        },
        { sideEffects: ['*.css'] },
      ),
      'pages/a.js': `import { dialog } from 'kit'; log(dialog());`,
      'pages/b.js': `import { text } from 'kit'; log(text());`,
    });
    const { build } = await site.both({}, config);
    expect(sheetsOf(build, 'a')).toEqual([expect.stringContaining('red')]);
    expect(sheetsOf(build, 'b')).toEqual([]);
  });
});

test('a module that code refers to weakly is not made to look loaded', async () => {
  const site = new Site({
    ...libraries,
    'pages/a.js': `require('dom'); require('rare');`,
    'pages/b.js': `require('dom'); require('rare');`,
    'pages/c.js': `require('dom'); log(require.resolveWeak('rare') in __webpack_modules__);`,
  });
  const builds = await site.both();
  expect(builds.build.log).toContain('Left out rare/index.js: code refers to it weakly');
  expect((await browser.expectSame(builds, 'c')).logged).toEqual(['ran dom', 'false']);
});

test.each([
  ['is unused', `'small'`],
  ['is inlined', 'SIZE'],
])('a dropped import stays dropped where its target has a constant that %s', async (_, small) => {
  const site = new Site({
    ...npmPackage(
      'kit',
      {
        'index.js': `import { heavy, SIZE } from './heavy.js'; export const big = () => heavy(); export const small = () => ${small};`,
        'heavy.js': `import 'plugin'; export const SIZE = 'small'; export const heavy = () => String(Date);`,
      },
      { sideEffects: false },
    ),
    ...npmPackage('plugin', {
      'index.js': `log('ran plugin'); exports.run = () => require('kit').big();`,
    }),
    'pages/home.js': `import { small } from 'kit'; log(small());`,
  });
  const builds = await site.both({ profile: 'all' });
  expect((await browser.expectSame(builds, 'home')).logged.at(-1)).toBe('small');
});
