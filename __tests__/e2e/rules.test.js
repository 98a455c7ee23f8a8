const { CoreLibraryPlugin } = require('core-library-webpack-plugin');
const { useBrowser } = require('../support/browser');
const { shop, PAGES } = require('../support/shop');
const { Site, npmPackage } = require('../support/site');

const browser = useBrowser();

describe('rules', () => {
  test('put a package in a group of its own, which only its pages load', async () => {
    const site = new Site(shop);
    const builds = await site.both({ rules: [{ package: 'rare', group: 'help-desk' }] });
    expect(site.learned('core-help-desk')).toEqual(['rare/index.js']);
    expect(builds.build.chunksOf('help')).toEqual(['core-libraries', 'core-help-desk', 'help']);
    expect(builds.build.chunksOf('home')).not.toContain('core-help-desk');
    await browser.expectSameLogs(builds, PAGES);
  });

  test('keep a module out of every bundle, even one that a member imports', async () => {
    const site = new Site(shop);
    const options = { rules: [{ test: /scales/, group: false }] };
    const builds = await site.both(options);
    expect(site.learned()).toContain('charts/index.js');
    expect(site.learned()).not.toContain('scales/index.js');
    await browser.expectSameLogs(builds, PAGES);

    // The bundle holds that module's id and export name, so those must last too.
    site.write({ 'pages/all.js': `import * as all from 'scales'; log(Object.keys(all));` });
    expect((await site.build(options)).bundle()).toEqual(builds.build.bundle());
  });

  test.each([
    ['a name', { package: 'rare' }],
    ['a list', { package: ['other', 'rare'] }],
    ['a pattern', { package: /^ra/g }],
    ['a path', (site) => ({ test: site.path('node_modules/rare') })],
    ['a function', { test: (file) => file.includes('rare') }],
    ['and, or, not', { test: { and: [/node_modules/, { or: [/rare/, /dom/] }], not: /dom/ } }],
    ['test and package at once', { test: /index/, package: 'rare' }],
  ])('select by %s', async (_, selector) => {
    const site = new Site(shop);
    const rule = typeof selector === 'function' ? selector(site) : selector;
    await site.build({ rules: [{ ...rule, group: 'picked' }] });
    expect(site.learned('core-picked')).toEqual(['rare/index.js']);
  });

  test('select a whole scope', async () => {
    const site = new Site({
      ...npmPackage('@ui/menu', { 'index.js': `log('menu');` }),
      ...npmPackage('@uix/tabs', { 'index.js': `log('tabs');` }),
      'pages/a.js': `import '@ui/menu'; import '@uix/tabs';`,
    });
    await site.build({ rules: [{ package: '@ui/*', group: 'ui' }] });
    expect(site.learned('core-ui')).toEqual(['@ui/menu/index.js']);
  });

  test('the last match wins, field by field, and weights order the files', async () => {
    const site = new Site(shop);
    const rules = [
      { package: 'charts', group: 'first', weight: -55 },
      { package: 'charts', group: 'early' },
    ];
    const builds = await site.both({ rules });
    expect(builds.build.chunksOf('home')).toEqual([
      'core-early',
      'core-libraries',
      'core-site',
      'home',
    ]);
    await browser.expectSame(builds, 'home');

    // Weights are never stored, so a new one moves the file and changes nothing else.
    const state = site.read('core-library.json');
    const heavier = await site.build({ rules: [...rules, { package: 'charts', weight: 5 }] });
    expect(heavier.chunksOf('home')).toEqual(['core-libraries', 'core-site', 'core-early', 'home']);
    expect(heavier.bundle('core-early')).toEqual(builds.build.bundle('core-early'));
    expect(site.read('core-library.json')).toBe(state);
  });

  test('a module moved to another group still runs between its old neighbours', async () => {
    const page = `import 'one'; import 'two'; import 'three';`;
    const site = new Site({
      ...Object.assign(
        ...['one', 'two', 'three'].map((name) =>
          npmPackage(name, { 'index.js': `log('${name}');` }),
        ),
      ),
      'pages/a.js': page,
      'pages/b.js': page,
    });
    await site.build();
    for (const weight of [-100, 100]) {
      const build = await site.build({ rules: [{ package: 'two', group: 'moved', weight }] });
      expect(site.learned()).toEqual(['one/index.js', 'three/index.js']);
      expect((await browser.visit(build, 'a')).logged).toEqual(['one', 'two', 'three']);
    }
  });

  test('take along what only their modules import, and leave no bundle behind once removed', async () => {
    const site = new Site({ ...shop, 'pages/cart.js': `require('dom');` });
    await site.build({ rules: [{ package: 'charts', group: 'charts' }] });
    expect(site.learned('core-charts')).toEqual(['charts/index.js', 'scales/index.js']);
    const build = await site.build();
    expect(Object.keys(build.manifest.bundles)).toEqual(['core-libraries']);
    expect(build.log).toContain('core-charts is gone');
  });

  test('do not draw a module out of the library bundle when a page is removed', async () => {
    const site = new Site({ ...shop, 'pages/cart.js': shop['pages/home.js'] });
    const options = { rules: [{ package: 'charts', group: 'charts' }] };
    const before = await site.build(options);
    expect(site.learned()).toContain('scales/index.js');
    const after = await site.write({ 'pages/cart.js': null }).build(options);
    expect(after.bundle()).toEqual(before.bundle());
    expect(after.bundle('core-charts')).toEqual(before.bundle('core-charts'));
  });

  test('that match nothing, or only what has to stay, get a line in the log', async () => {
    const rules = [
      { test: /home\.js/, group: 'site' },
      { package: 'chrats', group: 'charts' },
    ];
    const { log } = await new Site(shop).build({ rules });
    expect(log).toContain('Left out ./pages/home.js: an entry starts with it');
    expect(log.match(/rules\[.*/g)).toEqual(['rules[1] matches no module']);
  });

  test('do not make lazy code load at start', async () => {
    const site = new Site({ ...shop, 'pages/help.js': `wait(import('rare'));` });
    const build = await site.build({ rules: [{ package: 'rare', group: 'libraries' }] });
    expect(build.bundle().text).not.toContain('RARE_LIBRARY');
  });
});

describe('the loader', () => {
  const marking = (options, test = /rare/) => ({
    module: { rules: [{ test, loader: CoreLibraryPlugin.loader, options }] },
  });

  test('marks the modules of a webpack rule, and beats a plugin rule field by field', async () => {
    const site = new Site(shop);
    const rules = [{ package: 'rare', group: 'ruled', weight: -100 }];
    const build = await site.build({ rules }, marking({ group: 'marked' }));
    expect(site.learned('core-marked')).toEqual(['rare/index.js']);
    expect(build.chunksOf('help')).toEqual(['core-marked', 'core-libraries', 'help']);
  });

  test.each([
    ['group=marked&weight=-100', ['core-marked', 'help']],
    ['group=false', ['help']],
  ])('takes ?%s in an inline request', async (query, chunks) => {
    const request = JSON.stringify(`${CoreLibraryPlugin.loader}?${query}!rare`);
    const site = new Site({ ...shop, 'pages/help.js': `log(require(${request}).rare());` });
    const build = await site.build({ profile: 'all' });
    expect(build.chunksOf('help')).toEqual(chunks);
    expect((await browser.visit(build, 'help')).logged).toContain('RARE_LIBRARY');
  });

  test('marks survive the filesystem cache', async () => {
    const site = new Site(shop);
    const cache = { type: 'filesystem', cacheDirectory: site.path('cache') };
    const config = { ...marking({ group: 'marked' }), cache };
    const cold = await site.build({}, config);
    site.write({ 'core-library.json': null });
    expect((await site.build({}, config)).bundle('core-marked')).toEqual(
      cold.bundle('core-marked'),
    );
  });

  test('passes source, source map and binary content through', async () => {
    const site = new Site({
      'map-loader.js': `module.exports = function (source) {
        this.callback(null, source, { version: 3, sources: ['original.txt'], sourcesContent: ['ORIGINAL_TEXT'], names: [], mappings: 'AAAA' });
      };`,
      'image.png': Buffer.from([0x89, 0xff, 0xfe, 0x00]),
      'pages/a.js': `log(require('../image.png'));`,
    });
    const mark = { loader: CoreLibraryPlugin.loader, options: { weight: 1 } };
    const rules = [
      { test: /a\.js$/, use: [mark, site.path('map-loader.js')] },
      { test: /\.png$/, type: 'asset/inline', use: [mark] },
    ];
    const build = await site.build({}, { devtool: 'source-map', module: { rules } });
    expect(build.read(`${build.entrypoints.a.files[0]}.map`)).toContain('ORIGINAL_TEXT');
    expect((await browser.visit(build, 'a')).logged).toEqual(['data:image/png;base64,if/+AA==']);
  });

  test('prints the line to add when the plugin is missing, but not when it is off', async () => {
    const site = new Site(shop);
    const { warnings } = await site.attempt(null, marking({ group: 'marked' }));
    expect(warnings).toEqual([expect.stringContaining('Add `new CoreLibraryPlugin()`')]);
    await site.build({ mode: 'off' }, marking({ group: 'marked' }));
  });

  test.each([
    [{ gruop: 'x' }, "unknown property 'gruop'"],
    [{ group: '../x' }, 'options.group should'],
    [{ group: 'theme' }, 'needs a name'],
    [{}, 'nothing to mark'],
  ])('refuses %j', async (options, message) => {
    const { errors } = await new Site(shop).attempt({}, marking(options));
    expect(errors).toEqual([expect.stringContaining(message)]);
  });
});
