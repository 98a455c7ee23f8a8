const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const zstd = require('@bokuweb/zstd-wasm');
const MiniCssExtractPlugin = require('mini-css-extract-plugin');
const { Site, npmPackage } = require('./site');

const RELEASES = '.core-library/releases/main-production';
const sha256 = (content, encoding = 'hex') => createHash('sha256').update(content).digest(encoding);

/** Text that does not compress much, as a library does not. */
const noise = (seed, length = 4000) =>
  createHash('shake256', { outputLength: length / 2 })
    .update(seed)
    .digest('hex');

/** The files that differ in release `n`: the library, a page, its lazy part and a stylesheet. */
const release = (n) => ({
  ...npmPackage('big', {
    'index.js': `exports.version = 'library ${n} é'; window.data = '${noise('library')}';`,
  }),
  'src/lazy.js': `log('lazy ${n}'); window.noise = '${noise('lazy')}';`,
  'src/look.css': `body { order: ${n}; --noise: '${noise('css')}'; }`,
  'pages/home.js': `
    import '../src/look.css';
    window.noise = '${noise('home')}';
    log('home ${n}', require('big').version, getComputedStyle(document.body).order);
    wait(import(/* webpackChunkName: 'lazy' */ '../src/lazy.js'));`,
});

const extracting = (filename = '[name].[contenthash:8].css') => ({
  module: { rules: [{ test: /\.css$/, use: [MiniCssExtractPlugin.loader, 'css-loader'] }] },
  plugins: () => [new MiniCssExtractPlugin({ filename })],
});

/** A site that is built release by release, and deployed to its folder `public`. */
class ReleasedSite extends Site {
  constructor({ config = {}, webpack } = {}) {
    const other = `log('other', require('big').version);`;
    super({ 'pages/other.js': other }, { webpack, config: { ...extracting(), ...config } });
    this.served = this.path('public');
    fs.mkdirSync(this.served);
  }

  release(n, options = { patches: true }, config = {}) {
    return this.write(release(n)).build(options, config);
  }

  /** Copies a build over what is served. `clean` removes the earlier files. */
  deploy({ folder }, { clean = false } = {}) {
    if (clean) fs.rmSync(this.served, { recursive: true });
    fs.cpSync(folder, this.served, { recursive: true });
  }
}

const bytesOf = (build, file) => fs.readFileSync(path.join(build.folder, file.replace(/\?.*/, '')));
const fileLike = (build, pattern) =>
  Object.keys(build.manifest.hashed).find((f) => pattern.test(f));
const offering = (content) => ({
  'accept-encoding': 'gzip, br, dcb, dcz',
  'available-dictionary': `:${sha256(content, 'base64')}:`,
});

let ready;

/** Decodes a patch as RFC 9842 describes it. */
async function applyPatch(patch, dictionary) {
  await (ready ??= zstd.init());
  expect(patch.toString('hex', 0, 40)).toBe(`5e2a4d1820000000${sha256(dictionary)}`);
  return Buffer.from(zstd.decompressUsingDict(zstd.createDCtx(), patch.subarray(40), dictionary));
}

/** Checks that each of the files has a patch from each earlier build, in that order, and no other. */
async function expectPatches(build, earlier, patterns) {
  const { patches } = build.manifest;
  expect(Object.keys(patches).sort()).toEqual(patterns.map((p) => fileLike(build, p)).sort());
  for (const pattern of patterns) {
    const file = fileLike(build, pattern);
    const dictionaries = earlier.map((each) =>
      bytesOf(
        each,
        each.files.find((f) => pattern.test(f)),
      ),
    );
    expect(patches[file].map(({ from }) => from)).toEqual(dictionaries.map((each) => sha256(each)));
    for (const [index, patch] of patches[file].entries()) {
      const patched = await applyPatch(bytesOf(build, patch.file), dictionaries[index]);
      expect(patched.equals(bytesOf(build, file))).toBe(true);
    }
  }
  const listed = Object.values(patches).flatMap((each) => each.map(({ file }) => file));
  expect(build.files.filter((file) => file.endsWith('.dcz'))).toEqual(listed.sort());
}

const LIBRARY = /core-libraries[^/]*\.js(\?.*)?$/;
/** The files that each release changes. */
const CHANGING = [
  LIBRARY,
  /home[^/]*\.js(\?.*)?$/,
  /home[^/]*\.css(\?.*)?$/,
  /lazy[^/]*\.js(\?.*)?$/,
];

module.exports = {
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
  offering,
  release,
  sha256,
};
