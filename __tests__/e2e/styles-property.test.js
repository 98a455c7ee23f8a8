const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { useBrowser } = require('../support/browser');
const { anyPage, anyStyledSite, realiseStyles } = require('../support/random-styles');
const { Site, WEBPACKS } = require('../support/site');
const { computedStyles, expectSameLook } = require('../support/styles');

const browser = useBrowser();

const seed = Number(process.env.PROPERTY_SEED ?? 20261221);
const numRuns = Number(process.env.PROPERTY_RUNS ?? 8);
const settings = { seed, numRuns, endOnFailure: !process.env.PROPERTY_SHRINK };
const anyWebpack = fc.constantFrom(...WEBPACKS);

async function buildBoth(site, { files, remote, config, options }, more) {
  site.write(files);
  const control = await site.build(null, config);
  const build = await site.attempt({ ...options, ...more }, config);
  expect(build.errors).toEqual([]);
  for (const { folder } of [control, build]) {
    for (const [file, text] of Object.entries(remote))
      fs.writeFileSync(path.join(folder, file), text);
  }
  return { control, build };
}

test("under css: 'safe' every page has the same computed styles, before and after an edit", async () => {
  let sitesWithBundles = 0;
  const property = fc.asyncProperty(
    anyStyledSite,
    anyPage,
    anyWebpack,
    async (shape, edited, name) => {
      const site = new Site({}, { webpack: require(name) });
      for (const pages of [shape.pages, shape.pages.with(1, edited)]) {
        const made = realiseStyles({ ...shape, pages }, browser.origin());
        const builds = await buildBoth(site, made);
        expect(builds.build.warnings).toEqual([]);
        await expectSameLook(browser, builds, made.pages);
        if (pages === shape.pages && Object.keys(builds.build.manifest.bundles).length > 0)
          sitesWithBundles++;
        expect((await site.build(made.options, made.config)).output).toEqual(builds.build.output);
      }
    },
  );
  await fc.assert(property, settings);
  expect(sitesWithBundles).toBeGreaterThan(numRuns / 2);
});

test("under 'libraries' and 'merge' the warning names every page that looks different", async () => {
  let changedPages = 0;
  const anyCss = fc.constantFrom('libraries', 'merge');
  const property = fc.asyncProperty(anyStyledSite, anyCss, anyWebpack, async (shape, css, name) => {
    const site = new Site({}, { webpack: require(name) });
    const made = realiseStyles({ ...shape, excludeLast: false }, browser.origin());
    const { control, build } = await buildBoth(site, made, { css });
    expect((await site.attempt({ ...made.options, css }, made.config)).output).toEqual(
      build.output,
    );

    // The first entry may be a part of other pages, and no page of its own.
    for (const entries of made.pages.slice(1)) {
      const looks = [];
      for (const each of [control, build]) {
        await browser.visit(each, entries);
        looks.push(String(await computedStyles(browser.tab())));
      }
      if (looks[0] === looks[1]) continue;
      changedPages++;
      expect(build.warnings).toEqual([expect.stringContaining(`\n  ${entries.at(-1)} `)]);
    }
  });
  await fc.assert(property, { ...settings, numRuns: Math.ceil(numRuns / 2) });
  expect(changedPages).toBeGreaterThan(0);
});
