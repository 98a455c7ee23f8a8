// One production build of the site in the current folder. Its settings come as a JSON argument.
const fs = require('node:fs');
const path = require('node:path');
const webpack = require('webpack');
const peers = require('./peers');

const { peer, options, runtimeChunk = false, reversed = false } = JSON.parse(process.argv[2]);

const files = fs.readdirSync('src/pages');
if (reversed) files.reverse();

const { output, optimization, plugins = [], ...rest } = peers[peer](options);

// The plugin makes its patches, its manifest and its log at this stage. It saves a release after it.
const stage = webpack.Compilation.PROCESS_ASSETS_STAGE_ANALYSE - 1;
let lastStepStart, log;
const stopwatch = (compiler) =>
  compiler.hooks.thisCompilation.tap('bench', ({ hooks }) =>
    hooks.processAssets.tap({ name: 'bench', stage }, () => (lastStepStart = performance.now())),
  );

webpack(
  {
    mode: 'production',
    entry: Object.fromEntries(files.map((file) => [path.parse(file).name, `./src/pages/${file}`])),
    output: { filename: '[name].[contenthash:8].js', clean: true, ...output },
    optimization: { runtimeChunk, ...optimization },
    performance: false,
    plugins: [...plugins, stopwatch],
    ...rest,
  },
  (error, stats) => {
    log = stats?.compilation.logging
      .get('CoreLibraryPlugin')
      ?.map(({ args }) => args)
      .join('\n');
    if (!error && !stats.hasErrors() && !stats.hasWarnings()) return;
    console.error(error ?? stats.toString('errors-warnings'));
    process.exitCode = 1;
  },
);

process.on('exit', () => {
  // The minimizer's workers are threads, so this counts them.
  const peakBytes = process.resourceUsage().maxRSS * 1024;
  const lastStepSeconds = (performance.now() - lastStepStart) / 1000;
  fs.writeSync(1, JSON.stringify({ peakBytes, lastStepSeconds, log }));
});
