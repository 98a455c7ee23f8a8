const { useBrowser } = require('../support/browser');
const { shop, PAGES } = require('../support/shop');
const { Site } = require('../support/site');

const browser = useBrowser();
const manual = { mode: 'manual' };

afterEach(() => delete process.env.CORE_LIBRARY_MODE);

test('off gives the very files of a build without the plugin, and touches no state', async () => {
  const site = new Site({ ...shop, 'core-library.json': 'damaged' });
  const { control, build } = await site.both({ mode: 'off' });
  expect(build.output).toEqual(control.output);
  expect(site.read('core-library.json')).toBe('damaged');
});

test("off warns when an earlier build's manifest is still there", async () => {
  const site = new Site(shop);
  const output = { path: site.path('public') };
  await site.build({}, { output });
  expect((await site.build({ mode: 'off' }, { output })).log).toContain('is from an earlier build');
  expect((await site.build({ mode: 'off' }, { output: { ...output, clean: true } })).log).toBe('');
});

test('manual with a rule against everything makes no bundle, and still a manifest', async () => {
  const site = new Site(shop);
  await site.build();
  const builds = await site.both({ ...manual, rules: [{ test: /./, group: false }] });
  expect(builds.build.manifest.bundles).toEqual({});
  await browser.expectSame(builds, 'home');
});

test('CORE_LIBRARY_MODE overrides the option', async () => {
  const site = new Site(shop);
  process.env.CORE_LIBRARY_MODE = 'off';
  const { control, build } = await site.both({ mode: 'learn' });
  expect(build.output).toEqual(control.output);

  process.env.CORE_LIBRARY_MODE = 'learn';
  expect((await site.build({ mode: 'off' })).log).toContain('core-libraries');
  process.env.CORE_LIBRARY_MODE = '';
  expect((await site.build({ mode: 'off' })).log).toBe('');
  process.env.CORE_LIBRARY_MODE = 'lern';
  await expect(site.attempt()).rejects.toThrow(/CORE_LIBRARY_MODE is "lern".*"learn"/);
});

test('going from learn to manual and back loses nothing', async () => {
  const site = new Site(shop);
  await site.build();
  site.write({ 'pages/cart.js': null });
  const learned = await site.build();
  const state = site.read('core-library.json');
  for (const options of [manual, {}]) {
    expect((await site.build(options)).output).toEqual(learned.output);
    expect(site.read('core-library.json')).toBe(state);
  }
});

describe('manual', () => {
  test('leaves a module that was not learned where webpack puts it', async () => {
    const site = new Site(shop);
    const learned = await site.build();
    const state = site.read('core-library.json');
    const builds = await site
      .write({ 'pages/plain.js': `log(require('rare').rare());` })
      .both(manual);
    expect(builds.build.bundle()).toEqual(learned.bundle());
    expect(builds.build.chunksOf('plain')).toEqual(['plain']);
    expect(builds.build.log).not.toContain('learn mode');
    expect(site.read('core-library.json')).toBe(state);
    await browser.expectSameLogs(builds, PAGES);
  });

  test('exposes more of a learned module when a page needs it, and says so', async () => {
    const site = new Site(shop);
    await site.build();
    site.write({
      'pages/plain.js': `import { radar } from 'charts'; import { whisper, add } from 'toolbox';
        log(radar(1), whisper('A'), add(1, 2));`,
    });
    const builds = await site.both(manual);
    expect(builds.build.log).toContain('now exposes radar of charts/index.js');
    expect(builds.build.log).toContain('Build once in learn mode');
    expect(builds.build.bundle().text).not.toContain('toLowerCase');
    await browser.expectSameLogs(builds, PAGES);
  });

  test('obeys rules over the state', async () => {
    const site = new Site(shop);
    await site.build();
    const rules = [
      { package: 'rare', group: 'libraries' },
      { package: 'dom', group: false },
    ];
    const builds = await site.both({ ...manual, rules });
    expect(builds.build.bundle().text).toContain('RARE_LIBRARY');
    expect(builds.build.bundle().text).not.toContain('DOM_NODE');
    await browser.expectSameLogs(builds, PAGES);
  });

  test('with nothing learned warns, bundles nothing and writes no state', async () => {
    const site = new Site(shop);
    const build = await site.attempt(manual);
    expect(build.warnings).toEqual([expect.stringContaining('CORE_LIBRARY_STATE_MISSING')]);
    expect(build.manifest.bundles).toEqual({});
    expect(site.has('core-library.json')).toBe(false);
  });
});

test('a development build has the same bundles, and changes nothing for production', async () => {
  const site = new Site(shop);
  const development = { mode: 'development' };
  const builds = await site.both({}, development);
  expect(builds.build.chunksOf('home')).toEqual(['core-libraries', 'core-site', 'home']);
  expect(site.has('core-library.json')).toBe(false);
  await browser.expectSameLogs(builds, PAGES);

  const production = await site.build();
  const state = site.read('core-library.json');
  site.write({ 'pages/trial.js': `require('rare');` });
  for (const options of [{}, manual]) {
    await browser.expectSame(await site.both(options, development), 'home');
  }
  expect(site.read('core-library.json')).toBe(state);
  expect((await site.write({ 'pages/trial.js': null }).build()).output).toEqual(production.output);
});
