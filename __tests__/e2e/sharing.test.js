const fs = require('node:fs');
const { useBrowser } = require('../support/browser');
const { libraries } = require('../support/shop');
const { Site, WEBPACKS, npmPackage } = require('../support/site');

const browser = useBrowser();
const STATE = 'core-library.json';

const apps = {
  ...libraries,
  'shop/home.js': `import { double } from 'toolbox'; import { bar } from 'charts'; log(double(1), bar(1));`,
  'shop/cart.js': `import { double } from 'toolbox'; import { bar } from 'charts'; log(double(2), bar(2), require('dom')('x'));`,
  // On one page here, `add` is no member, and the shop's bundle has it without exposing it.
  'blog/post.js': `import { shout, add } from 'toolbox'; import { pie } from 'charts'; log(shout('a'), add(1, 2), pie(1));`,
  'blog/list.js': `import { shout } from 'toolbox'; log(shout('b'), require('dom')('y'), require('rare').rare());`,
};
const ENTRIES = {
  shop: { home: './shop/home.js', cart: './shop/cart.js' },
  blog: { post: './blog/post.js', list: './blog/list.js' },
};
const NAMES = Object.keys(ENTRIES);
const configOf = (name, more) => ({ name, entry: ENTRIES[name], ...more });
const build = (site, name, options = {}, more) => site.build(options, configOf(name, more));
const attempt = (site, name, options = {}, more) => site.attempt(options, configOf(name, more));

async function round(site, options, more) {
  const builds = {};
  for (const name of NAMES) builds[name] = await build(site, name, options, more);
  return builds;
}

async function settled(files = apps, options = {}) {
  const site = new Site(files);
  await round(site, options);
  return { site, file: (await build(site, 'shop', options)).bundle() };
}

async function expectPagesAsPlain(site, builds, more) {
  for (const [name, built] of Object.entries(builds)) {
    const control = await build(site, name, null, more);
    for (const page of Object.keys(ENTRIES[name])) {
      const { logged } = await browser.expectSame({ control, build: built }, page);
      expect(logged.length).toBeGreaterThan(0);
    }
  }
}

describe.each(WEBPACKS)('on %s', (name) => {
  test('after one round of learning, builds emit one library file, and pages run as before', async () => {
    const site = new Site(apps, { webpack: require(name) });
    const first = await round(site);
    expect(first.blog.log).toContain('To give the whole site one library file, build shop again.');
    const state = site.read(STATE);

    const { shop, blog } = await round(site);
    expect(shop.bundle()).toEqual(blog.bundle());
    expect(blog.bundle()).toEqual(first.blog.bundle());
    expect(site.read(STATE)).toBe(state);
    expect(shop.log + blog.log).not.toContain('again');
    // `dom` is on one page of each build, and `rare` on one page in all.
    expect(shop.bundle().text).toMatch(/BAR_CHART.*PIE_CHART.*DOM_NODE.*TEXT_HELPER/s);
    expect(shop.bundle().text).not.toMatch(/RARE_LIBRARY|radar: /);
    await expectPagesAsPlain(site, { shop, blog });
  });
});

test('each record is what its build would learn, whoever came first', async () => {
  const { site, file } = await settled();
  expect(site.learned('core-libraries', 'blog')).toEqual(['toolbox/shout.js', 'toolbox/text.js']);
  const other = new Site(apps);
  await build(other, 'blog');
  await build(other, 'shop');
  expect(other.learned('core-libraries', 'shop')).toEqual(site.learned('core-libraries', 'shop'));
  expect((await build(other, 'blog')).bundle()).toEqual(file);
});

test.each(['manual', 'bypass'])('%s mode emits that file too, minified', async (mode) => {
  const site = new Site(apps);
  const more = { optimization: { minimize: true } };
  const learned = await round(site, {}, more);
  const { shop, blog } = await round(site, { mode }, more);
  expect([shop.bundle(), blog.bundle()]).toEqual([learned.blog.bundle(), learned.blog.bundle()]);
  await expectPagesAsPlain(site, { shop, blog });
});

test('a build with the default name, or with no record, takes the same file', async () => {
  const { site, file } = await settled();
  const whole = { entry: { ...ENTRIES.shop, ...ENTRIES.blog } };
  expect((await site.build({ mode: 'manual' }, whole)).bundle()).toEqual(file);
  expect((await site.build({}, { entry: ENTRIES.shop })).bundle()).toEqual(file);
});

test('a page that is built for each brand counts once', async () => {
  const site = new Site(apps);
  const brand = (name) => site.build({ build: name }, { entry: ENTRIES.blog });
  await brand('red');
  expect((await brand('blue')).bundle().text).not.toContain('RARE_LIBRARY');
});

test('apps in folders of their own share a library that each has on its only page', async () => {
  const page = `log(require('dom')('x'));`;
  const site = new Site({ ...libraries, 'a/index.js': page, 'b/index.js': page });
  const app = (name) =>
    site.build(
      { stateFile: `../${STATE}` },
      { name, context: site.path(name), entry: './index.js' },
    );
  await app('a');
  expect((await app('b')).bundle()).toEqual((await app('a')).bundle());
});

test('apps without names that replace each other in a common state are told the cure', async () => {
  const page = `log(require('dom')('x'));`;
  const site = new Site({ ...libraries, 'a/index.js': page, 'b/index.js': `log('b');` });
  const app = (name) =>
    site.build(
      { stateFile: `../${STATE}`, profile: name === 'a' ? 'all' : 'shared' },
      { context: site.path(name), entry: './index.js' },
    );
  expect((await app('a')).log).not.toContain('give each config a "name"');
  expect((await app('b')).log).toContain('give each config a "name"');
});

describe('the file stays as it is', () => {
  test.each([
    [
      'a page drops an export',
      { 'blog/post.js': `import { shout } from 'toolbox'; log(shout('a'));` },
      true,
    ],
    ['a page is emptied', { 'shop/cart.js': `log('empty');` }, true],
    [
      'a build takes up what the other had bundled, and drops something of its own',
      {
        'shop/home.js': `import { shout } from 'toolbox'; log(shout(1));`,
        'shop/cart.js': `import { shout } from 'toolbox'; log(shout(2));`,
      },
      false,
    ],
  ])('when %s', async (_, edit, keepsState) => {
    const { site, file } = await settled();
    const state = site.read(STATE);
    const builds = await round(site.write(edit));
    expect([builds.shop.bundle(), builds.blog.bundle()]).toEqual([file, file]);
    expect(site.read(STATE) === state).toBe(keepsState);
    await expectPagesAsPlain(site, builds);
  });
});

test('a new need changes one record, names the builds to run again, and reaches them', async () => {
  const { site, file } = await settled();
  const { shop: before } = site.state.builds;
  site.write({
    'blog/post.js': `import { shout } from 'toolbox'; import { radar } from 'charts'; log(shout(1), radar(1));`,
  });
  const blog = await build(site, 'blog');
  expect(blog.log).toContain('now exposes radar of charts/index.js');
  expect(blog.log).toContain('build shop again');
  expect(site.state.builds.shop).toEqual(before);
  expect(blog.bundle().file).not.toBe(file.file);
  expect(blog.bundle().text).not.toContain('pie: ');
  expect((await build(site, 'shop')).bundle()).toEqual(blog.bundle());
});

test('a named build that is alone saves nothing for a library on one page', async () => {
  const site = new Site(apps);
  await build(site, 'shop');
  const state = site.read(STATE);
  site.write({ 'shop/home.js': `${apps['shop/home.js']} require('rare');` });
  await build(site, 'shop', {}, { output: { publicPath: '/other/' } });
  expect(site.read(STATE)).toBe(state);
});

describe('where the files cannot be the same, a warning says why', () => {
  const { DefinePlugin } = require('webpack');
  const flagged = {
    ...apps,
    ...npmPackage('scales', {
      'index.js': `export const scale = (n) => n * (typeof FACTOR === 'number' ? FACTOR : 1);`,
    }),
    ...npmPackage('other-scales', { 'index.js': 'export const scale = (n) => n;' }),
    'loader.js': `module.exports = (source) => source.replace('BAR_', 'bar_');`,
  };

  test.each([
    [
      'output.uniqueName (or output.chunkLoadingGlobal) is "webpackChunkblog" here, and "webpackChunksite" in "shop"',
      {},
      { output: { uniqueName: 'blog' } },
    ],
    ['optimization.minimize is', {}, { optimization: { minimize: true } }],
    ['devtool is "source-map" here, and false in "shop"', {}, { devtool: 'source-map' }],
    ['target (or output.environment) is not the same in "shop"', {}, { target: ['web', 'es5'] }],
    [
      'DefinePlugin FACTOR is not the same in "shop"',
      {},
      { plugins: [new DefinePlugin({ FACTOR: 2 })] },
    ],
    [
      'module.rules for charts/*.js is not the same',
      {},
      { module: { rules: [{ test: /charts/, loader: './loader.js' }] } },
    ],
    [
      'resolve.alias or externals for "scales" is other-scales/index.js here',
      {},
      { resolve: { alias: { scales: 'other-scales' } } },
    ],
    [
      'another build bundles charts, but "rules" put it elsewhere here',
      { rules: [{ package: 'charts', group: false }] },
      {},
    ],
    ["firstParty: 'libraries'", { firstParty: 'libraries' }, {}],
  ])('%s', async (cause, options, more) => {
    const own = `import './own.js';`;
    const site = new Site(flagged).write({
      'blog/own.js': `log('own');`,
      'blog/post.js': own + apps['blog/post.js'],
      'blog/list.js': own + apps['blog/list.js'],
    });
    await build(site, 'shop');
    const blog = await attempt(site, 'blog', options, more);
    expect(blog.warnings).toEqual([expect.stringContaining(cause)]);
    expect(blog.warnings[0]).toContain('CORE_LIBRARY_NOT_SHARED');
    expect((await attempt(site, 'shop')).bundle().text).not.toBe(blog.bundle().text);
  });

  test('another version of a package, or none', async () => {
    const page = `log(require('dom')('x'), require('rare').rare());`;
    const site = new Site({
      ...Object.fromEntries(Object.entries(libraries).map(([file, text]) => [`a/${file}`, text])),
      ...npmPackage(
        'dom',
        { 'index.js': 'module.exports = (x) => x;' },
        { folder: 'b/node_modules/dom', version: '2.0.0' },
      ),
      'a/index.js': page,
      'b/index.js': `log(require('dom')('x'));`,
    });
    const options = { profile: 'all', stateFile: `../${STATE}` };
    const app = (name) =>
      site.attempt(options, { name, context: site.path(name), entry: './index.js' });
    await app('a');
    const b = await app('b');
    expect(b.warnings[0]).toContain('dom is 2.0.0 here, and 1.0.0 in "a"');
    expect(b.warnings[0]).toContain('another build bundles rare, but this build cannot find it');
    expect((await browser.visit(b, 'main')).logged).toEqual(['x']);
  });

  test('an export of the other build would run an import that a page drops', async () => {
    const site = new Site({
      ...npmPackage('polyfill', { 'index.js': `log('ran polyfill');` }),
      ...npmPackage(
        'widgets',
        {
          'index.js': `import { slide } from './slide.js'; export const button = (n) => n; export const slider = () => slide();`,
          'slide.js': `import 'polyfill'; export const slide = () => String(Date);`,
        },
        { sideEffects: false },
      ),
      'shop/home.js': `import { button } from 'widgets'; log(button(1));`,
      'shop/cart.js': `import { button } from 'widgets'; log(button(2));`,
      'blog/post.js': `import { slider } from 'widgets'; log(slider());`,
      'blog/list.js': `import { slider } from 'widgets'; log(slider());`,
    });
    await build(site, 'blog');
    const shop = await attempt(site, 'shop');
    expect(shop.warnings).toEqual([
      expect.stringContaining('would run an import that a page here drops'),
    ]);
    await expectPagesAsPlain(site, { shop });
  });

  test('a value that no library reads is no difference, and another URL gets a note', async () => {
    const { site, file } = await settled();
    const more = {
      plugins: [new DefinePlugin({ BRAND: '"secret"' })],
      output: { publicPath: 'https://cdn.example/blog/' },
    };
    const blog = await build(site, 'blog', {}, more);
    expect(blog.bundle()).toEqual(file);
    expect(blog.log).toContain('output.publicPath is "/blog/" here, and "/" in "shop"');
    expect(site.read(STATE)).not.toMatch(/secret|cdn\.example/);
  });
});

test('the state holds no path of the machine, and is the same in another folder', async () => {
  const [first, second] = [await settled(), await settled()];
  expect(first.site.read(STATE)).toBe(second.site.read(STATE));
  expect(fs.readdirSync(first.site.root).filter((name) => name.endsWith('.tmp'))).toEqual([]);
});
