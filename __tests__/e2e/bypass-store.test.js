const fs = require('node:fs');
const path = require('node:path');
const { useBrowser } = require('../support/browser');
const { sealed } = require('../support/damage');
const { STORE, bypass, filesBelow, freeze, frozenBuild } = require('../support/frozen');
const { Site, toPnpm } = require('../support/site');
const { styledShop } = require('../support/stored-shop');
const { extracting } = require('../support/styles');

const browser = useBrowser();
const ALL = { profile: 'all' };
const INDEX = `${STORE}/index.json`;
const KEPT = ['core-library.json', 'core-library.frozen', '.core-library'];

const newSite = (files = styledShop, settings) =>
  new Site(files, { config: extracting(), ...settings });

function copyKept(from, to) {
  for (const name of KEPT) fs.cpSync(path.join(from, name), to.path(name), { recursive: true });
  return to;
}

let original, frozen;
beforeAll(async () => {
  original = newSite();
  frozen = (await freeze(original, ALL)).build;
});

describe('a store that is committed', () => {
  const crlf = Object.entries(styledShop).map(([file, text]) => [
    file,
    text.replaceAll('\n', '\r\n'),
  ]);

  test.each([
    ['in another folder, with new file times', () => newSite(styledShop, { folder: 'a b/deeper' })],
    ['under pnpm', () => toPnpm(newSite(), { scales: 'charts' })],
    ['with CRLF in the sources', () => newSite(Object.fromEntries(crlf))],
  ])('serves %s', async (_name, make) => {
    const site = copyKept(original.root, make());
    const build = await frozenBuild(site, ALL);
    expect(build.parsed).toEqual([]);
    for (const name of ['core-libraries', 'core-styles']) {
      expect(build.bundle(name)).toEqual(frozen.bundle(name));
    }
    await browser.expectSame({ control: frozen, build }, 'home');
  });

  test('is the same wherever it is made, and names no folder of the machine', async () => {
    const site = newSite(styledShop, { folder: 'elsewhere' });
    await freeze(site, ALL);
    expect(filesBelow(site, STORE)).toEqual(filesBelow(original, STORE));
    expect(site.read(INDEX)).not.toContain(path.basename(path.dirname(site.root)));
  });

  test('is not written by a build that uses it', async () => {
    const times = () => KEPT.concat(INDEX).map((file) => fs.statSync(original.path(file)).mtimeMs);
    const before = times();
    await frozenBuild(original, { ...ALL, onStale: 'rebuild' });
    expect(times()).toEqual(before);
  });

  test.each([
    ['a byte-order mark and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ])('reads the same with %s', async (_name, save) => {
    const site = copyKept(original.root, newSite());
    for (const file of [INDEX, 'core-library.frozen'])
      site.write({ [file]: save(site.read(file)) });
    expect((await frozenBuild(site, ALL)).output).toEqual(frozen.output);
    site.write({ '.core-library': null });
    expect((await bypass(site, ALL)).errors).toEqual([expect.stringContaining('STORE_MISSING')]);
  });
});

describe('a store that cannot be used', () => {
  const bundleIn = (site) =>
    `${STORE}/files/${fs.readdirSync(site.path(`${STORE}/files`)).find((name) => name.includes('core-libraries'))}`;

  const forged = (site, from, to) => ({ [INDEX]: sealed(site.read(INDEX).replace(from, to)) });

  test.each([
    ['are missing from', () => ({ '.core-library': null })],
    ['index.json is missing', () => ({ [INDEX]: null })],
    ['its index is cut short', (site) => ({ [INDEX]: site.read(INDEX).slice(0, 500) })],
    ['its index was edited', (site) => ({ [INDEX]: site.read(INDEX).replace('"pie"', '"radar"') })],
    [
      'its index has a merge conflict',
      (site) => ({ [INDEX]: `<<<<<<< HEAD\n${site.read(INDEX)}` }),
    ],
    ['.js.blob is missing', (site) => ({ [bundleIn(site)]: null })],
    ['.js.blob was changed', (site) => ({ [bundleIn(site)]: 'alert(1)' })],
    ['names a file outside it', (site) => forged(site, '"blob":"', '"blob":"../../')],
    ['outside the output folder', (site) => forged(site, /"name":"(\w+\.svg)/, '"name":"../$1')],
  ])('is an error that names the command: %s', async (cause, damage) => {
    const site = copyKept(original.root, newSite());
    site.write(damage(site));
    for (const onStale of ['error', 'ignore']) {
      const { errors, folder } = await bypass(site, { ...ALL, onStale });
      expect(errors).toEqual([expect.stringContaining(cause)]);
      expect(errors[0]).toMatch(/npx core-library rebuild$/);
      expect(fs.existsSync(folder)).toBe(false);
    }
    expect((await frozenBuild(site, { ...ALL, onStale: 'rebuild' })).output).toEqual(frozen.output);
    expect(filesBelow(site, STORE)).toEqual(filesBelow(original, STORE));
  });

  test("is left alone if it is a later release's", async () => {
    const site = copyKept(original.root, newSite());
    site.write({ [INDEX]: '{ "version": 99 }' });
    const { errors } = await bypass(site, { ...ALL, onStale: 'rebuild' });
    expect(errors).toEqual([expect.stringContaining('format version 99')]);
    expect(site.read(INDEX)).toBe('{ "version": 99 }');
  });

  test('is reported if it cannot be written', async () => {
    const site = newSite({ ...styledShop, '.core-library': 'a file in the way' });
    await site.build(ALL);
    expect((await bypass(site, ALL)).errors).toEqual([expect.stringContaining('STORE_UNWRITABLE')]);
    expect(site.has('core-library.frozen')).toBe(false);
  });
});

test('files may go outside the output folder where the config sends them there', async () => {
  // Later releases of webpack warn of such names.
  const site = newSite(styledShop, { webpack: require('webpack-5.97') });
  const config = { output: { assetModuleFilename: '../images/[name][ext]' } };
  await freeze(site, ALL, config);
  site.write({ 'dist/images': null });
  await frozenBuild(site, ALL, config);
  expect(site.read('dist/images/i.svg')).toBe('<svg/>');
});

test('a build with errors freezes nothing', async () => {
  const site = newSite();
  await site.build(ALL);
  site.write({ 'pages/plain.js': `import 'absent';` });
  expect((await bypass(site, ALL)).errors).toEqual([expect.stringContaining("'absent'")]);
  expect(site.has('.core-library')).toBe(false);
});

test('a store of format version 1 still serves', async () => {
  // Frozen text is tied to the webpack that made it, and this alias never moves.
  const site = newSite(styledShop, { webpack: require('webpack-5.97') });
  const fixture = path.join(__dirname, '../fixtures/store-v1');
  // The loaders may have been upgraded since.
  const build = await frozenBuild(copyKept(fixture, site), { ...ALL, onStale: 'ignore' });
  expect(build.parsed).toEqual([]);
  const stored = Object.values(filesBelow(site, STORE));
  for (const name of ['core-libraries', 'core-styles'])
    expect(stored).toContain(build.bundle(name).text);
  await browser.expectSame({ control: await site.build(null), build }, 'home');
});
