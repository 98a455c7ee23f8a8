// One production build of the site in the current folder. Its settings come as a JSON argument.
const fs = require('node:fs');
const path = require('node:path');
const webpack = require('webpack');
const peers = require('./peers');

const { peer, options, runtimeChunk = false, reversed = false } = JSON.parse(process.argv[2]);

const files = fs.readdirSync('src/pages');
if (reversed) files.reverse();

const { output, optimization, ...rest } = peers[peer](options);

webpack(
  {
    mode: 'production',
    entry: Object.fromEntries(files.map((file) => [path.parse(file).name, `./src/pages/${file}`])),
    output: { filename: '[name].[contenthash:8].js', clean: true, ...output },
    optimization: { runtimeChunk, ...optimization },
    performance: false,
    ...rest,
  },
  (error, stats) => {
    if (!error && !stats.hasErrors() && !stats.hasWarnings()) return;
    console.error(error ?? stats.toString('errors-warnings'));
    process.exitCode = 1;
  },
);

// The minimizer's workers are threads, so this counts them.
process.on('exit', () => fs.writeSync(1, String(process.resourceUsage().maxRSS * 1024)));
