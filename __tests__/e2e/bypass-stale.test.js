const fs = require('node:fs');
const webpack = require('webpack');
const { useBrowser } = require('../support/browser');
const { STORE, bypass, filesBelow, freeze, frozenBuild } = require('../support/frozen');
const { shop } = require('../support/shop');
const { Site, npmPackage } = require('../support/site');

const browser = useBrowser();
const ALL = { profile: 'all' };
const SCALES = 'node_modules/scales/index.js';
const otherScale = 'export const scale = (n) => n * 7;';
const defining = (values) => ({ plugins: () => [new webpack.DefinePlugin(values)] });
const loading = (word) => ({
  module: { rules: [{ test: /scales/, loader: './suffix.js', options: { word } }] },
});
const withSwc = { module: { rules: [{ test: /scales/, loader: 'swc-loader' }] } };

const files = {
  ...shop,
  ...npmPackage('swc-loader', { 'index.js': 'module.exports = (text) => text;' }),
  'node_modules/rare/index.js': `exports.rare = () => typeof FLAVOUR === 'undefined' ? 'none' : FLAVOUR;`,
  'suffix.js': `module.exports = function (text) { return text + 'log("' + this.query.word + '");'; };`,
};

async function frozenSite(config) {
  const site = new Site(files);
  await site.build(ALL, config);
  return { site, before: await frozenBuild(site, ALL, config), stored: filesBelow(site, STORE) };
}

async function expectRefusal(site, stored, { onStale, config, cause }) {
  const { errors, folder } = await bypass(site, { ...ALL, onStale }, config);
  expect(errors).toEqual([expect.stringContaining(cause)]);
  expect(errors[0]).toMatch(/CORE_LIBRARY_STALE[^]*npx core-library rebuild$/);
  expect(fs.existsSync(folder)).toBe(false);
  expect(filesBelow(site, STORE)).toEqual(stored);
}

async function expectRepair(site, { config, cause, page = 'home' }) {
  const build = await frozenBuild(site, { ...ALL, onStale: 'rebuild' }, config);
  expect(build.log).toContain(cause);
  await browser.expectSame({ control: await site.build(null, config), build }, page);
  expect((await frozenBuild(site, ALL, config)).output).toEqual(build.output);
}

describe("what 'ignore' passes over", () => {
  test.each([
    ['a file is patched', { edit: { [SCALES]: otherScale }, cause: 'scales/index.js changed' }],
    [
      'a package that a library needs is upgraded',
      {
        edit: npmPackage('scales', { 'index.js': otherScale }, { version: '1.1.0' }),
        cause: 'scales changed from version 1.0.0 to 1.1.0',
      },
    ],
    [
      'a library gets its own copy of a package',
      {
        edit: npmPackage(
          'scales',
          { 'index.js': otherScale },
          { folder: 'node_modules/charts/node_modules/scales', version: '2.0.0' },
        ),
        cause: 'scales',
      },
    ],
    [
      'a package has another main file',
      {
        edit: npmPackage('scales', { 'new.js': otherScale }, { main: 'new.js' }),
        cause: '"scales" now resolves to scales/new.js, not scales/index.js',
      },
    ],
    [
      "an alias takes the site's request elsewhere",
      {
        edit: { 'src/dom.js': `module.exports = (name) => 'OTHER ' + name;` },
        config: { resolve: { alias: { dom$: './dom.js' } } },
        remove: ['pages/help.js'],
        cause: '"dom" now resolves to ./src/dom.js, not dom/index.js',
      },
    ],
    [
      'a library becomes external',
      { config: { externals: { scales: '{ scale: String }' } }, cause: '"scales" now resolves to' },
    ],
    [
      'a barrel file leads elsewhere',
      {
        edit: {
          'node_modules/toolbox/index.js': `export { default as double, default as shout } from './shout.js';`,
        },
        cause: 'toolbox/index.js changed',
      },
    ],
    [
      'a defined value changes',
      {
        from: defining({ FLAVOUR: '"old"' }),
        config: defining({ FLAVOUR: '"new"' }),
        page: 'help',
        cause: "DefinePlugin's FLAVOUR changed",
      },
    ],
    [
      'a name in a library is now defined',
      { config: defining({ FLAVOUR: '"new"' }), page: 'help', cause: "DefinePlugin's FLAVOUR" },
    ],
    ['a loader is added', { config: loading('new'), cause: 'loaders for scales/index.js changed' }],
    [
      "a loader's option changes",
      { from: loading('old'), config: loading('new'), cause: 'loaders for scales/index.js' },
    ],
    ...Object.entries({
      '.browserslistrc': 'chrome 120',
      'package.json': '{ "browserslist": ["chrome 120"] }',
    }).map(([file, text]) => [
      `${file} gives the loaders other browsers`,
      {
        from: { ...loading('same'), target: 'web' },
        config: { ...loading('same'), target: 'web' },
        edit: { [file]: text },
        cause: 'the browserslist changed',
      },
    ]),
    [
      'a loader gets a config file that it does not report',
      {
        from: withSwc,
        config: withSwc,
        edit: { '.swcrc': '{}' },
        cause: 'loaders for scales/index.js changed',
      },
    ],
    ['devtool changes', { config: { devtool: 'source-map' }, cause: 'devtool changed from false' }],
    [
      'minifying is switched on',
      { config: { optimization: { minimize: true } }, cause: 'optimization.minimize changed' },
    ],
  ])('%s', async (_name, { from, edit = {}, remove = [], ...change }) => {
    const { site, before, stored } = await frozenSite(from);
    site.write({ ...edit, ...Object.fromEntries(remove.map((file) => [file, null])) });
    await expectRefusal(site, stored, { ...change, onStale: 'error' });

    const build = await frozenBuild(site, { ...ALL, onStale: 'ignore' }, change.config);
    expect(build.bundle()).toEqual(before.bundle());
    await browser.expectSame({ control: before, build }, change.page ?? 'home');
    await expectRepair(site, change);
  });
});

describe('what would break a page', () => {
  test.each([
    [
      'an export that is not exposed',
      {
        source: `import { radar } from 'charts'; log(radar(1));`,
        cause: './pages/plain.js imports radar of charts/index.js, which core-libraries does not',
      },
    ],
    [
      'a whole namespace',
      {
        source: `import * as charts from 'charts'; log(Object.keys(charts));`,
        cause: 'imports all of charts/index.js',
      },
    ],
    [
      "a library's inner module",
      { source: `import { scale } from 'scales'; log(scale(1));`, cause: 'scales/index.js' },
    ],
    [
      'a new function that needs an inner module',
      {
        source: `import { whisper } from 'toolbox'; log(whisper('A'));`,
        cause: './pages/plain.js imports toolbox/whisper.js, which needs more than core-libraries',
      },
    ],
    [
      'a worker that imports a frozen module',
      {
        source: `new Worker(new URL('toolbox/double.js', import.meta.url)); log('started');`,
        cause: 'a worker or a self-contained entry now imports toolbox/double.js',
      },
    ],
    [
      'another name for the global through which chunks arrive',
      { config: { output: { uniqueName: 'other' } }, cause: 'output.chunkLoadingGlobal changed' },
    ],
  ])('%s', async (_name, { source, ...change }) => {
    const { site, stored } = await frozenSite();
    if (source) site.write({ 'pages/plain.js': source });
    for (const onStale of ['error', 'ignore']) {
      await expectRefusal(site, stored, { ...change, onStale });
    }
    await expectRepair(site, { ...change, page: source ? 'plain' : 'home' });
  });

  test("under 'ignore', a name that only the library on disk has", async () => {
    const { site, stored } = await frozenSite();
    site.write({
      'node_modules/charts/index.js': `${shop['node_modules/charts/index.js']} export const added = 1;`,
      'pages/plain.js': `import { added } from 'charts'; log(added);`,
    });
    const { errors } = await bypass(site, { ...ALL, onStale: 'ignore' });
    expect(errors[0]).toContain('imports added of charts/index.js');
    expect(filesBelow(site, STORE)).toEqual(stored);
  });
});

test('nothing is stale after changes that do not reach the bundles', async () => {
  const { site, before } = await frozenSite(defining({ RELEASE: '1' }));
  site.write({
    'node_modules/toolbox/whisper.js': 'export default 1;',
    'node_modules/charts/README.md': 'new',
    ...npmPackage('dom', {}, { version: '1.0.1' }),
  });
  const build = await frozenBuild(site, ALL, {
    ...defining({ RELEASE: '2', OTHER: '1' }),
    module: { rules: [{ test: /pages/, loader: './suffix.js', options: { word: 'own' } }] },
    resolve: { alias: { '@': site.path('src') } },
    output: { publicPath: '/static/' },
  });
  expect(build.bundle()).toEqual(before.bundle());
});

test('a linked package that is edited is never shipped as it was', async () => {
  const site = new Site({
    ...shop,
    'node_modules/scales': null,
    ...npmPackage('scales', { 'index.js': shop[SCALES] }, { folder: 'packages/scales' }),
  });
  fs.symlinkSync(site.path('packages/scales'), site.path('node_modules/scales'), 'junction');
  await freeze(site, ALL);
  site.write({ 'packages/scales/index.js': otherScale });
  const build = await frozenBuild(site, { ...ALL, onStale: 'rebuild' });
  const { logged } = await browser.expectSame({ control: await site.build(null), build }, 'home');
  expect(logged.at(-1)).toContain('BAR_CHART 7');
});

test("webpack's warm cache hides neither a patched file nor a new store", async () => {
  const site = new Site(files);
  const config = { cache: { type: 'filesystem', cacheDirectory: site.path('cache') } };
  const { build: before } = await freeze(site, ALL, config);
  expect((await frozenBuild(site, ALL, config)).output).toEqual(before.output);

  site.write({
    [SCALES]: otherScale,
    'pages/plain.js': `import { radar } from 'charts'; radar();`,
  });
  expect((await bypass(site, ALL, config)).errors[0]).toContain('scales/index.js changed');
  const repaired = await frozenBuild(site, { ...ALL, onStale: 'rebuild' }, config);
  expect(repaired.bundle().text).toContain('n * 7');
  expect((await frozenBuild(site, ALL, config)).output).toEqual(repaired.output);
  expect((await frozenBuild(site, ALL)).output).toEqual(repaired.output);
});

test('learning more leaves the frozen bundles as they are', async () => {
  const site = new Site(shop);
  const { build: before } = await freeze(site);
  const BEHIND = 'core-library.json has changed since the bundles were frozen';
  expect(before.log).not.toContain(BEHIND);
  site.write({ 'pages/plain.js': `log(require('rare').rare());` });
  expect((await site.build()).bundle().text).toContain('RARE_LIBRARY');
  const build = await frozenBuild(site);
  expect(build.bundle()).toEqual(before.bundle());
  expect(build.log).toContain(BEHIND);
  await browser.expectSame({ control: await site.build(null), build }, 'plain');
});

test("learning the site's own code does not put the store behind", async () => {
  const site = new Site(shop);
  await freeze(site);
  const state = site.read('core-library.json');
  site.write({
    'src/extra.js': `log('extra');`,
    'src/layout.js': `import './extra.js'; ${shop['src/layout.js']}`,
  });
  await site.build();
  expect(site.read('core-library.json')).not.toBe(state);
  expect((await frozenBuild(site)).log).not.toContain('has changed since');
});

test('without the state that made it, a store serves with a warning and is not replaced', async () => {
  const { site, before, stored } = await frozenSite();
  site.write({ 'core-library.json': null });
  const lost = expect.stringMatching(/STATE_MISSING.*no longer has it. Restore that file/);
  const build = await bypass(site, ALL);
  expect(build.warnings).toEqual([lost]);
  expect(build.log).not.toContain('gone');
  expect(build.bundle()).toEqual(before.bundle());
  await browser.expectSame({ control: before, build }, 'home');

  site.write({ [SCALES]: otherScale });
  expect((await bypass(site, { ...ALL, onStale: 'rebuild' })).errors).toEqual([lost]);
  expect(filesBelow(site, STORE)).toEqual(stored);
  expect(site.read('core-library.frozen')).toContain('main-production');
});
