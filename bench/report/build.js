// One build of the site in the current folder, with a stopwatch around what it keeps for the report.
const fs = require('node:fs');
const { CoreLibraryPlugin } = require('core-library-webpack-plugin');
const webpack = require('webpack');
const { StatsCollector } = require('../../dist/features/report/stats-collector');

let keeping = 0;
for (const name of ['prepare', 'save']) {
  const step = StatsCollector.prototype[name];
  StatsCollector.prototype[name] = async function () {
    const start = performance.now();
    await step.call(this);
    keeping += performance.now() - start;
  };
}

const start = performance.now();
webpack(
  {
    mode: 'production',
    entry: JSON.parse(fs.readFileSync('entry.json', 'utf8')),
    output: { filename: '[name].[contenthash:8].js' },
    optimization: { minimize: process.argv[2] === 'minimize' },
    performance: false,
    plugins: [new CoreLibraryPlugin()],
  },
  (error, stats) => {
    if (error || stats.hasErrors()) throw error ?? new Error(stats.toString('errors-only'));
    console.log(JSON.stringify({ keeping, building: performance.now() - start }));
  },
);
