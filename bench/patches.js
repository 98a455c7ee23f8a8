// What a change to the library file costs a returning visitor, and what patches cost a build.
const { execSync } = require('node:child_process');
const fs = require('node:fs');
const { brotliCompressSync } = require('node:zlib');
const { encode } = require('../dist/features/patches/dcz');
const { loadZstd } = require('../dist/features/patches/zstd');
const { runRounds } = require('./rounds');
const { median, printTable, ratio } = require('./tables');

const ROUNDS = 9;
const WITH = { peer: 'plugin', options: { patches: true } };
const WITHOUT = { peer: 'plugin' };
const BASE = 'without patches';
const FUNCTIONS = ['debounce', 'uniqBy', 'cloneDeep'];
const UPGRADES = [
  ['vue', '3.5.47', '3.5.48'],
  ['marked', '18.4.1', '18.4.2'],
  ['axios', '1.21.1', '1.22.0'],
  ['vue', '3.4.38', '3.5.48'],
];

const using = (name) => (site) =>
  site.replace(
    'src/shared/layout.js',
    /$/,
    `import { ${name} } from 'lodash-es'; window.more = ${name};`,
  );

/** Into `src/`, where it hides the project's own copy. */
const installing = (release) => (site) => {
  site.write('src/package.json', '{}');
  execSync(`npm install --no-audit --no-fund --ignore-scripts ${release}`, {
    cwd: site.path('src'),
    stdio: ['ignore', 'ignore', 'inherit'],
  });
};

/** Each has what makes the earlier release, and what makes the later one. */
const CHANGES = [
  ...FUNCTIONS.map((name) => [`lodash's \`${name}\` is added`, () => {}, using(name)]),
  ...UPGRADES.map(([name, from, to]) => [
    `${name} ${from} to ${to}`,
    installing(`${name}@${from}`),
    installing(`${name}@${to}`),
  ]),
];

function reset(site) {
  site.resetSources();
  fs.copyFileSync(site.path('learned.json'), site.path('core-library.json'));
}

const forgetReleases = (site) =>
  fs.rmSync(site.path('.core-library'), { recursive: true, force: true });

function libraryOf(site, settings) {
  site.build(settings);
  const { file, ...sizes } = site.libraryFile();
  const content = fs.readFileSync(site.path(`dist/${file}`));
  return { file, content, ...sizes, brotliBytes: brotliCompressSync(content).length };
}

async function patchSizes(site) {
  const zstd = await loadZstd();
  const rows = CHANGES.map(([name, makeEarlier, makeLater]) => {
    reset(site);
    forgetReleases(site);
    makeEarlier(site);
    const earlier = libraryOf(site, WITHOUT);
    site.build(WITH);
    makeLater(site);
    const later = libraryOf(site, WITHOUT);
    const { file, brotliBytes } = libraryOf(site, WITH);
    const { patches } = JSON.parse(fs.readFileSync(site.path('dist/core-library.manifest.json')));
    const { size } = fs.statSync(site.path(`dist/${patches[file][0].file}`));
    const unstable = encode({ content: later.content, dictionary: earlier.content }, zstd).length;
    return [name, brotliBytes, size, `${((100 * size) / brotliBytes).toFixed(1)} %`, unstable];
  });
  printTable(
    'The library file after a change, in bytes',
    ['change', 'brotli', 'patch', 'share', 'patch without stable names'],
    rows,
  );
}

function costOfStableNames(site) {
  reset(site);
  const [stable, usual] = [WITH, WITHOUT].map((settings) => libraryOf(site, settings));
  printTable(
    'The library file with stable names',
    ['bytes', 'with', 'without', 'ratio'],
    ['bytes', 'gzipBytes', 'brotliBytes'].map((unit) => [
      unit,
      stable[unit],
      usual[unit],
      ratio(stable[unit] / usual[unit]),
    ]),
  );
}

function buildTime(site) {
  forgetReleases(site);
  for (const name of FUNCTIONS) {
    reset(site);
    using(name)(site);
    site.build(WITH);
  }
  reset(site);
  const copyStore = (name) => {
    fs.rmSync(site.path(name), { recursive: true, force: true });
    fs.cpSync(site.path('.core-library'), site.path(name), { recursive: true });
    return { peer: 'plugin', options: { patches: true, storeDir: name } };
  };
  const repeated = copyStore('repeated');
  site.build(repeated);
  const contenders = {
    [BASE]: () => WITHOUT,
    'three new patches for the library file': () => copyStore('fresh'),
    'the same release again': () => repeated,
  };

  const names = Object.keys(contenders);
  const rounds = runRounds(ROUNDS, names, (name) => site.build(contenders[name]()));
  printTable(
    `A build, median of ${ROUNDS} rounds`,
    ['build', 'time', 'ratio', 'lowest', 'highest', 'from the patches to the end'],
    names.map((name) => {
      const seconds = (unit) => `${median(rounds.map((round) => round[name][unit])).toFixed(2)} s`;
      const ratios = rounds.map((round) => round[name].seconds / round[BASE].seconds);
      const spread = [median(ratios), Math.min(...ratios), Math.max(...ratios)];
      return [
        name,
        seconds('seconds'),
        ...spread.map((each) => each.toFixed(2)),
        seconds('lastStepSeconds'),
      ];
    }),
  );
}

module.exports = {
  async patches(site) {
    await patchSizes(site);
    costOfStableNames(site);
  },
  'patch-time': buildTime,
};
