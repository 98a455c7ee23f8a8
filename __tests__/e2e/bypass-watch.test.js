const webpack = require('webpack');
const WebpackDevServer = require('webpack-dev-server');
const HtmlWebpackPlugin = require('html-webpack-plugin');
const { useBrowser } = require('../support/browser');
const { STORE, filesBelow, freeze, frozenBuild } = require('../support/frozen');
const { shop } = require('../support/shop');
const { Site } = require('../support/site');
const { ageFiles, buildsOf, useWatch } = require('../support/watch');

const browser = useBrowser();
const watch = useWatch();
const ALL = { profile: 'all' };
const BYPASS = { ...ALL, mode: 'bypass' };
const otherScale = { 'node_modules/scales/index.js': 'export const scale = (n) => n * 7;' };
const withRadar = { 'pages/plain.js': `import { radar } from 'charts'; log(radar(1));` };
const passes = ({ errors }) => errors.length === 0;

describe.each([
  ['without a cache', {}],
  ['with a cache', { cache: true }],
])('watch mode %s', (_name, config) => {
  test('freezes once, refuses a stale build, and takes up a store that is made meanwhile', async () => {
    const site = new Site(shop, { config });
    await site.build(ALL);
    const next = watch(site, BYPASS);
    const first = await next();
    expect(first.log).toContain('frozen now');

    site.write({ 'pages/plain.js': `log(require('dom')('EDITED'));` });
    const edited = await next((build) => build.chunksOf('plain').includes('core-libraries'));
    expect(edited.bundle()).toEqual(first.bundle());
    expect((await browser.visit(edited, 'plain')).logged).toEqual(['ran dom', 'DOM_NODE EDITED']);

    site.write(withRadar);
    expect((await next((build) => !passes(build))).errors[0]).toContain('imports radar');
    await frozenBuild(site, { ...ALL, onStale: 'rebuild' });
    const repaired = await next(passes);
    await browser.expectSame({ control: await site.build(null), build: repaired }, 'plain');
  });

  test("notices a patched library, and repairs it under 'rebuild'", async () => {
    const site = new Site(shop, { config });
    await freeze(site, ALL);
    const next = watch(site, { ...BYPASS, onStale: 'rebuild' });
    await next();
    site.write(otherScale);
    const build = await next(({ log }) => log.includes('scales/index.js changed'));
    expect((await browser.visit(build, 'home')).logged.at(-1)).toContain('BAR_CHART 7');
  });
});

describe('webpack-dev-server', () => {
  let server;
  afterEach(() => server.stop());

  async function serve(site, options) {
    ageFiles(site);
    const compiler = webpack(
      site.config(options, {
        mode: 'development',
        output: { filename: '[name].js' },
        infrastructureLogging: { level: 'none' },
        stats: 'none',
        plugins: [new HtmlWebpackPlugin({ chunks: ['hot'] })],
      }),
    );
    const next = buildsOf(compiler);
    server = new WebpackDevServer({ host: '127.0.0.1', port: 0, static: false }, compiler);
    await server.start();
    const first = await next();
    await browser.tab().goto(`http://127.0.0.1:${server.server.address().port}`);
    return { first, next };
  }

  const shows = (text) =>
    browser.tab().waitForFunction((wanted) => document.title === wanted, text, { polling: 50 });
  const view = (imports, title) => `${imports}; document.title = ${title};`;

  test('applies hot updates, and reloads the page once the bundles are made again', async () => {
    const site = new Site({
      ...shop,
      'pages/hot.js': `
        import './../src/prelude.js';
        import '../src/view.js';
        import.meta.webpackHot?.accept('../src/view.js');`,
      'src/prelude.js': 'window.logged = []; window.log = (text) => logged.push(text);',
      'src/view.js': view(`import { bar } from 'charts'`, 'bar(1)'),
    });
    await freeze(site, ALL);
    const stored = filesBelow(site, STORE);
    const { first, next } = await serve(site, { ...BYPASS, onStale: 'rebuild' });
    expect(first.errors).toEqual([]);
    expect(first.log).toContain('frozen now');
    await shows('BAR_CHART 100');
    await browser.tab().evaluate(() => window.log('not reloaded'));

    site.write({
      'src/view.js': view(`import { radar } from 'charts'; import $ from 'dom'`, '$(radar(2))'),
    });
    await shows('DOM_NODE RADAR_CHART 2');
    expect(await browser.tab().evaluate(() => window.logged)).toEqual([
      'ran charts',
      'not reloaded',
      'ran dom',
    ]);
    expect((await next()).log).not.toContain('frozen now');

    site.write({ ...otherScale, 'src/view.js': view(`import { bar } from 'charts'`, 'bar(1)') });
    await shows('BAR_CHART 7');
    expect(filesBelow(site, STORE)).toEqual(stored);
  });
});
