// Edits a page again and again under a watching compiler, and prints the live heap at intervals.
const fs = require('node:fs');
const { CoreLibraryPlugin } = require('core-library-webpack-plugin');
const webpack = require('webpack');

const { mode, webpackMode, marks } = JSON.parse(process.argv[2]);
const PAGE = 'pages/0.js';
const original = fs.readFileSync(PAGE, 'utf8');
const megabytes = [];
let rebuilds = 0;

const compiler = webpack({
  mode: webpackMode,
  entry: JSON.parse(fs.readFileSync('entry.json', 'utf8')),
  output: { filename: '[name].js' },
  optimization: { minimize: false, splitChunks: { chunks: 'all' } },
  cache: true,
  performance: false,
  plugins: mode ? [new CoreLibraryPlugin({ mode, onStale: 'rebuild' })] : [],
});

const watching = compiler.watch({ aggregateTimeout: 5 }, (error, stats) => {
  if (error || stats.hasErrors()) throw error ?? new Error(stats.toString('errors-only'));
  // Once webpack has let go of what the callback is given.
  setTimeout(() => {
    if (marks.includes(rebuilds)) {
      globalThis.gc();
      const { heapUsed, external } = process.memoryUsage();
      megabytes.push((heapUsed + external) / 1e6);
    }
    if (rebuilds++ < marks.at(-1)) fs.writeFileSync(PAGE, `${original}use(${rebuilds});\n`);
    else {
      watching.close(() => fs.writeFileSync(PAGE, original));
      console.log(JSON.stringify(megabytes));
    }
  }, 10);
});
