const { gzipSync } = require('node:zlib');
const { REQUIRE, command, installedIn } = require('../support/project');
const { shop } = require('../support/shop');

const STATE = 'core-library.json';
const ENTRIES = {
  shop: { home: './pages/home.js', cart: './pages/cart.js' },
  help: { help: './pages/help.js', plain: './pages/plain.js' },
};
const CONFIG = `${REQUIRE}
  const { names, options } = require('./settings.json');
  module.exports = names.map((name) => ({
    name,
    mode: 'production',
    entry: ${JSON.stringify(ENTRIES)}[name],
    output: { filename: '[name].[contenthash:8].js', publicPath: '/', uniqueName: 'site' },
    optimization: { minimize: false },
    devtool: false,
    plugins: [new CoreLibraryPlugin({ manifest: name + '.json', ...options })],
  }));`;
const ALL = { profile: 'all' };

const configure = (site, names, options) =>
  site.write({ 'settings.json': JSON.stringify({ names, options: { ...ALL, ...options } }) });
const build = (site, name) => site.build(ALL, { name, entry: ENTRIES[name] });

async function learned(...names) {
  const site = configure(installedIn({ ...shop, 'webpack.config.js': CONFIG }), names);
  for (const name of names) await build(site, name);
  return site;
}

describe('check', () => {
  test('passes while the state is current, shows what a build would change, and writes nothing', async () => {
    const site = await learned('shop', 'help');
    site.write({ dist: null, 'pages/plain.js': `log('edited');` });
    expect(command(site, 'check')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(
        /^shop: core-library.json is up to date\n.*help: core-library.json is up to date/s,
      ),
    });

    const state = site.read(STATE);
    site.write({ 'pages/cart.js': `import { radar } from 'charts'; log(radar(1));` });
    configure(site, ['shop', 'help'], { mode: 'bypass', patches: false });
    const { status, stdout } = command(site, 'check');
    expect(status).toBe(1);
    expect(stdout).toContain(
      [
        'shop: core-library.json is out of date. A build would change it:',
        '  - bundles > core-libraries > exports > charts/index.js: pie',
      ].join('\n'),
    );
    expect(stdout).toContain('  + bundles > core-libraries > exports > charts/index.js: radar');
    expect(stdout).toContain('help: core-library.json is up to date');
    expect(command(site, 'check --budget-only --config-name shop').status).toBe(0);
    expect([site.read(STATE), site.has('dist'), site.has('.core-library')]).toEqual([
      state,
      false,
      false,
    ]);
  });

  test('fails at one byte or request over a budget, and not at it', async () => {
    const site = await learned('shop');
    // An entry has the manifest's name in it.
    const built = await site.build(
      { ...ALL, manifest: 'shop.json' },
      { name: 'shop', entry: ENTRIES.shop },
    );
    const { entries, bundles } = JSON.parse(built.read('shop.json'));
    const sizeOf = (file) => gzipSync(built.read(file)).length;
    const home = entries.home.js.map(sizeOf).reduce((a, b) => a + b);
    const libraries = sizeOf(bundles['core-libraries'].files[0]);
    const checkWith = (less) => {
      const budget = {
        pageBytes: { home: home - less, hom: 1 },
        pageRequests: { '*': 3 - less, cart: 3 },
        bundleBytes: libraries - less,
      };
      return command(configure(site, ['shop'], { budget }), 'check');
    };
    expect(checkWith(0)).toMatchObject({
      status: 0,
      stderr: 'budget.pageBytes names "hom", which was not built.\n',
    });
    const { status, stdout } = checkWith(1);
    expect(status).toBe(1);
    expect(
      stdout
        .replace(/(?<=\d),/g, '')
        .split('\n')
        .slice(1),
    ).toEqual([
      'shop: over budget (sizes are gzipped)',
      `  home takes ${home} bytes, and budget.pageBytes allows ${home - 1} bytes`,
      '  home takes 3 requests, and budget.pageRequests allows 2 requests',
      `  core-libraries takes ${libraries} bytes, and budget.bundleBytes allows ${libraries - 1} bytes`,
      '',
    ]);
  });

  test('fails with no state, or a build that fails, and refuses a development build', async () => {
    const site = await learned('shop');
    expect(command(site, 'check --state other.json')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('other.json is out of date'),
    });
    expect(command(site, 'check --mode development')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--mode production'),
    });
    site.write({ 'pages/cart.js': `import 'nowhere';` });
    expect(command(site, 'check')).toMatchObject({
      status: 1,
      stdout: 'shop: the build failed\n',
      stderr: expect.stringContaining('nowhere'),
    });
  });
});

describe('prune', () => {
  test.each(['learn', 'manual'])(
    'in %s mode drops what no page uses, and leaves the builds that it cannot run',
    async (mode) => {
      const site = await learned('shop', 'help');
      const page = `import { bar } from 'charts'; log(bar(1));`;
      site.write({ 'pages/home.js': page, 'pages/cart.js': page });
      expect((await build(site, 'shop')).bundle().text).toContain('TEXT_HELPER');
      const { help } = site.state.builds;

      const { status, stdout } = command(configure(site, ['shop'], { mode }), 'prune');
      expect(status).toBe(0);
      expect(stdout).toContain('  - bundles > core-libraries > modules: toolbox/shout.js');
      expect(stdout).toContain('Left help, which this config does not build.');
      expect(site.state.builds.help).toEqual(help);
      const state = site.read(STATE);
      const { text } = (await build(site, 'shop')).bundle();
      expect([text.includes('TEXT_HELPER'), text.includes('RARE_LIBRARY')]).toEqual([false, true]);
      expect(site.read(STATE)).toBe(state);
    },
  );

  test('forgets a named build with its views, and needs no config for that', async () => {
    const site = await learned('shop', 'help');
    const views = ['help', 'shop'].map((name) => ({ build: name, entries: ['x'], views: 1 }));
    const traffic = { sources: { abc: { lines: 1, views } } };
    site.write({ 'webpack.config.js': null, [STATE]: JSON.stringify({ ...site.state, traffic }) });
    expect(command(site, 'prune help nope')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('has no build named "nope". Use one of "help", "shop"'),
    });
    expect(command(site, 'prune help')).toMatchObject({
      status: 0,
      stdout: 'Forgot help. Commit core-library.json.\n',
    });
    expect(Object.keys(site.state.builds)).toEqual(['shop']);
    expect((await build(site, 'shop')).bundle().text).not.toContain('RARE_LIBRARY');
    expect(site.state.traffic.sources.abc.views).toEqual([views[1]]);
  });
});
