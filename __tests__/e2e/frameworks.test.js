// Each page gets its tags from the tool's own file, as the framework would write them.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const HtmlWebpackPlugin = require('html-webpack-plugin');
const MiniCssExtractPlugin = require('mini-css-extract-plugin');
const { WebpackAssetsManifest } = require('webpack-assets-manifest');
const BundleTracker = require('webpack-bundle-tracker');
const { WebpackManifestPlugin } = require('webpack-manifest-plugin');
const { SubresourceIntegrityPlugin } = require('webpack-subresource-integrity');
const { adopt, logOfHtml, styledShop } = require('../support/adoption');
const { useBrowser } = require('../support/browser');
const { EncoreSite } = require('../support/encore');
const { STORE, filesBelow } = require('../support/frozen');
const { REQUIRE, command, installedIn } = require('../support/project');
const { shop } = require('../support/shop');
const { Site } = require('../support/site');
const { EXTRACT, extracting, sheet } = require('../support/styles');

const browser = useBrowser();
const PAGES = ['home', 'cart', 'plain'];
const options = { patches: true };

const fileAt = (site, url) => site.path(`public${url.replace(/\?.*/, '')}`);
const json = (site, file) => JSON.parse(site.read(file));

function expectIntact(site, { src, integrity }) {
  const content = fs.readFileSync(fileAt(site, src));
  const actual = integrity.replace(
    /(sha\d+)-\S+/g,
    (_, algorithm) => `${algorithm}-${createHash(algorithm).update(content).digest('base64')}`,
  );
  expect({ src, integrity }).toEqual({ src, integrity: actual });
  expect(integrity).toMatch(/^sha\d+-/);
}

function tagFor({ src, integrity }) {
  const checked = integrity ? `integrity="${integrity}" crossorigin="anonymous"` : '';
  return /\.css($|\?)/.test(src)
    ? `<link rel="stylesheet" href="${src}" ${checked}>`
    : `<script defer src="${src}" ${checked}></script>`;
}

/** `filesOf` gives a page's files as `{ src, integrity }`. Any tool that lists no bundle fails here. */
const pagesFrom =
  (site, filesOf, pages = ['home', 'plain']) =>
  async (build) => {
    const logs = [];
    for (const page of pages) {
      const files = filesOf(page);
      for (const file of files) if ('integrity' in file) expectIntact(site, file);
      logs.push(await logOfHtml(browser, site.path('public'), files.map(tagFor).join('')));
    }
    if (build.log) {
      const listed = filesOf(pages[0]).map(({ src }) => src);
      expect(listed.join()).toContain(build.bundle().file);
      expect(listed.join()).toContain(build.bundle('core-styles').file);
    }
    return logs;
  };

/** The plugin's own files must outlast the tool's cleaning. */
function expectOwnFiles(build) {
  const patches = Object.values(build.manifest.patches).flat();
  expect(patches).not.toEqual([]);
  for (const { file } of patches) expect(build.read(file)).not.toBe('');
}

describe('Symfony Encore', () => {
  const files = {
    ...styledShop,
    'src/admin.css': `@import 'grid/index.css'; ${sheet('admin')}`,
  };
  const COMMON = `.addStyleEntry('admin', './src/admin.css')
    .cleanupOutputBeforeBuild().enableIntegrityHashes()`;
  const entrypointsOf = (site) => (page) => {
    const { entrypoints, integrity } = json(site, 'public/build/entrypoints.json');
    const urls = Object.values(entrypoints[page]).flat();
    return urls.map((src) => ({ src, integrity: integrity[src] }));
  };

  async function adoptIn(site, settings) {
    const see = pagesFrom(site, entrypointsOf(site), ['home', 'plain', 'admin']);
    const { frozen } = await adopt(site, see, { options: settings });
    const manifest = json(site, 'public/build/manifest.json');
    expect(manifest['build/core-libraries.js']).toBe(`/build/${frozen.bundle().file}`);
    expect(Object.values(manifest).filter((url) => !fs.existsSync(fileAt(site, url)))).toEqual([]);
    return frozen;
  }

  test('with split entries, one runtime and versioning', async () => {
    const calls = '.splitEntryChunks().enableSingleRuntimeChunk().enableVersioning()';
    const site = new EncoreSite(files, COMMON + calls);
    const frozen = await adoptIn(site, { ...options, report: true });
    expectOwnFiles(frozen);
    expect(site.has('public/build/core-library.report.html')).toBe(true);
  });

  test('with none of them, and the command builds as encore production does', async () => {
    // copyFiles() adds this entry, and needs file-loader besides.
    const calls = `.disableSingleRuntimeChunk().addEntry('_tmp_copy', './src/late.js')`;
    const site = new EncoreSite(files, COMMON + calls);
    expect((await adoptIn(site, {})).log).toContain('_tmp_copy (not loaded by a page)');

    const store = filesBelow(site, STORE);
    site.install({ mode: 'bypass' }).write({ [STORE]: null, 'public/build/manifest.json': '{}' });
    expect(command(site, 'rebuild')).toMatchObject({ status: 0 });
    expect(site.read('public/build/manifest.json')).toBe('{}');
    const blobs = (all) => Object.entries(all).filter(([name]) => /core-.*\.blob$/.test(name));
    expect(blobs(filesBelow(site, STORE))).toEqual(blobs(store));
  });
});

test('Django: webpack-bundle-tracker with integrity', async () => {
  const site = new Site(styledShop);
  const config = {
    ...extracting({
      filename: '[name]-[contenthash].css',
      plugins: () => [new BundleTracker({ path: site.root, integrity: true })],
    }),
    output: {
      path: site.path('public/static'),
      publicPath: 'auto',
      filename: '[name]-[contenthash].js',
      clean: true,
    },
  };
  const filesOf = (page) => {
    const { status, chunks, assets } = json(site, 'webpack-stats.json');
    expect(status).toBe('done');
    for (const { name, integrity } of Object.values(assets))
      expectIntact(site, { src: `/static/${name}`, integrity });
    return chunks[page].map((name) => ({ src: `/static/${name}`, ...assets[name] }));
  };
  expectOwnFiles((await adopt(site, pagesFrom(site, filesOf), { options, config })).frozen);
});

test("Rails: webpack-assets-manifest with Shakapacker's settings", async () => {
  const site = new Site(styledShop);
  const config = {
    bail: true,
    devtool: 'source-map',
    output: {
      path: site.path('public/packs'),
      publicPath: '/packs/',
      filename: 'js/[name]-[contenthash].js',
      chunkFilename: 'js/[name]-[contenthash].chunk.js',
      crossOriginLoading: 'anonymous',
    },
    optimization: { splitChunks: { chunks: 'all' }, runtimeChunk: 'single' },
    module: { rules: [{ test: /\.css$/, use: EXTRACT }] },
    plugins: () => [
      new WebpackAssetsManifest({
        merge: true,
        entrypoints: true,
        entrypointsUseAssets: true,
        writeToDisk: true,
        output: site.path('public/packs/manifest.json'),
        publicPath: '/packs/',
        integrity: true,
        integrityHashes: ['sha384'],
      }),
      new MiniCssExtractPlugin({
        filename: 'css/[name]-[contenthash:8].css',
        chunkFilename: 'css/[id]-[contenthash:8].css',
      }),
      new SubresourceIntegrityPlugin({ hashFuncNames: ['sha384'] }),
    ],
  };
  const filesOf = (page) => {
    const { entrypoints, ...assets } = json(site, 'public/packs/manifest.json');
    // The plugin's manifest and patches come after the hashing, and no tag links them.
    for (const asset of Object.values(assets)) {
      if (!/(\.manifest\.json|\.dcz)$/.test(asset.src)) expectIntact(site, asset);
    }
    return Object.values(entrypoints[page].assets).flat();
  };
  expectOwnFiles((await adopt(site, pagesFrom(site, filesOf), { options, config })).frozen);
});

test('html-webpack-plugin with webpack-subresource-integrity', async () => {
  const site = new Site(styledShop);
  const htmlFor = (page) =>
    new HtmlWebpackPlugin({ chunks: [page], filename: `${page}.html`, minify: false });
  const config = {
    ...extracting({ plugins: () => [...PAGES.map(htmlFor), new SubresourceIntegrityPlugin()] }),
    output: { path: site.path('public'), clean: true, crossOriginLoading: 'anonymous' },
  };
  const filesOf = (page) => {
    const tags = site.read(`public/${page}.html`).match(/<(script|link) [^>]*>/g);
    return tags.map((tag) => ({
      src: /(?:src|href)="(.*?)"/.exec(tag)[1],
      integrity: /integrity="(.*?)"/.exec(tag)?.[1],
    }));
  };
  expectOwnFiles((await adopt(site, pagesFrom(site, filesOf), { options, config })).frozen);
});

test('webpack-manifest-plugin', async () => {
  const site = new Site(styledShop);
  const generate = (_seed, files, entrypoints) => ({
    files: Object.fromEntries(files.map(({ name, path }) => [name, path])),
    entrypoints,
  });
  const config = {
    ...extracting({ plugins: () => [new WebpackManifestPlugin({ generate })] }),
    output: { path: site.path('public'), clean: true },
  };
  const filesOf = (page) => {
    const { files, entrypoints } = json(site, 'public/manifest.json');
    expect(Object.values(files).filter((url) => !fs.existsSync(fileAt(site, url)))).toEqual([]);
    return entrypoints[page].map((file) => ({ src: `/${file}` }));
  };
  expectOwnFiles((await adopt(site, pagesFrom(site, filesOf), { options, config })).frozen);
});

test("a command leaves the tools' files alone, and what the config prints out of its own output", () => {
  const from = (name) => `require(${JSON.stringify(require.resolve(name))})`;
  const lists = { 'webpack-stats.json': '{}', 'dist/manifest.json': '{}' };
  const site = installedIn({
    ...shop,
    ...lists,
    'webpack.config.js': `${REQUIRE} console.log('NOISE');
      module.exports = { mode: 'none', entry: './pages/home.js', plugins: [
        new (${from('webpack-bundle-tracker')})({ path: __dirname }),
        new (${from('webpack-manifest-plugin')}).WebpackManifestPlugin({ writeToFileEmit: true }),
        new CoreLibraryPlugin({ profile: 'all' }),
      ] };`,
  });
  const { stdout, stderr } = command(site, 'report --json');
  expect(JSON.stringify(JSON.parse(stdout))).toContain('core-libraries');
  expect(stderr).toContain('NOISE');
  expect(Object.keys(lists).map((file) => site.read(file))).toEqual(Object.values(lists));
});
