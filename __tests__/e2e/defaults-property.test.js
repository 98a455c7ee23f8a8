const fc = require('fast-check');
const { useBrowser } = require('../support/browser');
const { anyDefaultSite, expectSameWithDefaults } = require('../support/random-defaults');

const browser = useBrowser();

// Site n is made from the seed + n, so PROPERTY_SEED=<that> PROPERTY_RUNS=1 repeats it alone.
const seed = Number(process.env.PROPERTY_SEED ?? 20261224);
const runs = Number(process.env.PROPERTY_RUNS ?? 24);

test('under the default options, minified, each page of a random site is as without the plugin', async () => {
  const tally = {};
  const failures = [];
  for (let each = seed; each < seed + runs; each++) {
    const [sample] = fc.sample(anyDefaultSite, { seed: each, numRuns: 1, unbiased: true });
    await expectSameWithDefaults(browser, sample, tally).catch((error) => {
      // A long search should not keep this to itself until the end.
      process.stderr.write(`PROPERTY_SEED=${each}: ${error.message}\n`);
      failures.push(each);
    });
  }
  if (process.env.PROPERTY_RUNS) process.stderr.write(`${JSON.stringify(tally)}\n`);
  expect(failures).toEqual([]);
  // A single site may well get none.
  if (runs > 1) expect(tally['with bundles']).toBeGreaterThan(runs / 3);
});
