const HtmlWebpackPlugin = require('html-webpack-plugin');
const { CoreLibraryPlugin } = require('core-library-webpack-plugin');
const { useBrowser } = require('../support/browser');
const { WEBPACKS } = require('../support/site');
const {
  EXTRACT,
  expectSameLook,
  extracting,
  linksOf,
  sheet,
  styledSite,
} = require('../support/styles');

const browser = useBrowser();
const files = { 'src/light.css': sheet('light'), 'src/dark.css': sheet('dark') };
const themes = { light: { test: /light/ }, dark: { test: /dark/ } };

const winner = () =>
  browser.tab().evaluate(() => getComputedStyle(document.body).getPropertyValue('--winner'));

describe.each(WEBPACKS)('on %s', (name) => {
  const webpack = require(name);

  test.each(['safe', 'libraries', false])(
    'css: %s links the first theme, and tags() swaps it',
    async (css) => {
      const site = styledSite({ a: 'grid light dark one', b: 'grid dark light' }, files, {
        webpack,
      });
      const build = await site.build({ themes, css });
      const grid = css ? 'core-styles: grid' : 'a~1: grid';
      expect(linksOf(build, 'a')).toEqual([grid, 'core-theme-light: light', 'a: one']);
      expect(linksOf(build, 'a', { theme: 'dark' })).toEqual([
        grid,
        'core-theme-dark: dark',
        'a: one',
      ]);
      expect(build.chunksOf('b').filter((each) => each.includes('theme'))).toEqual([
        'core-theme-dark',
      ]);
      expect(build.manifest.bundles['core-theme-dark']).toMatchObject({
        group: 'theme',
        theme: 'dark',
      });
      expect((await browser.visit(build, 'b', { theme: 'light' })).logged).toEqual(['b']);
      expect(await winner()).toBe('light');
    },
  );

  test('of themes imported lazily, only the chosen one is fetched', async () => {
    const page =
      "const name = location.hash.slice(1) || 'dark'; wait(import(`../src/themes/${name}.css`));";
    const site = styledSite(
      {},
      {
        'src/themes/light.css': sheet('light'),
        'src/themes/dark.css': sheet('dark'),
        'pages/a.js': page,
      },
      { webpack },
    );
    const build = await site.build({ themes });
    const { requests } = await browser.visit(build, 'a');
    expect(requests.filter((file) => file.endsWith('.css'))).toEqual([
      build.bundle('core-theme-dark').file,
    ]);
    expect(await winner()).toBe('dark');

    const edited = await site.write({ 'src/themes/dark.css': sheet('night') }).build({ themes });
    expect(edited.bundle('core-theme-light')).toEqual(build.bundle('core-theme-light'));
    expect(edited.bundle('core-theme-dark').file).not.toBe(build.bundle('core-theme-dark').file);
  });
});

test('one Sass file makes two themes, by its query', async () => {
  const additionalData = (source, { resourceQuery }) =>
    `$name: ${resourceQuery.slice(1)}; ${source}`;
  const sass = {
    test: /\.scss$/,
    use: [...EXTRACT, { loader: 'sass-loader', options: { additionalData } }],
  };
  const site = styledSite(
    { a: 'theme.scss?light theme.scss?dark' },
    { 'src/theme.scss': 'body { --winner: #{$name} }' },
    { config: extracting({ rules: [sass] }) },
  );
  const build = await site.build({ themes });
  expect(linksOf(build, 'a')).toEqual(['core-theme-light: light']);
  expect(linksOf(build, 'a', { theme: 'dark' })).toEqual(['core-theme-dark: dark']);
});

test('editing one theme leaves every other file', async () => {
  const site = styledSite({ a: 'grid light dark one', b: 'grid light dark' }, files);
  const before = await site.build({ themes });
  const after = await site.write({ 'src/light.css': sheet('bright') }).build({ themes });
  expect(after.files.filter((file) => !before.files.includes(file))).toEqual([
    after.bundle('core-theme-light').file,
  ]);
  expect(after.log).toMatch(/core-theme-light.*changed: edited \.\/src\/light\.css/);
  expect(after.log).toMatch(/core-theme-dark.*unchanged/);
});

test.each([undefined, { chunks: 'all', minSize: 0, maxSize: 50 }])(
  'library, theme and page keep their order, with splitChunks %j',
  async (splitChunks) => {
    const site = styledSite(
      { a: 'grid dates light one', b: 'grid light two', c: 'grid light' },
      { ...files, 'src/light.css': sheet('light', 5000) },
    );
    const builds = await site.both({ themes }, { optimization: { splitChunks } });
    expect(linksOf(builds.build, 'a')).toContain('core-theme-light: light');
    await expectSameLook(browser, builds, ['a', 'b', 'c']);
  },
);

describe('themes that are entries', () => {
  const entry = {
    a: './pages/a.js',
    day: ['grid/index.css', './src/light.css'],
    night: ['grid/index.css', './src/dark.css'],
  };
  const options = {
    themes: { light: { entries: ['day'] }, dark: { entries: ['night'] } },
    css: 'merge',
  };

  test('hold what no other entry imports, and have no script', async () => {
    const build = await styledSite({ a: 'grid one' }, files).build(options, { entry });
    const page = ['core-styles: grid', 'core-theme-dark: dark', 'a: one'];
    expect(linksOf(build, ['night', 'a'])).toEqual(page);
    expect(linksOf(build, ['night', 'day', 'a'])).toEqual(page);
    expect(linksOf(build, 'a', { theme: 'dark' })).toEqual(page);
    expect(build.files.filter((file) => /^core-.*\.js$/.test(file))).toEqual([]);
  });

  test('html-webpack-plugin links one', async () => {
    const config = extracting({ plugins: () => [new HtmlWebpackPlugin()] });
    const build = await styledSite({ a: 'grid one' }, files, { config }).build(options, { entry });
    expect(build.read('index.html').match(/core-theme-\w+/g)).toEqual(['core-theme-light']);
  });

  test('must exist', async () => {
    const { errors } = await styledSite({ a: '' }).attempt(options);
    expect(errors).toEqual([expect.stringContaining('themes["light"] names the entry "day"')]);
  });
});

test('with test and entries, those entries link that theme', async () => {
  const site = styledSite({ a: 'light dark', admin: 'light dark' }, files);
  const build = await site.build({
    themes: { ...themes, dark: { test: /dark/, entries: ['admin'] } },
  });
  expect(linksOf(build, 'a')).toEqual(['core-theme-light: light']);
  expect(linksOf(build, 'admin')).toEqual(['core-theme-dark: dark']);
});

test('a rule beats a test, a loader mark beats both, and an @import goes along', async () => {
  const site = styledSite(
    {},
    {
      ...files,
      'src/dark.css': `@import './base.css'; @import './two.css'; ${sheet('dark')}`,
      'src/light.css': `@import './base.css'; ${sheet('light')}`,
      'pages/a.js': `import '../src/dark.css'; import ${JSON.stringify(`${CoreLibraryPlugin.loader}?theme=marked!../src/light.css`)};`,
    },
  );
  const build = await site.build({
    themes,
    rules: [{ test: /(dark|light)\.css/, theme: 'ruled' }],
  });
  expect(linksOf(build, 'a')).toEqual(['a: base', 'core-theme-ruled: two dark']);
  expect(linksOf(build, 'a', { theme: 'marked' })).toEqual(['a: base', 'core-theme-marked: light']);
  expect(build.log).toContain('The theme dark has no stylesheet');
});

test('a page that would gain part of a theme is named in the warning', async () => {
  const site = styledSite({ a: 'dark one', b: 'dark' }, files);
  const { warnings } = await site.attempt({ themes: { dark: { test: /dark|one/ } } });
  expect(warnings).toEqual([expect.stringContaining('b gains ./src/one.css')]);
});

test('tags() refuses a theme that the build lacks', async () => {
  const build = await styledSite({ a: 'light dark' }, files).build({ themes });
  expect(() => build.urls(['a'], { theme: 'constructor' })).toThrow('Use one of "dark", "light"');
});

test('a lazy import of part of a theme is named in the warning', async () => {
  const site = styledSite(
    { b: '' },
    {
      ...files,
      'pages/a.js': `window.load = [() => import('../src/dark.css'), () => import('../src/one.css')];`,
    },
  );
  const { warnings } = await site.attempt({ themes: { dark: { test: /dark|one/ } } });
  expect(warnings).toEqual([
    expect.stringMatching(/\n {2}a gains .\/src\/dark.css, .\/src\/one.css\n\S/),
  ]);
});
