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
    const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
    const sizes = stats.compilation.getAssets().map(({ source }) => source.size());
    console.log(
      JSON.stringify({
        seconds: (performance.now() - start) / 1000,
        cpuSeconds: (userCPUTime + systemCPUTime) / 1e6,
        peakMegabytes: maxRSS / 1000,
        files: sizes.length,
        megabytes: sizes.reduce((a, b) => a + b) / 1e6,
      }),
    );
  },
);
