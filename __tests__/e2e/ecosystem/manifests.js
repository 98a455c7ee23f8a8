const { byType, jsonOf, onDisk } = require('./site');

const BOTH = ['js', 'css'];

/** The page's tags come from the plugin's file, so a page that has its styles shows it complete. */
const listedBy = (tags) => ({
  tags,
  bundles: BOTH,
  proof: async ({ style }) => expect(await style('.side', 'float')).toBe('left'),
});
const namesOf = (assets) => assets.map(({ name }) => name);

module.exports = [
  {
    packages: ['webpack-manifest-plugin'],
    setup: '`generate`, with the entrypoints',
    config() {
      const { WebpackManifestPlugin } = require('webpack-manifest-plugin');
      const generate = (seed, files, entrypoints) => ({ entrypoints });
      return { plugins: [new WebpackManifestPlugin({ generate })] };
    },
    ...listedBy((build, page) => byType(jsonOf(build, 'manifest.json').entrypoints[page])),
  },
  {
    packages: ['webpack-assets-manifest'],
    setup: '`entrypoints`',
    config() {
      const { WebpackAssetsManifest } = require('webpack-assets-manifest');
      return { plugins: [new WebpackAssetsManifest({ entrypoints: true, publicPath: true })] };
    },
    ...listedBy((build, page) => jsonOf(build, 'assets-manifest.json').entrypoints[page].assets),
  },
  {
    packages: ['assets-webpack-plugin'],
    setup: '`entrypoints`',
    config: () => ({
      plugins: [
        new (require('assets-webpack-plugin'))({ entrypoints: true, useCompilerPath: true }),
      ],
    }),
    ...listedBy((build, page) => {
      const { js, css } = jsonOf(build, 'webpack-assets.json')[page];
      return { js: [js].flat(), css: [css].flat() };
    }),
  },
  {
    packages: ['webpack-bundle-tracker'],
    setup: 'defaults',
    config: ({ folder }) => ({
      plugins: [new (require('webpack-bundle-tracker'))({ path: folder })],
    }),
    ...listedBy((build, page) => {
      const { chunks, assets } = jsonOf(build, 'webpack-stats.json');
      return byType(
        chunks[page].map((file) => assets[file].publicPath),
        '',
      );
    }),
  },
  {
    packages: ['webpack-stats-plugin'],
    setup: "`fields: ['entrypoints']`",
    config: () => ({
      plugins: [
        new (require('webpack-stats-plugin').StatsWriterPlugin)({ fields: ['entrypoints'] }),
      ],
    }),
    ...listedBy((build, page) =>
      byType(namesOf(jsonOf(build, 'stats.json').entrypoints[page].assets)),
    ),
  },
  {
    packages: ['@loadable/webpack-plugin'],
    setup: 'defaults, with `async` tags',
    config: () => ({ plugins: [new (require('@loadable/webpack-plugin'))()] }),
    ...listedBy((build, page) => ({
      ...byType(namesOf(jsonOf(build, 'loadable-stats.json').namedChunkGroups[page].assets)),
      attribute: 'async',
    })),
  },
  {
    packages: ['webpack-bundle-analyzer'],
    setup: "`analyzerMode: 'json'`",
    config() {
      const { BundleAnalyzerPlugin } = require('webpack-bundle-analyzer');
      return { plugins: [new BundleAnalyzerPlugin({ analyzerMode: 'json', logLevel: 'silent' })] };
    },
    bundles: BOTH,
    proof({ build }) {
      const report = jsonOf(build, 'report.json');
      expect(report.map(({ label }) => label).sort()).toEqual(onDisk(build, /\.js$/));
      expect(JSON.stringify(report)).toContain('node_modules/lib');
    },
  },
  {
    packages: ['license-webpack-plugin'],
    setup: 'a file for each chunk, with `addBanner`',
    config: () => ({
      plugins: [new (require('license-webpack-plugin').LicenseWebpackPlugin)({ addBanner: true })],
    }),
    bundles: BOTH,
    proof({ build, page }) {
      const { js, css } = build.urls([page]);
      const terms = [...js, ...css]
        .flatMap((url) =>
          onDisk(build, new RegExp(`^${url.slice(1).split('.')[0]}\\.licenses\\.txt$`)),
        )
        .map((file) => build.read(file));
      expect(terms.join()).toContain('Terms of lib');
      expect(terms.join()).toContain('Terms of kit');
    },
  },
];
