const fs = require('node:fs');
const path = require('node:path');
const MiniCssExtractPlugin = require('mini-css-extract-plugin');
const { Site } = require('../../support/site');
const { computedStyles, differences } = require('../../support/styles');
const { ADAPTIVE } = require('../../support/weighty');
const { CSS_RULE, FILES, PAGES, documentWith } = require('./site');

const titleOf = ({ packages, setup }) => `${packages.join(' + ')}: ${setup}`;

/** Notes the bundles' texts by file, before another plugin can inline, rename or delete them. */
const noteBundles = (texts) => (compiler) =>
  compiler.hooks.thisCompilation.tap('test', (compilation) =>
    compilation.hooks.processAssets.tap({ name: 'test', stage: -Infinity }, () => {
      texts.clear();
      for (const { name, files } of compilation.chunks) {
        if (!name?.startsWith('core-')) continue;
        for (const file of files) texts.set(file, String(compilation.assets[file].source()));
      }
    }),
  );

/** Some packages change these as they load, and other test files run in this process. */
async function leavingNoTrace(step) {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const { emit } = process;
  try {
    return await step();
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
    process.emit = emit;
  }
}

/** `options` are the plugin's, or `null` for a build without it. */
async function buildCase(each, site, options) {
  const folder = site.path(`dist/${site.builds + 1}`);
  const { plugins = [], rules = [], optimization, ...rest } = each.config({ site, folder });
  const extracts = !plugins.some((plugin) => plugin instanceof MiniCssExtractPlugin);
  const hasCssRule = rules.some(({ test }) => test?.test('any.css'));
  const bundles = new Map();
  const build = await site.build(options, {
    ...rest,
    module: { rules: hasCssRule ? rules : [CSS_RULE, ...rules] },
    optimization: { minimize: true, ...optimization },
    plugins: [
      ...(extracts ? [new MiniCssExtractPlugin({ filename: '[name].[contenthash:8].css' })] : []),
      ...plugins,
      noteBundles(bundles),
    ],
  });
  each.deploy?.(build);
  return Object.assign(build, { bundles, hasPlugin: options !== null });
}

function writePage(each, build, page) {
  const file = path.join(build.folder, `${page}.html`);
  if (fs.existsSync(file)) return;
  const { js, css, attribute = '' } = each.tags?.(build, page) ?? build.urls([page]);
  const links = css.map((url) => `<link rel="stylesheet" href="${url}">`);
  const scripts = js.map((url) => `<script ${attribute} src="${url}"></script>`);
  fs.writeFileSync(file, documentWith(links.join(''), scripts.join('')));
}

/** Opens a page, and returns all that a visitor could notice of it. */
async function observe(browser, each, build, page) {
  writePage(each, build, page);
  const tab = browser.tab();
  const faults = [];
  const listeners = Object.entries({
    pageerror: (error) => faults.push(error.message),
    // A request that fails, or that the browser refuses, is reported here.
    console: (message) =>
      message.type() === 'error' && faults.push(`${message.text()} ${message.location().url}`),
  });
  for (const [event, listener] of listeners) tab.on(event, listener);
  try {
    const open = () => browser.openFile(build.folder, `${page}.html`);
    await (each.visit ? each.visit({ tab, open, settle: browser.settle }) : open());
    const logged = await browser.settle();
    const fonts = await tab.evaluate(() => [...document.fonts].map(({ family }) => family));
    // Some plugins put these tags in the body, and a page with bundles has more of them.
    const styles = (await computedStyles(tab)).filter((each) => !/^(LINK|NOSCRIPT)\b/.test(each));
    return { logged, faults, fonts: [...new Set(fonts)], styles };
  } finally {
    for (const [event, listener] of listeners) tab.off(event, listener);
  }
}

/**
 * Checks that a case's pages are the same with the plugin, and that it gets its bundles.
 * `buildWithPlugin(build, site)` may call `build(options)` several times, and returns the last.
 */
async function runCase(browser, each, buildWithPlugin = (build) => build(ADAPTIVE)) {
  const site = new Site({ ...FILES, ...each.files });
  const buildWith = (options) => leavingNoTrace(() => buildCase(each, site, options));
  const control = await buildWith(null);
  const build = await buildWithPlugin(buildWith, site);
  const style = (selector, property) =>
    browser
      .tab()
      .$eval(selector, (node, name) => getComputedStyle(node).getPropertyValue(name), property);

  for (const page of PAGES) {
    const { styles, ...expected } = await observe(browser, each, control, page);
    // Two pages that are both broken would be the same too.
    expect(expected).toMatchObject({
      faults: [],
      logged: expect.arrayContaining([`${page} 2`, '42']),
    });
    await each.proof({ build: control, site, page, logged: expected.logged, style });

    const { styles: actualStyles, ...actual } = await observe(browser, each, build, page);
    const changes = differences(styles, actualStyles).map((change) => change.slice(0, 200));
    expect({ page, ...actual, changes }).toEqual({ page, ...expected, changes: [] });
    await each.proof({ build, site, page, logged: actual.logged, style });
  }

  const files = [...build.bundles.keys()];
  const kinds = ['js', 'css'].filter((kind) => files.some((file) => file.endsWith(`.${kind}`)));
  expect({ bundles: kinds }).toEqual({ bundles: each.bundles });
  const text = [...build.bundles.values()].join();
  expect((each.bundled ?? []).filter((wanted) => !text.includes(wanted))).toEqual([]);
}

module.exports = { runCase, titleOf };
