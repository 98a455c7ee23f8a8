const fc = require('fast-check');
const { useBrowser } = require('../support/browser');
const { anyEntry, anySite, expectRunsAsPlain, realise } = require('../support/random-site');
const { Site } = require('../support/site');

const browser = useBrowser();
const seed = Number(process.env.PROPERTY_SEED ?? 20261223);
const numRuns = Number(process.env.PROPERTY_RUNS ?? 6);

/** The entries and the library file of one of two apps that take the same packages. */
function appOf(shape, name, entries) {
  const { files, config, options } = realise({ ...shape, entries });
  const moved = (file) => file.replace('pages/', `${name}/`);
  for (const entry of Object.values(config.entry)) entry.import = moved(entry.import);
  return {
    files: Object.fromEntries(Object.entries(files).map(([file, text]) => [moved(file), text])),
    config: { ...config, name },
    options: { ...options, firstParty: options.firstParty && 'site' },
  };
}

test('two random apps emit one library file after one round, or say why not, and run as before', async () => {
  let sharedFiles = 0;
  const otherEntries = fc.array(anyEntry, { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(anySite, otherEntries, async (shape, entries) => {
    const apps = [appOf(shape, 'one', shape.entries), appOf(shape, 'two', entries)];
    const site = new Site({ ...apps[0].files, ...apps[1].files });
    const round = async () => {
      const builds = [];
      for (const { options, config } of apps) builds.push(await site.attempt(options, config));
      expect(builds.flatMap(({ errors }) => errors)).toEqual([]);
      return builds;
    };
    await round();
    const builds = await round();
    const state = site.has('core-library.json') && site.read('core-library.json');
    expect((await round()).map(({ output }) => output)).toEqual(builds.map(({ output }) => output));
    expect(state && site.read('core-library.json')).toBe(state);

    const complaints = builds.flatMap(({ errors, warnings }) => [...errors, ...warnings]);
    expect(complaints.filter((text) => !text.includes('NOT_SHARED'))).toEqual([]);
    if (
      complaints.length === 0 &&
      builds.every(({ manifest }) => manifest.bundles['core-libraries'])
    ) {
      expect(builds[0].bundle()).toEqual(builds[1].bundle());
      sharedFiles++;
    }
    for (const [index, { config }] of apps.entries()) {
      await expectRunsAsPlain(browser, { site, config, build: builds[index] });
    }
  });
  await fc.assert(property, { seed, numRuns, endOnFailure: !process.env.PROPERTY_SHRINK });
  expect(sharedFiles).toBeGreaterThan(numRuns / 3);
});
