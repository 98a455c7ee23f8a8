// Runs the benchmarks. Those in this file have the plugin beside a hand-written `vendors` group.
const fs = require('node:fs');
const os = require('node:os');
const webpack = require('webpack');
const bypass = require('./bypass');
const edits = require('./edits');
const forecast = require('./forecast');
const logs = require('./logs');
const patches = require('./patches');
const planning = require('./planning');
const replays = require('./replay');
const reports = require('./report');
const scales = require('./scale');
const { median, printTable, ratio } = require('./tables');
const { Workspace } = require('./workspace');

const PAIRS = 9;
const ADAPTIVE = { peer: 'plugin', options: { profile: 'adaptive', stateFile: 'adaptive.json' } };
const SECTIONS = {
  ...replays,
  forecast,
  planning,
  ...scales,
  size,
  time,
  stability,
  bypass,
  ...patches,
  ...logs,
  ...reports,
};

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
  const setups = {
    adaptive: ADAPTIVE,
    shared: { peer: 'plugin' },
    'shared, one runtime': { peer: 'plugin', runtimeChunk: 'single' },
    vendors: { peer: 'vendors' },
    'vendors, one runtime': { peer: 'vendors', runtimeChunk: 'single' },
  };
  const filesOf = (settings) => {
    site.build(settings);
    return site.libraryFiles();
  };
  const before = Object.values(setups).map(filesOf);
  const states = ['core-library.json', 'adaptive.json'].map((file) => [
    file,
    fs.readFileSync(site.path(file)),
  ]);
  const resetStates = () => states.forEach(([file, text]) => site.write(file, text));
  const rows = Object.entries(edits).map(([name, edit]) => {
    const settings = edit(site);
    const verdicts = Object.values(setups).map((setup, index) => {
      const isSame = filesOf({ ...setup, ...settings }) === before[index];
      resetStates();
      return isSame ? 'same' : 'changed';
    });
    site.resetSources();
    return [name, ...verdicts];
  });
  printTable('The library files after an edit', ['edit', ...Object.keys(setups)], rows);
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
