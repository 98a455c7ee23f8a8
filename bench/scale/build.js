// One production build of the site in the current folder. Prints its time and its peak memory.
const fs = require('node:fs');

const start = performance.now();
const webpack = require('webpack');

const plugins = [];
if (process.argv[2] === 'plugin') {
  const { CoreLibraryPlugin } = require('core-library-webpack-plugin');
  plugins.push(new CoreLibraryPlugin());
}

webpack(
  {
    mode: 'production',
    entry: JSON.parse(fs.readFileSync('entry.json', 'utf8')),
    output: { filename: '[name].[contenthash:8].js', clean: true },
    optimization: { splitChunks: { chunks: 'all' } },
    performance: false,
    plugins,
  },
  (error, stats) => {
    if (error || stats.hasErrors()) throw error ?? new Error(stats.toString('errors-only'));
    const seconds = (performance.now() - start) / 1000;
    const peak = process.resourceUsage().maxRSS / 1000;
    // The peak depends much on when V8 happens to collect. What the compilation holds does not.
    globalThis.gc();
    const { heapUsed, external } = process.memoryUsage();
    const live = (heapUsed + external) / 1e6;
    console.log(JSON.stringify({ seconds, peak, live, modules: stats.compilation.modules.size }));
  },
);
