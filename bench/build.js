// One production build of the site in the current folder. Its settings come as a JSON argument.
const fs = require('node:fs');
const path = require('node:path');
const webpack = require('webpack');

const { peer, runtimeChunk = false, reversed = false } = JSON.parse(process.argv[2]);

const files = fs.readdirSync('src/pages');
if (reversed) files.reverse();

/** A hand-written group with exactly the modules that the plugin put in its library bundle. */
function vendorsGroup() {
  const { builds } = JSON.parse(fs.readFileSync('learned.json', 'utf8'));
  const keys = new Set(builds.main.bundles['core-libraries'].modules);
  const keyOf = (module) =>
    module
      .identifier()
      .replaceAll('\\', '/')
      .replace(/^.*\/node_modules\//, '');
  return {
    name: 'vendors',
    chunks: 'all',
    enforce: true,
    test: (module) => keys.has(keyOf(module).replace(/\|[0-9a-f]+$/, '')),
  };
}

const peers = {
  plugin() {
    const { CoreLibraryPlugin } = require('core-library-webpack-plugin');
    return { plugins: [new CoreLibraryPlugin()] };
  },
  vendors: () => ({ splitChunks: { cacheGroups: { vendors: vendorsGroup() } } }),
};
const { plugins, splitChunks } = peers[peer]();

webpack(
  {
    mode: 'production',
    entry: Object.fromEntries(files.map((file) => [path.parse(file).name, `./src/pages/${file}`])),
    output: { filename: '[name].[contenthash:8].js', clean: true },
    optimization: { runtimeChunk, splitChunks },
    performance: false,
    plugins,
  },
  (error, stats) => {
    if (!error && !stats.hasErrors() && !stats.hasWarnings()) return;
    console.error(error ?? stats.toString('errors-warnings'));
    process.exitCode = 1;
  },
);
