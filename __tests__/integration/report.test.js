const fs = require('node:fs');
const { gzipSync } = require('node:zlib');
const { CoreLibraryPlugin } = require('core-library-webpack-plugin');
const { HitsFolder } = require('../../dist/usage/hits/folder');
const { mall, named, reportOf } = require('../support/report');
const { shop } = require('../support/shop');
const { Site, WEBPACKS, npmPackage } = require('../support/site');
const { styledSite } = require('../support/styles');
const { ADAPTIVE, library, script, teach } = require('../support/weighty');

const gzipped = (build, urls) =>
  urls.reduce((sum, url) => sum + gzipSync(build.read(url)).length, 0);
const near = (amount, share = 0.05) => ({
  asymmetricMatch: (actual) => Math.abs(actual - amount) <= Math.abs(amount) * share,
  toString: () => `near ${amount}`,
});

describe.each(WEBPACKS)('on %s', (name) => {
  let site, build, report;
  beforeAll(async () => {
    site = new Site(mall, { webpack: require(name) });
    build = await site.build();
    report = await reportOf(site);
  });

  test('a bundle has its true sizes, its packages and its pages', () => {
    const { file, text } = build.bundle();
    expect(named(report.bundles, 'core-libraries')).toMatchObject({
      file,
      bytes: text.length,
      gzipBytes: gzipSync(text).length,
      packages: ['frame', 'picker'],
      pages: Object.keys(build.entrypoints),
      frozen: false,
      change: 'new',
    });
    expect(named(report.bundles, 'core-site')).toMatchObject({ packages: [], ownModules: 1 });
  });

  test('a page has what it loads first, what it lacks after another, and what it does not use', () => {
    for (const page of report.pages) {
      const { js } = build.urls([page.name]);
      const unusedBytes = ['p0', 'p1'].includes(page.name) ? 0 : near(8000);
      expect(page.first).toEqual({ gzipBytes: gzipped(build, js), requests: 3, unusedBytes });
      expect(page.following).toEqual({
        gzipBytes: gzipped(build, js.slice(-1)),
        requests: 1,
        unusedBytes: 0,
      });
      expect(page.afterDeploy).toBeNull();
    }
    expect(report.pages).toHaveLength(10);
  });

  test('libraries have versions, and orphans are what pages load and no bundle holds', () => {
    expect(named(report.libraries, 'picker')).toMatchObject({
      version: '1.0.0',
      bundles: ['core-libraries'],
      pages: ['p0', 'p1'],
      gzipBytes: near(8000),
    });
    expect(report.orphans.map((orphan) => orphan.name).sort()).toEqual([
      './src/later.js',
      'editor',
      'geo',
      'maps',
    ]);
    expect(named(report.orphans, 'maps')).toMatchObject({
      modules: ['maps/index.js'],
      pages: ['p2'],
      gzipBytes: near(20_000),
      reason: '1 page loads it, and minPages is 2.',
    });
    expect(named(report.orphans, 'editor')).toMatchObject({
      lazy: true,
      pages: ['p3'],
      adoption: null,
      movable: false,
    });
  });

  test('the stats have it, as their presets say', async () => {
    const stats = await new Promise((resolve) =>
      site.webpack(site.config(), (_, result) => resolve(result)),
    );
    expect(stats.toJson().coreLibrary.orphans).toEqual(report.orphans);
    for (const preset of ['detailed', 'verbose']) {
      expect(stats.toString(preset)).toMatch(
        /Orphans\n.*\n {2}maps +20\.\d kB[^]*compiled successfully.*$/,
      );
    }
    expect(stats.toString('normal')).toContain('<i> core-libraries');
    expect(stats.toString('normal')).not.toContain('Orphans');
    for (const preset of ['minimal', 'errors-only', 'errors-warnings', 'summary', 'none']) {
      expect(stats.toJson(preset)).not.toHaveProperty('coreLibrary');
      expect(stats.toString(preset)).not.toMatch(/core-libraries|Orphans/);
    }
    expect(stats.toString({ all: false, coreLibrary: true, colors: true })).toContain(
      '\x1b[1mOrphans',
    );
    expect(stats.toJson({ coreLibrary: false })).not.toHaveProperty('coreLibrary');
  });
});

test('a change is named, and pages have what a visitor downloads after it', async () => {
  const site = new Site(mall);
  await site.build({ patches: true });
  site.write(
    npmPackage('picker', { 'index.js': `${script('picker', 8)} log(2);` }, { version: '1.1.0' }),
  );
  const build = await site.build({ patches: true });
  const { bundles, pages } = await reportOf(site);
  expect(bundles.map(({ change, causes }) => [change, ...causes])).toEqual([
    ['changed', 'updated picker 1.0.0 → 1.1.0'],
    ['unchanged'],
  ]);
  const { file } = build.bundle();
  expect(named(pages, 'p5').afterDeploy).toEqual({
    gzipBytes: gzipped(build, [file]),
    requests: 1,
    unusedBytes: near(8000),
    patchedBytes: fs.statSync(`${build.folder}/${build.manifest.patches[file][0].file}`).size,
  });
});

test('a following page weighs the other pages by their views', async () => {
  const site = teach(new Site(mall), { views: { p0: 900, p1: 10, p5: 90 } });
  const build = await site.build({ rules: [{ package: 'picker', group: 'picker' }] });
  const { pages } = await reportOf(site);
  const [picker, own] = [build.bundle('core-picker').file, build.urls(['p1']).js.at(-1)];
  // Nine in ten come to p1 from p0, and so have the picker.
  const expected = gzipped(build, [own]) + 0.1 * gzipped(build, [picker]);
  expect(named(pages, 'p1')).toMatchObject({
    hits: 10,
    following: { gzipBytes: near(expected), requests: 1.1 },
  });
});

test('hits come from the state and from collect(), and browsing counts once', async () => {
  const site = teach(new Site(mall), { views: { p2: 40, p4: 7 } });
  await site.build({ collect: true });
  const view = (entry, views, chunks = []) => [
    entry,
    { path: `/${entry}`, build: 'main', entries: [entry], views, chunks: new Map(chunks) },
  ];
  const folder = new HitsFolder(site.path('.core-library'));
  folder.updateHits((hits) =>
    [view('p2', 3), view('p3', 5, [['editing', 2]])].forEach((pair) => hits.set(...pair)),
  );
  const { state } = site;
  state.traffic.sources.browsing = {
    lines: 1,
    views: [{ build: 'main', entries: ['p2'], views: 1 }],
  };
  site.write({ 'core-library.json': JSON.stringify(state) });

  const { orphans, libraries } = await reportOf(site);
  expect(['maps', './src/later.js', 'editor'].map((name) => named(orphans, name).hits)).toEqual([
    43, 5, 2,
  ]);
  expect(named(libraries, 'frame').hits).toBe(55);

  fs.writeFileSync(folder.hitsFile, '{');
  const damaged = await reportOf(site);
  expect(named(damaged.orphans, 'maps').hits).toBe(41);
  expect(damaged.advice).toMatchObject([
    { kind: 'hits', text: expect.stringContaining('hits.json') },
  ]);
});

test("an orphan's price is the difference that adopting it makes", async () => {
  const site = new Site(mall);
  const rules = [{ package: 'frame', group: false }];
  await site.build({ rules });
  const before = await reportOf(site);
  expect(before.orphans[0]).toMatchObject({ name: 'frame', setBy: { group: 'rules[0]' } });
  for (const [name, sign, options] of [
    ['frame', 1, {}],
    ['geo', -1, { rules: [...rules, { package: 'geo', group: 'libraries' }] }],
  ]) {
    await site.write({ 'core-library.json': null }).build(options);
    const saved = before.builds[0].forecast.cost - (await reportOf(site)).builds[0].forecast.cost;
    expect(named(before.orphans, name).adoption).toEqual({
      group: 'libraries',
      saves: near(saved, 0.01),
    });
    expect(Math.sign(saved)).toBe(sign);
  }
});

test('each module has the rule or the reason that decided it', async () => {
  const site = new Site({
    ...mall,
    ...shop,
    'src/marked.js': script('marked', 0.1),
    'pages/extra.js': `import '${CoreLibraryPlugin.loader}?group=extras!../src/marked.js'; import 'starter'; import { LIMIT } from '../src/limit.js'; log(LIMIT);`,
    'src/limit.js': 'export const LIMIT = 1;',
    ...npmPackage('starter', {
      'index.js': `window.start = () => new Worker(new URL('./job.js', import.meta.url));`,
      'job.js': 'onmessage = () => {};',
    }),
  });
  const rules = [
    { package: 'maps', group: 'atlas' },
    { package: 'picker', group: false },
  ];
  const reasons = async (options) => {
    await site.build({ rules, ...options });
    return Object.fromEntries(
      (await reportOf(site)).modules.map(({ name, reason }) => [name, reason]),
    );
  };
  expect(await reasons()).toMatchObject({
    'maps/index.js': 'rules[0] puts it in the group "atlas".',
    'geo/index.js': 'A module of that group imports it.',
    'picker/index.js': 'rules[1] keeps it out of bundles.',
    './src/marked.js': `The loader's mark puts it in the group "extras".`,
    'frame/index.js': '10 pages load it, and minPages is 2.',
    'starter/index.js': 'It has to stay with its pages: it starts a worker.',
    'starter/job.js': expect.stringContaining('Only a worker'),
    'editor/index.js': expect.stringContaining('Only lazy code'),
    './src/limit.js': expect.stringContaining('It is in no file'),
    './pages/p0.js': expect.stringContaining('an entry starts with it'),
  });
  site.write({ 'pages/home.js': '', 'pages/cart.js': '' });
  expect(await reasons({ mode: 'manual' })).toMatchObject({
    'frame/index.js': expect.stringContaining('The state lists it in this bundle'),
    'rare/index.js': expect.stringContaining('learns nothing'),
    'charts/index.js': expect.stringContaining('keeps it so as to stay the same file'),
  });
  expect((await reasons(ADAPTIVE))['frame/index.js']).toMatch(
    /on 10 of 15 pages.* own files it would cost a visit [\d.]+ kB more/,
  );
});

test('learning settles when builds learn nothing of the libraries', async () => {
  const site = new Site(mall);
  const learning = async (files = {}, options) => {
    await site.write(files).build(options);
    const { settled, quietBuilds } = (await reportOf(site)).builds[0].learning;
    return [settled, quietBuilds];
  };
  expect(await learning()).toEqual([false, 0]);
  expect(await learning()).toEqual([true, 1]);
  expect(
    await learning({ 'src/more.js': 'log(1);', 'src/menu.js': `import './more.js';` }),
  ).toEqual([true, 2]);
  expect(await learning({ 'pages/p9.js': `import 'maps';` })).toEqual([false, 0]);
  expect(await learning({}, { mode: 'manual' })).toEqual([false, 0]);
  expect(await learning()).toEqual([true, 1]);
  expect(await learning({}, { mode: 'manual' })).toEqual([true, 1]);
  expect(
    await learning({}, { mode: 'manual', rules: [{ package: 'maps', group: false }] }),
  ).toEqual([false, 1]);
});

test('a bypass build reports what a manual one does', async () => {
  const site = new Site({ ...mall, ...shop });
  const options = { profile: 'all', rules: [{ package: 'geo', minify: false }] };
  await site.build(options);
  await site.build({ ...options, mode: 'manual' });
  const manual = await reportOf(site);
  await site.build({ ...options, mode: 'bypass' });
  await site.build({ ...options, mode: 'bypass' });
  const frozen = await reportOf(site);

  expect(frozen.bundles.map((bundle) => [bundle.frozen, bundle.change])).toEqual([
    [true, 'unchanged'],
    [false, 'unchanged'],
  ]);
  const libraries = (report) =>
    Object.fromEntries(
      report.libraries.map(({ name, pages, bundles, minify }) => [
        name,
        { pages, bundles, minify },
      ]),
    );
  // The store does not say which of its importer's exports needs an inner module.
  const scales = { ...libraries(manual).scales, pages: ['cart', 'home'] };
  expect(libraries(frozen)).toEqual({ ...libraries(manual), scales });
  for (const [at, { first }] of manual.pages.entries())
    expect(frozen.pages[at].first.unusedBytes).toEqual(near(first.unusedBytes, 0.02));
  expect(named(frozen.modules, 'toolbox/text.js')).toMatchObject({
    bundle: 'core-libraries',
    importer: 'toolbox/shout.js',
  });
});

describe('advice names the option', () => {
  const adviceOf = async (site, options, config) => {
    await site.build(options, config);
    return (await reportOf(site)).advice.map(({ option, text }) => `${option}: ${text}`);
  };

  test('for a library that runs twice on a page', async () => {
    const [site, pages] = [new Site(mall), { both: ['p0', 'p1'] }];
    expect(await adviceOf(site, { pages })).toEqual([
      expect.stringMatching(/^optimization.runtimeChunk: frame, picker run twice on both,/),
    ]);
    expect(await adviceOf(site, { pages }, { optimization: { runtimeChunk: 'single' } })).toEqual(
      [],
    );
  });

  test('for two versions of a package', async () => {
    const site = new Site({
      ...mall,
      ...library('geo', 1, [], { version: '0.9.0', folder: 'node_modules/maps/node_modules/geo' }),
      'pages/p9.js': `import 'geo';`,
    });
    expect(await adviceOf(site)).toEqual([
      expect.stringMatching(/^resolve.alias: .* 2 copies of geo: 1.0.0, 0.9.0 \(for maps\)/),
    ]);
  });

  test('for languages that pages load and may not need', async () => {
    const tags = 'cs da de el es fi fr hu it ja ko nl pl pt'.split(' ');
    const site = new Site({
      ...npmPackage('clock', {
        'index.js': 'window.speak = (tag) => require(`./locale/${tag}`);',
        ...Object.fromEntries(tags.map((tag) => [`locale/${tag}.js`, `exports.tag = '${tag}';`])),
      }),
      'pages/a.js': `import 'clock';`,
    });
    expect(await adviceOf(site)).toEqual([
      expect.stringMatching(/^locales.keep: Pages load all 14 languages/),
    ]);
    expect(await adviceOf(site, { locales: { keep: ['fr'] } })).toEqual([]);
  });

  test("for CSS that 'safe' left out", async () => {
    const site = styledSite({ a: 'grid dates', b: 'grid dates', c: 'grid', d: 'grid' });
    expect(await adviceOf(site)).toEqual([
      expect.stringMatching(/^css: .*dates\/index.css.*new to c, d.*set css to 'libraries'/),
    ]);
    const { orphans, modules } = await reportOf(site);
    expect(orphans).toMatchObject([
      { name: 'dates', type: 'css', pages: ['a', 'b'], adoption: null, movable: false },
    ]);
    expect(named(modules, 'grid/index.css')).toMatchObject({
      bundle: 'core-styles.css',
      importer: './pages/a.js',
    });
  });
});

test('a stylesheet has a price only where it could move', async () => {
  const adoptionOf = async (css) => {
    const site = styledSite({ a: 'grid dates', b: 'grid', c: 'grid' });
    await site.build({ css });
    return named((await reportOf(site)).orphans, 'dates').adoption;
  };
  expect(await adoptionOf('safe')).toBeNull();
  // The page would do without a request.
  expect((await adoptionOf('libraries')).saves).toBeGreaterThan(3000);
});

describe('the option', () => {
  test('emits a form by the name, and changes no other file', async () => {
    const site = new Site(mall);
    const plain = await site.build();
    const { output } = await site.build({ report: true });
    const { 'core-library.report.html': html, ...others } = output;
    expect(others).toEqual(plain.output);
    expect(html).toMatch(/^<!doctype html>[^]*"name":"maps"/);
    expect(html).not.toContain(site.root);
    expect(JSON.parse((await site.build({ report: 'r.json' })).read('r.json')).version).toBe(1);
    for (const report of [site.path('reports/r.md'), '../../reports/r.md'])
      await site.build({ report });
    expect(site.read('reports/r.md')).toContain('### Bundles');
    const { warnings } = await site.attempt({ report: site.path('core-library.json') });
    expect(warnings).toEqual([expect.stringContaining('another file has that name')]);
    expect(site.learned()).toContain('frame/index.js');
  });

  test('works in development, where the stats have the report only on request', async () => {
    const site = new Site(mall, { config: { mode: 'development' } });
    const { builds } = JSON.parse((await site.build({ report: 'r.json' })).read('r.json'));
    expect(builds).toMatchObject([{ development: true }]);
    const stats = await new Promise((resolve) =>
      site.webpack(site.config(), (_, result) => resolve(result)),
    );
    expect(stats.toJson()).not.toHaveProperty('coreLibrary');
    expect(
      stats.toJson({ coreLibrary: true }).coreLibrary.pages[0].first.gzipBytes,
    ).toBeGreaterThan(38_000);
  });

  test('warns if two configs write one report', async () => {
    const site = new Site(shop);
    const configs = ['a', 'b'].map((build) => site.config({ build, report: '../r.md' }));
    const stats = await new Promise((resolve) =>
      site.webpack(configs, (_, result) => resolve(result)),
    );
    expect(stats.toString('errors-warnings')).toMatch(/Two configs write the report .*r\.md/);
  });

  test("refuses another file's name", async () => {
    const { errors } = await new Site(mall).attempt({ report: 'core-library.manifest.json' });
    expect(errors).toEqual([expect.stringMatching(/NAME_CLASH.*Set "report"/)]);
  });
});

test('docs/reference/report-json.md names every field', async () => {
  const site = new Site(mall);
  await site.build({ patches: true });
  site.write({ 'node_modules/frame/index.js': `${script('frame', 30)} log(2);` });
  await site.build({ patches: true });
  const fieldsIn = (value) =>
    typeof value === 'object' && value
      ? Object.entries(value).flatMap(([key, inner]) => [
          ...(Array.isArray(value) ? [] : [key]),
          ...(['patches', 'settings'].includes(key) ? [] : fieldsIn(inner)),
        ])
      : [];
  const doc = fs.readFileSync(require.resolve('../../docs/reference/report-json.md'), 'utf8');
  const fields = [...new Set(fieldsIn(await reportOf(site)))];
  expect(
    fields.filter((field) => !new RegExp(`\`[^\`\\n]*\\b${field}\\b[^\`\\n]*\``).test(doc)),
  ).toEqual([]);
});
