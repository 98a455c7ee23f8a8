const { useBrowser } = require('../support/browser');
const { bypass, freeze, frozenBuild } = require('../support/frozen');
const { WEBPACKS, npmPackage } = require('../support/site');
const styles = require('../support/styles');

const { EXTRACT, expectSameLook, extracting, linksOf, pagesWith, sheet, styledSite } = styles;
const browser = useBrowser();
const ALIKE = { a: 'grid dates one', b: 'grid dates two', c: '' };

describe.each(WEBPACKS)('on %s', (name) => {
  const webpack = require(name);

  test('library CSS is frozen with its fonts, images and source map', async () => {
    const urls =
      '@font-face { font-family: F; src: url(./f.woff2) } a { background: url(./i.svg) }';
    const files = npmPackage('grid', {
      'index.css': `${sheet('grid')} ${urls}`,
      'f.woff2': 'FONT',
      'i.svg': '<svg/>',
    });
    const site = styledSite(ALIKE, files, { webpack, config: { devtool: 'source-map' } });
    const builds = await freeze(site);
    expect(builds.first.parsed).toContain('grid/index.css');
    expect(builds.build.parsed).toEqual([]);
    expect(linksOf(builds.build, 'a')).toEqual(['core-styles: grid dates', 'a: one']);
    const { file, text } = builds.build.bundle('core-styles');
    expect(builds.build.read(`${file}.map`)).toContain('grid/index.css');
    const linked = [...text.matchAll(/url\(\/(.*?)\)/g)].map(([, url]) => builds.build.read(url));
    expect(linked).toEqual(['FONT', '<svg/>']);
    await expectSameLook(browser, builds, ['a', 'b', 'c']);
  });

  test("under 'safe', a page that changes its imports looks as it does without the plugin", async () => {
    const site = styledSite(ALIKE, {}, { webpack });
    const { build: before } = await freeze(site);
    site.write(pagesWith({ b: 'dates grid two', c: 'grid dates maps', d: 'dates' }));
    const builds = { control: await site.build(null), build: await frozenBuild(site) };
    expect(builds.build.bundle('core-styles')).toEqual(before.bundle('core-styles'));
    expect(builds.build.parsed).toEqual(['maps/index.css']);
    expect(linksOf(builds.build, 'b')).toEqual(['b: dates grid two']);
    expect(linksOf(builds.build, 'c')).toEqual(['core-styles: grid dates', 'c: maps']);
    await expectSameLook(browser, builds, ['a', 'b', 'c', 'd']);
  });
});

test('a minified stylesheet is that of a manual build', async () => {
  const CssMinimizerPlugin = require('css-minimizer-webpack-plugin');
  const minimizer = [new CssMinimizerPlugin({ parallel: false })];
  const site = styledSite(ALIKE);
  const { build } = await freeze(site, {}, { optimization: { minimize: true, minimizer } });
  expect(build.bundle('core-styles').text).toMatch(/^body\{/);
});

test("under 'merge', the site's CSS has a file of its own and is not frozen", async () => {
  const site = styledSite({ a: 'grid base one', b: 'grid base two' });
  await site.build({ css: 'merge' });
  await frozenBuild(site, { css: 'merge' });
  site.write({ 'src/base.css': sheet('edited') });
  const build = await frozenBuild(site, { css: 'merge' });
  expect(linksOf(build, 'a')).toEqual(['core-styles: grid', 'core-styles-site: edited', 'a: one']);
  await expectSameLook(browser, { control: await site.build(null), build }, ['a']);
});

test("under 'libraries', a new library's sheet goes to its page", async () => {
  const site = styledSite({ a: 'grid dates', b: 'grid dates' });
  const { build: before } = await freeze(site, { css: 'libraries' });
  site.write(pagesWith({ b: 'grid dates maps' }));
  const build = await frozenBuild(site, { css: 'libraries' });
  expect(build.bundle('core-styles')).toEqual(before.bundle('core-styles'));
  expect(linksOf(build, 'b')).toEqual(['core-styles: grid dates', 'b: maps']);
});

describe('themes in Sass', () => {
  const themes = { light: { test: /\?light$/ }, dark: { test: /\?dark$/ } };
  let compiled;
  const additionalData = (source, { resourceQuery }) => {
    compiled.push(resourceQuery);
    return `$name: ${resourceQuery.slice(1)};${source}`;
  };
  const rules = [
    { test: /\.scss$/, use: [...EXTRACT, { loader: 'sass-loader', options: { additionalData } }] },
  ];
  const imports = 'grid theme.scss?light theme.scss?dark';
  const files = {
    'src/theme.scss': `@use './colours'; body { --winner: #{$name}; color: colours.$text }`,
    'src/_colours.scss': '$text: red;',
  };
  const themedSite = () => {
    compiled = [];
    return styledSite({ a: imports, b: imports }, files, { config: extracting({ rules }) });
  };

  test('are frozen, each in its file, and not compiled again', async () => {
    const site = themedSite();
    await freeze(site, { themes });
    compiled = [];
    const build = await frozenBuild(site, { themes });
    expect(compiled).toEqual([]);
    expect(linksOf(build, 'a')).toEqual(['core-styles: grid', 'core-theme-light: light']);
    expect(linksOf(build, 'a', { theme: 'dark' }).at(-1)).toBe('core-theme-dark: dark');
  });

  test('are stale once a partial changes', async () => {
    const site = themedSite();
    await freeze(site, { themes });
    site.write({ 'src/_colours.scss': '$text: blue;' });
    const { errors } = await bypass(site, { themes });
    expect(errors).toEqual([expect.stringContaining('./src/_colours.scss changed')]);
    const build = await frozenBuild(site, { themes, onStale: 'rebuild' });
    expect(build.bundle('core-theme-dark').text).toContain('blue');
  });
});

test("a page's own sheet can @import a frozen one, and CSS modules keep their names", async () => {
  const site = styledSite(
    {},
    {
      ...npmPackage('button', {
        'index.js': `import * as names from './button.module.css'; export default names.big;`,
        'button.module.css': '.big { color: red }',
      }),
      'src/wrap.css': `@import 'grid/index.css'; ${sheet('wrap')}`,
      'pages/a.js': `import big from 'button'; import 'grid/index.css'; log(document.body.className = big);`,
      'pages/b.js': `import big from 'button'; import '../src/wrap.css'; log(document.body.className = big);`,
    },
  );
  const builds = await freeze(site);
  expect(builds.build.bundle('core-styles').text).toContain('color: red');
  await expectSameLook(browser, builds, ['a', 'b']);
});

describe('splitChunks links stylesheets in the order that it would unfrozen', () => {
  const splitting = (more) => ({
    config: { optimization: { splitChunks: { chunks: 'all', minSize: 0, ...more } } },
  });
  const order = (build) =>
    linksOf(build, 'both').flatMap((link) => link.replace(/.*: /, '').split(' '));

  test.each([
    [3000, 1000],
    [1000, 3000],
  ])('with scripts of %i and %i bytes beside them', async (inner, outer) => {
    const text = (bytes) => `export default () => '${'x'.repeat(bytes)}';`;
    const page = (...names) =>
      names.map((name) => `import ${name} from '${name}'; log(${name}().length);`).join('');
    const files = {
      ...npmPackage('grid', {
        'index.js': `import './index.css'; import inner from './inner.js'; export default () => inner();`,
        'inner.js': text(inner),
      }),
      ...npmPackage('dates', { 'index.js': `import './index.css'; ${text(outer)}` }),
      'pages/both.js': page('grid', 'dates'),
      'pages/one.js': page('grid'),
      'pages/two.js': page('dates'),
    };
    const builds = await freeze(styledSite({}, files, splitting()), { css: false });
    expect(builds.build.parsed).not.toContain('grid/inner.js');
    expect(order(builds.build)).toEqual(inner > outer ? ['grid', 'dates'] : ['dates', 'grid']);
    await expectSameLook(browser, builds, ['both']);
  });

  test.each([
    ['sheets of one size', {}],
    ['maxSize', { maxSize: 200 }],
  ])('with %s', async (_name, more) => {
    const names = ['a', 'b', 'c', 'd', 'e', 'f'];
    const imports = (some) => some.map((name) => `import 'kit/${name}.css';`).join('');
    const files = {
      ...npmPackage('kit', Object.fromEntries(names.map((n) => [`${n}.css`, sheet(n, 100)]))),
      'pages/both.js': imports(names),
      ...Object.fromEntries(names.map((name) => [`pages/${name}.js`, imports([name])])),
    };
    const options = {
      rules: [
        { test: /kit.[^ad]\.css/, group: false },
        { test: /a\.css/, group: 'first' },
        { test: /d\.css/, group: 'second' },
      ],
    };
    const site = styledSite({}, files, splitting(more));
    const builds = await freeze(site, options);
    expect(builds.build.log).toMatch(/core-(first|second).*frozen/);
    expect(order(builds.build)).toEqual(order(builds.manual));
  });
});

test("with style-loader, css-loader's helpers work at build time and in the page", async () => {
  const rules = [
    { test: /(grid|one).*\.css$/, use: ['style-loader', 'css-loader'] },
    { test: /(dates|two).*\.css$/, use: EXTRACT },
  ];
  const site = styledSite(ALIKE, {}, { config: { module: { rules } } });
  const builds = await freeze(site, { profile: 'all' });
  await expectSameLook(browser, builds, ['a', 'b']);
  site.write({ 'src/two.css': sheet('edited') });
  const build = await frozenBuild(site, { profile: 'all' });
  await expectSameLook(browser, { control: await site.build(null), build }, ['b']);
});
