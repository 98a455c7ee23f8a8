const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { brotliCompressSync } = require('node:zlib');
const webpack = require('webpack');
const { withThreads } = require('../support/cores');
const { filesBelow, frozenBuild } = require('../support/frozen');
const {
  CHANGING,
  LIBRARY,
  RELEASES,
  ReleasedSite,
  applyPatch,
  bytesOf,
  expectPatches,
  extracting,
  fileLike,
  noise,
  release,
} = require('../support/releases');
const { Site, WEBPACKS } = require('../support/site');
const { useWatch } = require('../support/watch');

const PATCHES = { patches: true };
const watch = useWatch();
const at = (stage, step) => (compiler) =>
  compiler.hooks.thisCompilation.tap('test', (compilation) =>
    compilation.hooks.processAssets.tap({ name: 'test', stage }, () => step(compilation)),
  );
const withPlugin = (plugin) => ({ plugins: () => [...extracting().plugins(), plugin] });

describe.each(WEBPACKS)('on %s', (name) => {
  test('each changed script and stylesheet gets a patch from its last three releases', async () => {
    const site = new ReleasedSite({ webpack: require(name) });
    const builds = [await site.release(1)];
    expect(builds[0].manifest.patches).toEqual({});
    expect(builds[0].log).toContain(
      `No patches: no earlier release is in ${path.normalize(RELEASES)}. Keep that folder`,
    );
    for (let n = 2; n <= 5; n++) {
      builds.unshift(await withThreads(() => site.release(n)));
      await expectPatches(builds[0], builds.slice(1, 4), CHANGING);
    }
    expect(builds[0].log).toMatch(
      /^12 patches for 4 files\. A visitor one release behind gets \d+ B in place of [\d.]+ kB gzip$/m,
    );
  });
});

test('without the option there is no trace of patches', async () => {
  const site = new ReleasedSite();
  await site.release(1, {});
  const build = await site.release(2, { patches: false });
  expect(Object.keys(build.manifest)).toEqual(['version', 'publicPath', 'bundles', 'entries']);
  expect([site.has('.core-library'), build.log]).toEqual([
    false,
    expect.not.stringMatching(/patch/i),
  ]);
});

test('building a release again gives the same files from the cache, and loses no history', async () => {
  const site = new ReleasedSite();
  const options = { patches: { keep: 1 } };
  await site.release(1, options);
  expect((await site.release(1, options)).log).toContain(
    'No patches: the earlier releases have the same',
  );
  const second = await site.release(2, options);
  const store = filesBelow(site, RELEASES);
  expect(second.details).not.toContain('(cached)');
  for (let n = 0; n < 2; n++) {
    const again = await site.release(2, options);
    expect(again.output).toEqual(second.output);
    expect(again.details.match(/\(cached\)/g)).toHaveLength(4);
    expect(filesBelow(site, RELEASES)).toEqual(store);
  }
});

test('a file keeps its patches while others change, and a rollback gets its own', async () => {
  const site = new ReleasedSite();
  const options = { patches: { keep: 1 } };
  const first = await site.release(1, options);
  let last = await site.release(2, options);
  const { patches } = last.manifest;
  for (const n of [1, 2, 3]) {
    last = await site.write({ [`pages/new${n}.js`]: `log(${n});` }).build(options);
    expect(last.manifest.patches).toMatchObject(patches);
  }
  const rolledBack = await site.release(1, options);
  expect(rolledBack.bundle()).toEqual(first.bundle());
  await expectPatches(rolledBack, [last], CHANGING);
});

test('a patch that does not beat ordinary compression is skipped', async () => {
  const pages = (n) => ({
    'pages/tiny.js': `log(${n});`,
    'pages/rewritten.js': `log('${noise(`other ${n}`)}');`,
    'pages/edited.js': `log(${n}, '${noise('same')}');`,
  });
  const site = new Site(pages(1), { config: { optimization: { minimize: true } } });
  const first = await site.build(PATCHES);
  const second = await site.write(pages(2)).build(PATCHES);
  await expectPatches(second, [first], [/edited/]);
  const file = fileLike(second, /edited/);
  expect(bytesOf(second, second.manifest.patches[file][0].file).length).toBeLessThan(
    brotliCompressSync(bytesOf(second, file)).length,
  );
  expect(second.details).toMatch(/to tiny\.\w+\.js: no gain over ordinary compression$/m);
  expect((await site.build(PATCHES)).details).toMatch(/rewritten.*no gain .* \(cached\)/);
});

test.each([
  ['[name].[chunkhash].js', '[name].[chunkhash].css'],
  ['[name].js?v=[contenthash]', '[name].css?v=[contenthash]'],
  ['js/[contenthash:4]/[name]-[fullhash:6].js', 'css/[name].[contenthash].css'],
])('names such as %s have patches', async (filename, css) => {
  const site = new ReleasedSite({ config: { ...extracting(css), output: { filename } } });
  const first = await site.release(1);
  const second = await site.release(2);
  // With the full hash, a file that did not change has a new name too.
  await expectPatches(
    second,
    [first],
    [...CHANGING, ...(filename.includes('full') ? [/other/] : [])],
  );

  const names = (build) => build.files.filter((file) => file.endsWith('.dcz'));
  const third = await site.release(3);
  expect(names(third).filter((name) => names(second).includes(name))).toEqual([]);
});

test.each([
  ['[name].js', /No patches for .*home\.js.*: the name has no hash; put \[contenthash\] in it/],
  ['[contenthash].js', /No patches for .*: the names differ only in their hashes; put \[name\]/],
  [
    `${'x'.repeat(210)}[name].[contenthash].js`,
    /No patches for .*: the name of a patch would be too long/,
  ],
])('the log says why names such as %.20s have none', async (filename, line) => {
  const site = new ReleasedSite({ config: { ...extracting('[name].css'), output: { filename } } });
  await site.release(1);
  const build = await site.release(2);
  expect([build.manifest.patches, build.log]).toEqual([{}, expect.stringMatching(line)]);
});

/** Builds a site that has one more file, made by `contentOf`, and returns both releases. */
async function twoReleasesOf(contentOf) {
  const site = new Site({ 'pages/a.js': '' });
  const build = (n) => {
    const info = { contenthash: `0000000${n}`, minimized: true };
    const emit = (compilation) =>
      compilation.emitAsset(
        `data.${info.contenthash}.js`,
        new webpack.sources.RawSource(contentOf(n)),
        info,
      );
    return site.build(PATCHES, {
      plugins: [at(webpack.Compilation.PROCESS_ASSETS_STAGE_OPTIMIZE_TRANSFER, emit)],
    });
  };
  return [await build(1), await build(2)];
}

test("a file larger than the window keeps to the RFC's limit", async () => {
  const [first, second] = await twoReleasesOf(
    (n) => `${noise('start')}${n}${noise('rest').repeat(2300)}`,
  );
  await expectPatches(second, [first], [/data/]);
  const frame = bytesOf(second, second.manifest.patches['data.00000002.js'][0].file).subarray(40);
  expect(bytesOf(second, 'data.00000002.js').length).toBeGreaterThan(2 ** 23);
  // RFC 8878, 3.1.1.1: not a single segment, and a window of 2^(10 + 13) bytes.
  expect([frame[4] & 0x20, frame[5]]).toEqual([0, 13 << 3]);
});

test('a file over the limit is passed over', async () => {
  const [, second] = await twoReleasesOf((n) => Buffer.alloc(32e6 + 1, n));
  expect(second.log).toContain('No patches for data.00000002.js: over the limit of 32 MB');
});

test('a change that a later plugin makes to a file is not undone by a patch', async () => {
  const stamp = (compilation) => {
    const [file] = Object.keys(compilation.assets).filter((name) => LIBRARY.test(name));
    compilation.updateAsset(file, (source) => new webpack.sources.ConcatSource(source, '// late'));
  };
  const site = new ReleasedSite({ config: withPlugin(at(Infinity, stamp)) });
  const first = await site.release(1);
  const second = await site.write(release(2)).attempt(PATCHES);
  expect(second.warnings).toEqual([
    expect.stringMatching(/NO_PATCH\] Another plugin changed "core-libraries/),
  ]);
  await expectPatches(second, [first], CHANGING.slice(1));
});

test('a failed build, a development build and a watched build are no releases', async () => {
  const site = new ReleasedSite();
  await site.release(1);
  const store = filesBelow(site, '.core-library');
  const development = await site.release(2, PATCHES, { mode: 'development' });
  const watched = await watch(site, PATCHES)();
  expect([development.manifest.patches, watched.manifest.patches]).toEqual([undefined, undefined]);
  site.write({ 'pages/broken.js': `import 'missing';` });
  expect(
    (await site.attempt(PATCHES, { optimization: { emitOnErrors: true } })).errors,
  ).toHaveLength(1);
  expect(filesBelow(site, '.core-library')).toEqual(store);
});

test('frozen bundles have patches, and turning patches on does not put them out of date', async () => {
  const site = new ReleasedSite({ config: { optimization: { minimize: true } } });
  await site.release(1, {});
  await frozenBuild(site);
  const first = await frozenBuild(site, PATCHES);
  expect(first.parsed).toEqual([]);
  site.write(release(2));
  const second = await frozenBuild(site, { ...PATCHES, onStale: 'rebuild' });
  await expectPatches(second, [first], CHANGING);
  expect((await frozenBuild(site, PATCHES)).output).toEqual(second.output);
});

test("it reports progress, and webpack's stats list patches under their file", async () => {
  const site = new ReleasedSite();
  await site.release(1);
  const messages = [];
  let assets;
  const plugins = [
    new webpack.ProgressPlugin((_share, ...words) => messages.push(words.join(' '))),
    (compiler) =>
      compiler.hooks.done.tap(
        'test',
        (stats) => ({ assets } = stats.toJson({ relatedAssets: true })),
      ),
  ];
  const build = await site.release(2, PATCHES, {
    plugins: () => [...extracting().plugins(), ...plugins],
  });
  const { file } = build.bundle();
  expect(messages).toContainEqual(expect.stringContaining(`CoreLibraryPlugin patches ${file}`));
  expect(assets.find(({ name }) => name === file).related).toMatchObject([
    { name: build.manifest.patches[file][0].file, info: { immutable: true } },
  ]);
});

describe('patches.from', () => {
  const FROM = { patches: { from: 'public', keep: 2 } };
  const withoutStore = (site) => site.write({ '.core-library': null });

  test.each([
    ['[name].[contenthash:8].js', 2],
    ['js/[contenthash]/[name].js', 2],
    ['[name].js?[contenthash]', 1],
  ])('takes earlier releases of %s from deployed files', async (filename, kept) => {
    const site = new ReleasedSite({
      config: { ...extracting(filename.replace(/js(?!\/)/, 'css')), output: { filename } },
    });
    const builds = [];
    for (const n of [1, 2, 3]) {
      builds.unshift(await withoutStore(site).release(n, FROM));
      site.deploy(builds[0]);
    }
    const build = await withoutStore(site).release(4, FROM);
    await expectPatches(build, builds.slice(0, kept), CHANGING);

    // The store has them now, and the deployed copy of this release is none to patch from.
    site.deploy(build, { clean: true });
    expect((await site.build(FROM)).output).toEqual(build.output);
  });

  test("goes by the folder's manifest, whatever the dates, and before the store", async () => {
    const site = new ReleasedSite();
    const options = { patches: { from: 'public', keep: 1 } };
    const [old, live] = [await site.release(1), await site.release(2)];
    withoutStore(site);
    site.deploy(old);
    site.deploy(live);
    for (const file of live.files) fs.utimesSync(path.join(site.served, file), 1, 1);
    await site.release('never deployed', options);
    await expectPatches(await site.release(3, options), [live], CHANGING);
  });

  test('may be the output folder, even with output.clean', async () => {
    const site = new ReleasedSite();
    const config = { output: { path: site.served, clean: true } };
    const first = await site.release(1, FROM, config);
    const dictionary = Buffer.from(first.bundle().text);
    const second = await withoutStore(site).release(2, FROM, config);
    const { file, text } = second.bundle();
    expect(
      String(await applyPatch(bytesOf(second, second.manifest.patches[file][0].file), dictionary)),
    ).toBe(text);
  });

  test('a missing or wrong folder gets a log line, and a file in its place a warning', async () => {
    const site = new ReleasedSite();
    const build = await site.release(1, { patches: { from: 'nowhere' } });
    expect(build.log).toContain('patches.from: nowhere does not exist');
    expect((await site.build({ patches: { from: 'dist' } })).log).toContain(
      "dist has none of this build's files",
    );
    const { warnings } = await site.attempt({ patches: { from: 'pages/home.js' } });
    expect(warnings).toEqual([
      expect.stringMatching(/"patches.from" cannot be read.*ENOTDIR.*names a folder/),
    ]);
  });
});

test("Node's zstd is used only where it takes a dictionary", () => {
  // What `zlib` has in Node 22.17: zstd, which ignores a dictionary.
  const script = `
    const zlib = require('node:zlib');
    Object.assign(zlib, { zstdCompressSync: (input) => input, zstdDecompressSync: (input) => input });
    require(${JSON.stringify(require.resolve('../../dist/features/patches/zstd'))}).loadZstd().then((zstd) => {
      const content = require('node:crypto').randomBytes(5000);
      console.log(zstd.compress(content, content).length < 50);
    });`;
  expect(String(execFileSync(process.execPath, ['-e', script]))).toBe('true\n');
});
