// Random sites as a user has them: `new CoreLibraryPlugin()`, minified, and with any kind of template.
const fs = require('node:fs');
const path = require('node:path');
const CssMinimizerPlugin = require('css-minimizer-webpack-plugin');
const fc = require('fast-check');
const { anySite, realise } = require('./random-site');
const { anyStyledSite, realiseStyles } = require('./random-styles');
const { Site } = require('./site');
const { extracting } = require('./styles');
const { ADAPTIVE } = require('./weighty');

const anyDefaultSite = fc.record({
  shape: fc.oneof({ weight: 5, arbitrary: anySite }, { weight: 1, arbitrary: anyStyledSite }),
  template: fc.constantFrom('manifest', 'manifest', 'by hand'),
  attribute: fc.constantFrom('', '', 'defer'),
  /** Whether the last page has the first entry too, which the plugin is not told. */
  combines: fc.boolean(),
});

function realiseWithDefaults({ shape, template, combines }, origin) {
  const plain = { ...shape, excludeLast: false, firstIsOnEveryPage: false };
  const {
    files,
    config,
    remote = {},
  } = shape.sheets ? realiseStyles(plain, origin) : realise(plain, 4);
  config.optimization.minimize = true;
  if (shape.sheets) {
    config.optimization.minimizer = ['...', new CssMinimizerPlugin()];
    if (template === 'by hand') config.plugins = extracting({ filename: '[name].css' }).plugins;
  }
  const pages = Object.keys(config.entry).map((name) => [name]);
  // With several runtimes that take in chunks, webpack itself runs each entry of a page in each.
  const { runtimeChunk, splitChunks } = config.optimization;
  const isOneFileEach =
    !runtimeChunk && !splitChunks && !Object.values(config.entry).some((each) => each.dependOn);
  if (combines && (runtimeChunk === 'single' || isOneFileEach)) pages.at(-1).unshift(...pages[0]);
  return { files, config, remote, pages };
}

/** The files that have the names of those that the page had, or nothing if a name is a number. */
function linkedByHand(control, build, page) {
  const unhashed = (url) => url.replace(/\.[0-9a-f]{8}\./, '.');
  const { js, css } = control.urls(page);
  if ([...js, ...css].some((url) => /^\/\d|-[0-9a-f]{8}\./.test(url))) return undefined;
  const now = (url) => `/${build.files.find((file) => unhashed(`/${file}`) === unhashed(url))}`;
  return { js: js.map(now), css: css.map(now) };
}

/** What a page logs, and which sheet has won each contest. */
async function observe(browser, build, urls, { attribute, shape }) {
  const { logged } = await browser.open(build.folder, { ...urls, attribute });
  if (!shape.sheets) return logged;
  const winners = await browser.tab().evaluate(() =>
    [...document.body.computedStyleMap()]
      .filter(([name]) => name.startsWith('--'))
      .map((pair) => pair.join(': '))
      .sort(),
  );
  return [...logged, ...winners];
}

/** Compares each page with that of the plain build, and adds to the `tally` what kind of site it was. */
async function expectSameWithDefaults(browser, sample, tally) {
  const { files, config, remote, pages } = realiseWithDefaults(sample, browser.origin());
  const site = new Site(files);
  const count = (kind) => (tally[kind] = (tally[kind] ?? 0) + 1);
  const buildWith = async (options, given = config) => {
    const build = await site.build(options, given);
    for (const [file, text] of Object.entries(remote)) {
      fs.writeFileSync(path.join(build.folder, file), text);
    }
    return build;
  };
  const [control, build] = [await buildWith(null), await buildWith(ADAPTIVE)];
  count('sites');
  if (Object.keys(build.manifest.bundles).length > 0) count('with bundles');

  const isSame = control.files.every(
    (file) => build.files.includes(file) && build.read(file) === control.read(file),
  );
  for (const page of pages) {
    const byHand = sample.template === 'by hand' && linkedByHand(control, build, page);
    const urls = byHand || build.urls(page);
    // The browser would be given the same bytes twice.
    if (isSame && String([urls.js, urls.css]) === String(Object.values(control.urls(page))))
      continue;
    count(byHand ? 'pages by hand' : 'pages from the manifest');
    const seen = await observe(browser, build, urls, sample);
    let expected = await observe(browser, control, control.urls(page), sample);
    if (String(seen) !== String(expected) && !sample.shape.sheets) {
      // webpack's own concatenation can run a required barrel file late. Without it, order is right.
      const optimization = { ...config.optimization, concatenateModules: false };
      const unconcatenated = await buildWith(null, { ...config, optimization });
      expected = await observe(browser, unconcatenated, unconcatenated.urls(page), sample);
      count("pages that webpack's concatenation changes");
    }
    expect({ page, seen }).toEqual({ page, seen: expected });
    expect(seen.join('\n')).toContain(page.at(-1));
  }
  fs.rmSync(site.root, { recursive: true });
}

module.exports = { anyDefaultSite, expectSameWithDefaults };
