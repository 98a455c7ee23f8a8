const fs = require('node:fs');
const path = require('node:path');
const webpack = require('webpack');
const { filesBelow } = require('../support/frozen');
const {
  CHANGING,
  RELEASES,
  ReleasedSite,
  applyPatch,
  bytesOf,
  expectPatches,
  noise,
  release,
  sha256,
} = require('../support/releases');
const { Site } = require('../support/site');

const PATCHES = { patches: true };
const INDEX = `${RELEASES}/index.json`;
const storedFiles = (site) => fs.readdirSync(site.path(`${RELEASES}/files`));

async function released() {
  const site = new ReleasedSite();
  const first = await site.release(1);
  return { site: site.write(release(2)), first };
}

test('the store stays bounded as files change, come and go', async () => {
  const site = new Site({});
  const counts = [];
  for (let n = 0; n < 7; n++) {
    site.write({ pages: null }).write({
      'pages/stays.js': `log(${n}, '${noise('a')}');`,
      [`pages/only${n}.js`]: `log(${n});`,
    });
    await site.build({ patches: { keep: 2 } });
    counts.push(storedFiles(site).length);
  }
  // Three releases of one file with two patches, and the three latest of the passing pages.
  expect(counts).toEqual([2, 5, 8, 8, 8, 8, 8]);
  await site.build({ patches: { keep: 1 } });
  expect(storedFiles(site)).toHaveLength(5);
  expect(site.read(`${RELEASES}/.gitignore`)).toBe('*\n');
});

test('a store of format version 1 opens', async () => {
  const site = new Site({ 'pages/home.js': `log(3, '${noise('fixture', 600)}');` });
  fs.cpSync(path.join(__dirname, '../fixtures/releases-v1'), site.path(RELEASES), {
    recursive: true,
  });
  const { releases } = JSON.parse(site.read(INDEX)).files['home.[hash].js'];
  const build = await site.build(PATCHES);
  const [[file, patches]] = Object.entries(build.manifest.patches);
  expect([patches.length, patches.map(({ from }) => from)]).toEqual([
    2,
    releases.map((each) => each.sha256),
  ]);
  for (const patch of patches) {
    const dictionary = fs.readFileSync(site.path(`${RELEASES}/files/${patch.from}.blob`));
    expect(String(await applyPatch(bytesOf(build, patch.file), dictionary))).toBe(build.read(file));
  }
});

test('an index as an editor may save it reads like a clean one', async () => {
  const { site, first } = await released();
  site.write({
    [INDEX]: Buffer.from(`\ufeff${site.read(INDEX).replaceAll('\n', '\r\n\r\n')}`, 'utf16le'),
  });
  await expectPatches(await site.build(PATCHES), [first], CHANGING);
});

test.each([
  ['cut short', (text) => text.slice(0, 300), 'is cut short'],
  ['empty', () => '', 'is cut short'],
  ['null', () => 'null', 'was edited'],
  [
    'leading outside',
    (text) => text.replace(/"sha256": "\w+"/, '"sha256": "../../../pages/home"'),
    'was edited',
  ],
])(
  'an index that is %s gets a warning, is moved aside, and a new one starts',
  async (_what, damage, cause) => {
    const { site } = await released();
    site.write({ [INDEX]: damage(site.read(INDEX)) });
    const damaged = filesBelow(site, RELEASES);
    const second = await site.attempt(PATCHES);
    expect([second.errors, second.manifest.patches]).toEqual([[], {}]);
    expect(second.warnings).toEqual([
      expect.stringMatching(new RegExp(`STORE_DAMAGED.*its index ${cause}.*restore it`)),
    ]);
    expect(filesBelow(site, `${RELEASES}.damaged`)).toEqual(damaged);
    await expectPatches(await site.release(3), [second], CHANGING);
  },
);

test("a later version's store gets a warning, and is left as it is", async () => {
  const { site } = await released();
  site.write({ [INDEX]: site.read(INDEX).replace('"version": 1', '"version": 2') });
  const store = filesBelow(site, RELEASES);
  expect((await site.attempt(PATCHES)).warnings).toEqual([
    expect.stringMatching(/STORE_NEWER.*format version 2.*Upgrade/),
  ]);
  expect(filesBelow(site, RELEASES)).toEqual(store);
});

test.each([
  ['changed', 'other text'],
  ['missing', null],
])('a stored file that is %s costs its own patch and one warning', async (_what, content) => {
  const { site, first } = await released();
  site.write({ [`${RELEASES}/files/${sha256(first.bundle().text)}.blob`]: content });
  const second = await site.attempt(PATCHES);
  expect(second.warnings).toEqual([
    expect.stringContaining(`The copy of "${first.bundle().file}"`),
  ]);
  await expectPatches(second, [first], CHANGING.slice(1));
  await site.build(PATCHES);
});

test('a cached patch that does not decode to its file is made again', async () => {
  const { site, first } = await released();
  await site.build(PATCHES);
  const [a, b, c] = storedFiles(site)
    .filter((name) => name.endsWith('.patch'))
    .map((name) => site.path(`${RELEASES}/files/${name}`));
  fs.copyFileSync(a, b);
  fs.truncateSync(a, 50);
  fs.writeFileSync(
    c,
    fs.readFileSync(c).map((byte, index) => (index === 55 ? byte ^ 1 : byte)),
  );
  const again = await site.build(PATCHES);
  expect(again.details.match(/\(cached\)/g)).toHaveLength(1);
  await expectPatches(again, [first], CHANGING);
});

test('a store that cannot be written gets a warning, and the build stands', async () => {
  const site = new ReleasedSite().write({ ...release(1), '.core-library': 'a file' });
  const build = await site.attempt(PATCHES);
  expect([build.errors, build.warnings]).toEqual([
    [],
    [expect.stringMatching(/STORE_UNWRITABLE\] This release cannot be saved.*storeDir/)],
  ]);
  expect(build.bundle().text).toContain('library 1');
});

test('builds with names of their own keep their own releases, and others get a warning', async () => {
  const { site, first } = await released();
  await site.release('elsewhere', { ...PATCHES, build: 'admin', stateFile: 'admin.json' });
  await expectPatches(await site.release(2), [first], CHANGING);

  const configs = [1, 2].map(() => site.config({ ...PATCHES, mode: 'manual' }));
  const stats = await new Promise((resolve) =>
    webpack(configs, (_error, result) => resolve(result)),
  );
  expect(stats.toString('errors-warnings')).toMatch(
    /SHARED_NAME\] Two configs keep their releases as "main"/,
  );
});
