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
const { runRounds } = require('./rounds');
const { median, printTable, ratio } = require('./tables');
const { Workspace } = require('./workspace');

const ROUNDS = 9;
const ADAPTIVE = { peer: 'plugin', options: { profile: 'adaptive', stateFile: 'adaptive.json' } };
const SECTIONS = {
  ...replays,
  forecast,
  planning,
  size,
  time,
  stability,
  bypass,
  ...patches,
  ...logs,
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
  const contenders = {
    adaptive: ADAPTIVE,
    shared: { peer: 'plugin' },
    vendors: { peer: 'vendors' },
  };
  const names = Object.keys(contenders);
  site.build(ADAPTIVE);
  const rounds = runRounds(ROUNDS, names, (name) => site.build(contenders[name]).seconds);
  printTable(
    `Time, median of ${ROUNDS} rounds`,
    ['build', 'time', 'ratio to vendors', 'lowest', 'highest'],
    names.map((name) => {
      const ratios = rounds.map((round) => round[name] / round.vendors);
      return [
        name,
        `${median(rounds.map((round) => round[name])).toFixed(2)} s`,
        ...[median(ratios), Math.min(...ratios), Math.max(...ratios)].map(ratio),
      ];
    }),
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
