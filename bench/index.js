// The plugin beside a hand-written `vendors` group of the same modules, on the example site.
const fs = require('node:fs');
const os = require('node:os');
const webpack = require('webpack');
const bypass = require('./bypass');
const edits = require('./edits');
const logs = require('./logs');
const patches = require('./patches');
const { median, printTable, ratio } = require('./tables');
const { Workspace } = require('./workspace');

const PAIRS = 9;
const SECTIONS = { size, time, stability, bypass, ...patches, ...logs };

function libraryFileOf(site, settings) {
  site.build(settings);
  return site.libraryFile();
}

function size(site) {
  const rows = [false, 'single'].flatMap((runtimeChunk) => {
    const plugin = libraryFileOf(site, { peer: 'plugin', runtimeChunk });
    const vendors = libraryFileOf(site, { peer: 'vendors', runtimeChunk });
    return ['bytes', 'gzipBytes'].map((unit) => [
      runtimeChunk,
      unit === 'bytes' ? 'minified' : 'gzipped',
      plugin[unit],
      vendors[unit],
      ratio(plugin[unit] / vendors[unit]),
    ]);
  });
  printTable('Size', ['runtimeChunk', 'bytes', 'plugin', 'vendors', 'ratio'], rows);
}

function time(site) {
  const pairs = Array.from({ length: PAIRS }, (_, index) => {
    // Taking turns to go first cancels a drift in the machine's speed.
    const order = index % 2 ? ['plugin', 'vendors'] : ['vendors', 'plugin'];
    return Object.fromEntries(order.map((peer) => [peer, site.build({ peer }).seconds]));
  });
  const ratios = pairs.map(({ plugin, vendors }) => plugin / vendors);
  printTable(
    `Time, median of ${PAIRS} pairs`,
    ['plugin', 'vendors', 'ratio', 'lowest', 'highest'],
    [
      [
        ...['plugin', 'vendors'].map(
          (peer) => `${median(pairs.map((pair) => pair[peer])).toFixed(2)} s`,
        ),
        ...[median(ratios), Math.min(...ratios), Math.max(...ratios)].map(ratio),
      ],
    ],
  );
}

function stability(site) {
  const setups = ['plugin', 'vendors'].flatMap((peer) =>
    [false, 'single'].map((runtimeChunk) => ({ peer, runtimeChunk })),
  );
  const before = setups.map((setup) => libraryFileOf(site, setup).file);
  const rows = Object.entries(edits).map(([name, edit]) => {
    const settings = edit(site);
    const verdicts = setups.map((setup, index) => {
      fs.copyFileSync(site.path('learned.json'), site.path('core-library.json'));
      return libraryFileOf(site, { ...setup, ...settings }).file === before[index]
        ? 'same'
        : 'changed';
    });
    site.resetSources();
    return [name, ...verdicts];
  });
  const heads = setups.map(
    ({ peer, runtimeChunk }) => peer + (runtimeChunk ? ', one runtime' : ''),
  );
  printTable('The library file after an edit', ['edit', ...heads], rows);
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS);
if (!chosen.every((name) => Object.hasOwn(SECTIONS, name))) {
  console.error(`Usage: npm run bench -- [${Object.keys(SECTIONS).join('] [')}]`);
  process.exit(2);
}

const [{ model }] = os.cpus();
console.log(
  `webpack ${webpack.version}, Node ${process.versions.node}, ${os.availableParallelism()} × ${model}`,
);

async function runSections(site) {
  site.build({ peer: 'plugin' });
  fs.copyFileSync(site.path('core-library.json'), site.path('learned.json'));
  for (const name of chosen) await SECTIONS[name](site);
}

const site = new Workspace();
runSections(site).finally(() => site.remove());
