const fs = require('node:fs');
const { StatsFolder } = require('../../dist/report/stats/folder');
const { predict } = require('../../dist/report/model/predict');
const { readState } = require('../../dist/state/file');
const { formatState, parseState } = require('../../dist/state/format');
const { useBrowser } = require('../support/browser');
const { choose, cli, mall, named, odd, reportOf } = require('../support/report');
const { Site } = require('../support/site');
const { linksOf, styledSite } = require('../support/styles');
const { useWatch } = require('../support/watch');
const { ADAPTIVE, placesOf } = require('../support/weighty');

const browser = useBrowser();
const watch = useWatch();
const STATE = 'core-library.json';
const group = (target, value) => ({ field: 'group', target, value });
const statuses = async (site) =>
  (await reportOf(site)).choices.map(({ target, field, status, note }) =>
    `${target ?? field} ${status} ${note}`.trim(),
  );

async function learned(options) {
  const site = new Site(mall);
  return [site, await site.build(options)];
}

test('a choice moves a package or a file, lasts through learning, and leaves pages as they were', async () => {
  const [site] = await learned();
  choose(
    site,
    group('maps', 'libraries'),
    group('picker', false),
    group('./src/later.js', 'tools'),
  );
  expect(await statuses(site)).toEqual(Array(3).fill(expect.stringContaining('pending')));

  const builds = await site.both();
  expect(placesOf(builds.build, 'maps', 'geo', 'picker')).toEqual([
    'core-libraries',
    'core-libraries',
    'pages',
  ]);
  expect(site.learned('core-tools')).toEqual(['./src/later.js']);
  for (const page of ['p0', 'p2', 'p3']) await browser.expectSame(builds, page);
  expect(await statuses(site)).toEqual([
    './src/later.js applied',
    'maps applied',
    'picker applied',
  ]);
  expect(named((await reportOf(site)).modules, 'maps/index.js').reason).toBe(
    'A saved choice puts it in the group "libraries".',
  );
  expect((await site.build()).output).toEqual(builds.build.output);
});

test.each([
  ['shared', {}],
  ['adaptive', ADAPTIVE],
  ['manual mode', { mode: 'manual' }],
])('undoing an adoption takes the module out again, under %s', async (_, options) => {
  const [site, before] = await learned({ ...options, mode: 'learn' });
  choose(site, group('maps', 'libraries'));
  expect(placesOf(await site.build(options), 'maps')).toEqual(['core-libraries']);
  choose(site, group('maps', null));
  expect(await statuses(site)).toEqual([expect.stringContaining('maps pending')]);
  const after = await site.build(options);
  expect(placesOf(after, 'maps', 'geo')).toEqual(placesOf(before, 'maps', 'geo'));
  expect(await statuses(site)).toEqual([]);
});

test('undoing a choice does not make a bundle forget what it held before', async () => {
  const [site, before] = await learned();
  choose(site, group('picker', 'libraries'));
  await site.build({ mode: 'manual' });
  choose(site, group('picker', null));
  expect((await site.build({ mode: 'manual' })).output).toEqual(before.output);
});

test('the config beats a choice, and the report says so', async () => {
  const [site] = await learned();
  choose(site, group('maps', 'libraries'), group('editor', 'libraries'), group('absent', false));
  choose(site, { field: 'profile', value: 'all' }, { field: 'mode', value: 'manual' });
  const build = await site.build({ mode: 'learn', rules: [{ package: 'maps', group: false }] });
  expect(placesOf(build, 'maps', 'geo')).toEqual(['pages', 'pages']);
  expect(await statuses(site)).toEqual([
    'absent unmatched This build has no such module.',
    expect.stringMatching(/^editor blocked Only lazy code/),
    'maps overruled rules[0] decides it.',
    "mode overruled The option mode sets 'learn'.",
    "profile overruled The option profile sets 'shared'.",
  ]);
});

test('a chosen mode and profile hold where the config has none, and the log says so', async () => {
  const [site] = await learned(ADAPTIVE);
  choose(site, { field: 'profile', value: 'all' });
  const build = await site.build(ADAPTIVE);
  expect(build.log).toContain("Saved choices in core-library.json set profile to 'all'");
  expect(new Set(placesOf(build, 'frame', 'maps', 'picker'))).toEqual(new Set(['core-libraries']));
  choose(site, { field: 'mode', value: 'bypass' });
  expect((await site.build(ADAPTIVE)).log).toContain('frozen now');

  choose(site, group('maps', false));
  expect((await site.attempt(ADAPTIVE)).errors).toEqual([expect.stringMatching(/STALE[^]*maps/)]);
  expect((await site.build({ mode: 'off' })).output).toEqual((await site.build(null)).output);
});

test('a package can be exempted from minifying', async () => {
  const site = new Site(mall, {
    config: {
      entry: { p0: './pages/p0.js', p1: './pages/p1.js' },
      optimization: { minimize: true },
    },
  });
  choose(site, { field: 'minify', target: 'picker', value: false });
  const { text } = (await site.build()).bundle();
  expect(text).toContain("log('<picker>', (window");
  expect(text).toMatch(/log\(.<frame>.,\(window/);
});

test("a choice does not take a sheet out of its theme's file", async () => {
  const site = styledSite({ a: 'grid dates maps', b: 'grid dates maps' });
  const options = { themes: { dark: { test: /dates/ }, light: { test: /maps/ } } };
  choose(site, group('maps', false), group('grid', false));
  expect(linksOf(await site.build(options), 'a')).toEqual([
    expect.stringMatching(/^a.*: grid$/),
    'core-theme-dark: dates',
  ]);
  expect(await statuses(site)).toEqual(['grid applied', 'maps overruled Its theme decides it.']);
});

test('watch mode takes in a choice with its next build', async () => {
  const [site] = await learned();
  const next = watch(site);
  await next();
  choose(site, group('maps', 'atlas'));
  site.write({ 'pages/p9.js': `log('EDITED');` });
  const build = await next((each) =>
    each.read(each.entrypoints.p9.files.at(-1)).includes('EDITED'),
  );
  expect(placesOf(build, 'maps')).toEqual(['core-atlas']);
});

test('merging keeps every choice, and does not bring back one that was undone', async () => {
  const [site] = await learned();
  choose(site, group('maps', 'libraries'));
  const base = site.read(STATE);
  choose(site, group('maps', null), group('geo', 'atlas'));
  site.write({ 'ours.json': site.read(STATE), 'base.json': base, [STATE]: base });
  choose(site, group('picker', false));
  for (const files of [
    `ours.json ${STATE}`,
    `${STATE} ours.json`,
    `${STATE} ours.json --base base.json`,
  ]) {
    await cli(site, `merge ${files} --out merged.json`);
    expect(JSON.parse(site.read('merged.json')).choices.group).toEqual({
      geo: { value: 'atlas', revision: 1 },
      maps: { value: null, revision: 2 },
      picker: { value: false, revision: 1 },
    });
  }
});

describe.each([
  ['adaptive', ADAPTIVE],
  ['shared', {}],
])('under %s, the next build does what was predicted', (_, options) => {
  let site, state, before, facts;
  beforeAll(async () => {
    [site] = await learned(options);
    [state, before] = [site.read(STATE), await reportOf(site)];
    facts = new StatsFolder(site.path(STATE), site.root).read('main');
  });

  test.each([
    [[]],
    [[group('maps', 'libraries')]],
    [[group('frame', false), group('picker', 'dates')]],
    [[{ field: 'profile', value: 'all' }]],
    [[{ field: 'mode', value: 'manual' }, group('maps', 'libraries')]],
  ])('%j', async (edits) => {
    site.write({ [STATE]: state });
    const prediction = predict(facts, readState(site.path(STATE)), edits);
    choose(site, ...edits);
    await site.build(options);
    const { bundles, builds } = await reportOf(site);

    const sizes = new Map(before.bundles.map(({ name, gzipBytes }) => [name, gzipBytes]));
    for (const { name, after } of prediction.bundles) sizes.set(name, after);
    expect(bundles.map(({ name }) => name).sort()).toEqual(
      [...sizes.keys()].filter((name) => sizes.get(name)).sort(),
    );
    for (const { name, gzipBytes } of bundles)
      expect(Math.abs(sizes.get(name) - gzipBytes)).toBeLessThan(600);
    expect([prediction.before, prediction.after]).toEqual([
      before.builds[0].forecast,
      builds[0].forecast,
    ]);
  });
});

test.each(['manual', 'bypass'])(
  'in %s mode, what the state still lists is predicted to come back',
  async (mode) => {
    const [site] = await learned();
    choose(site, group('picker', false));
    await site.build({ mode });
    const facts = new StatsFolder(site.path(STATE), site.root).read('main');
    const [{ name, before, after }] = predict(facts, readState(site.path(STATE)), [
      group('picker', null),
    ]).bundles;
    expect([name, Math.round((after - before) / 1000)]).toEqual(['core-libraries', 8]);
  },
);

test("switching to bypass is predicted to part the site's code from the libraries", async () => {
  const [site] = await learned({ firstParty: 'libraries' });
  const facts = new StatsFolder(site.path(STATE), site.root).read('main');
  const { bundles } = predict(facts, readState(site.path(STATE)), [
    { field: 'mode', value: 'bypass' },
  ]);
  expect(bundles).toMatchObject([{ name: 'core-libraries' }, { name: 'core-site', before: null }]);
});

test('a file with the signs of a key in its name is found, chosen and let go', async () => {
  const site = new Site(odd.files, { config: odd.config });
  await site.build();
  const { target } = named((await reportOf(site)).orphans, odd.module);
  expect((await cli(site, ['why', odd.module.slice(2)])).status).toBe(0);
  for (const value of ['site', null]) {
    choose(site, group(target, value));
    expect(placesOf(await site.build({ mode: value ? 'learn' : 'manual' }), 'odd')).toEqual([
      value ? 'core-site' : 'pages',
    ]);
  }
});

test('choices of format 1 open whole', () => {
  const text = fs.readFileSync(require.resolve('../fixtures/state-v1-choices.json'), 'utf8');
  expect(formatState(parseState(text, STATE))).toBe(text);
  expect(parseState(text, STATE).choices.size).toBe(6);
});

test.each([
  [{ mode: { value: 'off', revision: 1 } }, 'choices.mode.value must be'],
  [{ group: { maps: { value: '../up', revision: 1 } } }, 'lower-case letters'],
  [{ group: { maps: { value: 'libraries-2', revision: 1 } } }, 'not reserved'],
  [{ group: { '/etc/x': { value: false, revision: 1 } } }, 'must be for a package'],
  [{ minify: { maps: { value: false } } }, 'revision is missing'],
  [{ weight: {} }, 'not a known field'],
])('the damaged choices %j fail the build', async (choices, cause) => {
  const text = JSON.stringify({ version: 1, builds: {}, choices });
  const site = new Site({ 'pages/a.js': '', [STATE]: text });
  expect((await site.attempt()).errors).toEqual([expect.stringContaining(cause)]);
  expect(site.read(STATE)).toBe(text);
});
