const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { useBrowser } = require('../support/browser');
const { bypass, frozenBuild, sitewideFiles } = require('../support/frozen');
const random = require('../support/random-site');
const { anyPage, anyStyledSite, realiseStyles } = require('../support/random-styles');
const { Site, WEBPACKS } = require('../support/site');
const { expectSameLook } = require('../support/styles');

const browser = useBrowser();

const seed = Number(process.env.PROPERTY_SEED ?? 20261222);
const numRuns = Number(process.env.PROPERTY_RUNS ?? 6);
const settings = { seed, numRuns, endOnFailure: !process.env.PROPERTY_SHRINK };
const anyWebpack = fc.constantFrom(...WEBPACKS);

const anyEdit = fc.record({
  kind: fc.constantFrom('page', 'fewer imports', 'same imports', 'new page', 'module'),
  at: fc.nat(30),
  entry: random.anyEntry,
  module: random.anyModule,
  onStale: fc.constantFrom('error', 'error', 'ignore'),
});

function edited(shape, { kind, at, entry, module }) {
  const { entries, modules } = shape;
  const change = (list, fields) =>
    list.with(at % list.length, { ...list[at % list.length], ...fields });
  const linksOf = (index) => entries[index % entries.length].links;
  if (kind === 'new page') return { ...shape, entries: [...entries, entry] };
  if (kind === 'module') {
    const { home } = modules[at % modules.length];
    return { ...shape, modules: change(modules, { ...module, home }) };
  }
  const links = {
    page: entry.links,
    'fewer imports': linksOf(at).slice(1),
    'same imports': linksOf(at + 1).toReversed(),
  }[kind];
  return { ...shape, entries: change(entries, { links }) };
}

/** A build from the store, or the repair that follows its refusal. */
async function buildOrRepair(site, options, config, tally) {
  const build = await bypass(site, options, config);
  if (build.errors.length === 0) {
    tally.served++;
    return build;
  }
  tally.refused++;
  expect(build.errors).toEqual([expect.stringMatching(/STALE.*npx core-library rebuild/s)]);
  expect(fs.existsSync(build.folder)).toBe(false);
  return frozenBuild(site, { ...options, onStale: 'rebuild' }, config);
}

test('after a freeze and random edits, each build runs as the plain one does or refuses clearly', async () => {
  const tally = { served: 0, refused: 0 };
  const edits = fc.array(anyEdit, { minLength: 2, maxLength: 2 });
  const check = async (start, steps, name) => {
    let shape = start;
    const first = random.realise(shape);
    const site = new Site(first.files, { webpack: require(name) });
    await site.build(first.options, first.config);
    const manual = await site.attempt({ ...first.options, mode: 'manual' }, first.config);
    if (Object.keys(manual.manifest.bundles).length === 0) return;
    const frozen = await frozenBuild(site, first.options, first.config);
    await random.expectRunsAsPlain(browser, { site, config: first.config, build: frozen });
    if (first.options.firstParty !== 'libraries') {
      expect(sitewideFiles(frozen)).toEqual(sitewideFiles(manual));
    }

    for (const step of steps) {
      shape = edited(shape, step);
      const { files, options, config } = random.realise(shape);
      // Under 'ignore', an edit to a frozen file is meant not to show.
      const onStale = step.kind === 'module' ? 'error' : step.onStale;
      const build = await buildOrRepair(site.write(files), { ...options, onStale }, config, tally);
      await random.expectRunsAsPlain(browser, { site, config, build });
    }
  };
  await fc.assert(fc.asyncProperty(random.anySite, edits, anyWebpack, check), settings);
  expect(tally.served).toBeGreaterThan(numRuns / 3);
  expect(tally.refused).toBeGreaterThan(0);
});

test('with frozen stylesheets every page has the same computed styles, before and after an edit', async () => {
  const tally = { served: 0, refused: 0 };
  const check = async (shape, page, name) => {
    const site = new Site({}, { webpack: require(name) });
    for (const pages of [shape.pages, shape.pages.with(1, page)]) {
      const made = realiseStyles({ ...shape, pages }, browser.origin());
      const { files, remote, options, config } = made;
      const control = await site.write(files).build(null, config);
      if (pages === shape.pages) await site.build(options, config);
      if (!site.has('core-library.json')) return;
      const build = await buildOrRepair(site, options, config, tally);
      for (const { folder } of [control, build]) {
        for (const [file, text] of Object.entries(remote)) {
          fs.writeFileSync(path.join(folder, file), text);
        }
      }
      await expectSameLook(browser, { control, build }, made.pages);
    }
  };
  const runs = Math.ceil(numRuns / 2);
  const property = fc.asyncProperty(anyStyledSite, anyPage, anyWebpack, check);
  await fc.assert(property, { ...settings, numRuns: runs });
  expect(tally.served).toBeGreaterThan(runs / 2);
});
