const TerserPlugin = require('terser-webpack-plugin');
const { useBrowser } = require('../support/browser');
const { withThreads } = require('../support/cores');
const { bypass, frozenBuild } = require('../support/frozen');
const { noise } = require('../support/releases');
const { Site, WEBPACKS, npmPackage } = require('../support/site');

const browser = useBrowser();
const PATCHES = { patches: true };
const MINIMIZE = { optimization: { minimize: true } };

// More names in one scope than there are letters.
const names = Array.from({ length: 200 }, (_, n) => `value${n}`);
const files = {
  ...npmPackage('sums', {
    'index.js': `
      let seed = Date.now() * 0;
      ${names.map((name) => `var ${name} = seed++;`).join('\n')}
      exports.sum = function (first, second) { console.log('LOUD'); return [${names}, ${names}, first, second].reduce((all, each) => all + each); };`,
  }),
  ...npmPackage('words', { 'index.js': `exports.word = 'short';` }),
  'pages/a.js': `log(require('sums').sum(1, 2), require('words').word.slice(0, 5));`,
  'pages/b.js': `log(require('sums').sum(3, 4), require('words').word.slice(0, 5));`,
};
/** It makes another letter the commonest. */
const edit = {
  'node_modules/words/index.js': `exports.word = '${'Q'.repeat(30000)}${noise('word', 20)}';`,
};
const sumsIn = (build) => /Date\.now.*reduce/.exec(build.bundle().text)[0];

async function keepsNames(site, options) {
  const before = await site.write(files).build(options);
  return sumsIn(before) === sumsIn(await site.write(edit).build(options));
}

describe.each(WEBPACKS)('with the default minimizer of %s', (name) => {
  test('an edit to one package renames nothing in another, and pages work as before', async () => {
    const site = new Site(files, { webpack: require(name), config: MINIMIZE });
    // The alphabet reaches a thread as text.
    const threaded = await withThreads(() => site.build(PATCHES));
    const builds = await site.write(edit).both(PATCHES);
    expect(sumsIn(builds.build)).toBe(sumsIn(threaded));
    expect(builds.build.log).not.toContain('minimizer');
    expect((await browser.expectSame(builds, 'a')).logged).toEqual([`${199 * 200 + 3} QQQQQ`]);
    expect(await keepsNames(site, {})).toBe(false);
  });
});

test("a user's terser-webpack-plugin keeps its settings, which are not changed in place", async () => {
  const terserOptions = { compress: { drop_console: true }, mangle: { reserved: ['first'] } };
  const given = structuredClone(terserOptions);
  const site = new Site(files);
  const config = () => ({
    optimization: { minimize: true, minimizer: [new TerserPlugin({ terserOptions })] },
  });
  const before = await withThreads(() => site.build(PATCHES, config()));
  expect(sumsIn(await site.write(edit).build(PATCHES, config()))).toBe(sumsIn(before));
  expect(sumsIn(before)).toMatch(/function\(first,\w+\)/);
  expect(sumsIn(before)).not.toContain('LOUD');
  expect(JSON.stringify(terserOptions)).toBe(JSON.stringify(given));
});

test('the alphabet gives each number a valid name of its own, shortest first', async () => {
  const minimizer = new TerserPlugin();
  await new Site(files).build(PATCHES, { plugins: [minimizer] });
  const { get } = minimizer.options.minimizer.options.mangle.nth_identifier;
  const given = Array.from({ length: 10_000 }, (_, n) => get(n));
  expect(new Set(given.filter((name) => /^[a-z_$][\w$]*$/i.test(name))).size).toBe(10_000);
  expect([53, 54, 3509, 3510].map((n) => given[n].length)).toEqual([1, 2, 2, 3]);
});

test('minify: true has stable names too', async () => {
  expect(await keepsNames(new Site(files), { ...PATCHES, minify: { js: true } })).toBe(true);
});

test('mangle: false stands, in either minimizer', async () => {
  for (const optimization of [
    { minimize: true, minimizer: [new TerserPlugin({ terserOptions: { mangle: false } })] },
    { minimize: { javascript: { mangle: false } } },
  ]) {
    expect(sumsIn(await new Site(files).build(PATCHES, { optimization }))).toContain('value199');
  }
});

test('the log says if the minimizer takes no alphabet', async () => {
  const minify = (input, _map, options) => ({
    code: `/* ${JSON.stringify(options)} */${Object.values(input)[0]}`,
  });
  const optimization = {
    minimize: true,
    minimizer: [new TerserPlugin({ minify, parallel: false })],
  };
  const build = await new Site(files).build(PATCHES, { optimization });
  expect(build.log).toContain('This minimizer picks its short names anew');
  expect(build.bundle().text).not.toContain('mangle');
});

test("the options of webpack's own minimizer still put a frozen bundle out of date", async () => {
  const site = new Site(files, { config: MINIMIZE });
  await site.build(PATCHES);
  await frozenBuild(site, PATCHES);
  const optimization = { minimize: { javascript: { compress: { drop_console: true } } } };
  expect((await bypass(site, PATCHES, { optimization })).errors).toEqual([
    expect.stringContaining('optimization.minimizeOptions changed'),
  ]);
});
