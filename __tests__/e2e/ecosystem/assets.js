const fs = require('node:fs');
const path = require('node:path');
const { gunzipSync } = require('node:zlib');
const { BODY, PAGES, byType, htmlPlugins, onDisk, textOf } = require('./site');

const BOTH = ['js', 'css'];
const CODE = /\.(js|css)$/;

const compressing = (options) =>
  new (require('compression-webpack-plugin'))({ test: CODE, ...options });
const unzipped = (build, file) =>
  String(gunzipSync(fs.readFileSync(path.join(build.folder, file))));

/** Every file is compressed and deleted, and the server answers for `x.js` with `x.js.gz`. */
const onlyCompressed = (others = () => []) => ({
  config: () => ({
    plugins: [...others(), compressing({ minRatio: Infinity, deleteOriginalAssets: true })],
  }),
  deploy(build) {
    for (const file of onDisk(build, /\.gz$/))
      fs.writeFileSync(path.join(build.folder, file.slice(0, -3)), unzipped(build, file));
  },
  bundles: BOTH,
  proof({ build }) {
    expect(build.files.filter((file) => CODE.test(file))).toEqual([]);
    expect(build.files.join()).toMatch(/home\.\w+\.js\.gz/);
  },
});

const purging = (options) => ({
  files: { 'templates/page.html': BODY },
  config({ site }) {
    const { PurgeCSSPlugin } = require('purgecss-webpack-plugin');
    return {
      plugins: [new PurgeCSSPlugin({ paths: [site.path('templates/page.html')], ...options })],
    };
  },
  proof({ build }) {
    expect(textOf(build, /\.css$/)).toContain('.side');
    expect(textOf(build, /\.css$/).includes('.unused')).toBe(false);
  },
});

const mirroring = () => ({
  plugins: [new (require('rtlcss-webpack-plugin'))({ filename: '[name].rtl.css' })],
});
const isMirrored = (url) => url.endsWith('.rtl.css');

module.exports = [
  {
    packages: ['copy-webpack-plugin'],
    setup: "a package's files, copied as they are",
    config: () => ({
      plugins: [
        new (require('copy-webpack-plugin'))({
          patterns: [{ from: 'node_modules/kit/index.css', to: 'vendor/kit.css' }],
        }),
      ],
    }),
    bundles: BOTH,
    proof: ({ build }) => expect(build.read('vendor/kit.css')).toContain('.unused'),
  },
  {
    packages: ['clean-webpack-plugin'],
    setup: 'defaults',
    config({ folder }) {
      fs.mkdirSync(folder, { recursive: true });
      fs.writeFileSync(path.join(folder, 'stale.js'), '');
      const { CleanWebpackPlugin } = require('clean-webpack-plugin');
      // The site is outside the folder that the tests run in.
      const outside = { dangerouslyAllowCleanPatternsOutsideProject: true, dry: false };
      return { plugins: [new CleanWebpackPlugin(outside)] };
    },
    bundles: BOTH,
    proof: ({ build }) => expect(onDisk(build, /^stale/)).toEqual([]),
  },
  {
    packages: ['filemanager-webpack-plugin'],
    setup: 'copying the output at the end',
    config({ folder }) {
      const onEnd = { copy: [{ source: folder, destination: `${folder}-public` }] };
      return { plugins: [new (require('filemanager-webpack-plugin'))({ events: { onEnd } })] };
    },
    deploy: (build) => void (build.folder += '-public'),
    bundles: BOTH,
    proof: ({ build }) => expect(onDisk(build, /./)).toEqual(expect.arrayContaining(build.files)),
  },
  {
    packages: ['compression-webpack-plugin'],
    setup: 'copies beside the files',
    config: () => ({ plugins: [compressing({ minRatio: Infinity })] }),
    bundles: BOTH,
    proof({ build }) {
      for (const file of onDisk(build, CODE))
        expect(unzipped(build, `${file}.gz`)).toBe(build.read(file));
    },
  },
  {
    packages: ['compression-webpack-plugin'],
    setup: '`deleteOriginalAssets`, with html-webpack-plugin',
    ...onlyCompressed(htmlPlugins),
  },
  {
    packages: ['compression-webpack-plugin'],
    setup: '`deleteOriginalAssets`, with the manifest',
    ...onlyCompressed(),
    // webpack's entrypoints lose a file that is deleted, so such a site finds its files by name.
    tags: (build, page) =>
      build.hasPlugin ? build.urls([page]) : byType(onDisk(build, new RegExp(`^${page}\\.`))),
  },
  {
    packages: ['webpack-remove-empty-scripts'],
    setup: 'an entry of styles alone, on every page',
    files: { 'src/layout.css': '.subject { color: green }' },
    config: ({ site }) => ({
      entry: { layout: ['kit/index.css', './src/layout.css'], ...site.pageEntries() },
      plugins: [new (require('webpack-remove-empty-scripts'))()],
    }),
    tags: (build, page) => build.urls(['layout', page]),
    bundles: BOTH,
    proof: ({ build }) =>
      expect(onDisk(build, /^layout\./)).toEqual([expect.stringMatching(/\.css$/)]),
  },
  {
    packages: ['purgecss-webpack-plugin'],
    setup: 'defaults',
    ...purging(),
    bundles: BOTH,
  },
  {
    packages: ['purgecss-webpack-plugin'],
    setup: '`fontFace`, `keyframes` and `variables`',
    ...purging({ fontFace: true, keyframes: true, variables: true }),
    bundles: ['js'],
    because: 'it drops the fonts, keyframes and variables that a file does not use itself',
  },
  {
    packages: ['purgecss-webpack-plugin'],
    setup: "`only`, with the entries' names",
    ...purging({ only: PAGES }),
    bundles: ['js'],
    because: 'a bundle would not be purged',
  },
  {
    packages: ['rtlcss-webpack-plugin'],
    setup: 'a left-to-right page, with the manifest',
    config: mirroring,
    // webpack lists both forms for an entry, so such a site picks one by name.
    tags(build, page) {
      const { js, css } = build.urls([page]);
      return { js, css: build.hasPlugin ? css : css.filter((url) => !isMirrored(url)) };
    },
    bundles: ['js'],
    because: "a page that links a copy by its name would lack the bundle's copy",
    async proof({ build, style }) {
      expect(textOf(build, /\.rtl\.css$/)).toContain('float: right');
      expect(await style('.side', 'float')).toBe('left');
    },
  },
  {
    packages: ['rtlcss-webpack-plugin'],
    setup: "a right-to-left page, with the entrypoint's copies",
    config: mirroring,
    tags(build, page) {
      const { js, css } = byType(build.entrypoints[page].files);
      return { js, css: css.filter(isMirrored) };
    },
    bundles: ['js'],
    because: "a page that links a copy by its name would lack the bundle's copy",
    proof: async ({ style }) => expect(await style('.side', 'float')).toBe('right'),
  },
];
