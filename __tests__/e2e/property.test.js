const fc = require('fast-check');
const { useBrowser } = require('../support/browser');
const { anyEntry, anySite, expectRunsAsPlain, realise } = require('../support/random-site');
const { Site, WEBPACKS } = require('../support/site');

const browser = useBrowser();

// For a longer search: PROPERTY_SEED=7 PROPERTY_RUNS=500 npx jest property
const seed = Number(process.env.PROPERTY_SEED ?? 20261221);
const numRuns = Number(process.env.PROPERTY_RUNS ?? 6);

async function expectSamePages(site, { options, config }, mode = 'learn') {
  const build = await site.build({ ...options, mode }, config);
  await expectRunsAsPlain(browser, { site, config, build });
  return build;
}

describe.each(WEBPACKS)('random sites on %s', (name) => {
  const webpack = require(name);

  test('pages run the same modules in the same order with the same values, before and after edits', async () => {
    let sitesWithBundles = 0;
    const edits = fc.array(anyEntry, { minLength: 1, maxLength: 2 });
    const modes = fc.constantFrom('learn', 'learn', 'manual');
    const property = fc.asyncProperty(anySite, edits, modes, async (shape, edited, mode) => {
      const before = realise(shape);
      const site = new Site(before.files, { webpack });
      const first = await expectSamePages(site, before);
      if (Object.keys(first.manifest.bundles).length > 0) sitesWithBundles++;

      const readState = () => site.has('core-library.json') && site.read('core-library.json');
      const state = readState();
      const second = await site.build(before.options, before.config);
      expect(second.output).toEqual(first.output);
      expect(readState()).toBe(state);

      // The bundles now keep code that the pages have stopped using.
      const after = realise({ ...shape, entries: [...edited, ...shape.entries.slice(1)] });
      await expectSamePages(site.write(after.files), after, state ? mode : 'learn');
    });
    // Shrinking takes hundreds of builds. PROPERTY_SHRINK=1 asks for it.
    await fc.assert(property, { seed, numRuns, endOnFailure: !process.env.PROPERTY_SHRINK });
    expect(sitesWithBundles).toBeGreaterThan(numRuns / 2);
  });
});
