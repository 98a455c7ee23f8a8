// How long a build takes after a page edit: with frozen bundles, and with what people use instead.
const { runRounds } = require('./rounds');
const { median, printTable } = require('./tables');

const ROUNDS = 9;
const FLOOR = 'libraries external (the floor)';

const frozen = (name, options) => ({
  peer: 'plugin',
  options: { mode: 'bypass', stateFile: `${name}.json`, storeDir: name, ...options },
});

const CONTENDERS = {
  [FLOOR]: { peer: 'external' },
  bypass: frozen('all', { profile: 'all' }),
  "bypass, `onStale: 'ignore'`": frozen('all', { profile: 'all', onStale: 'ignore' }),
  'bypass, `shared`': frozen('shared'),
  'bypass and a warm filesystem cache': {
    ...frozen('all', { profile: 'all' }),
    peer: 'cachedPlugin',
  },
  DllPlugin: { peer: 'dll' },
  'warm filesystem cache': { peer: 'cached' },
  'no cache': { peer: 'splitAll' },
};

module.exports = function bypass(site) {
  const names = Object.keys(CONTENDERS);
  site.build({ peer: 'dllMaker' });
  for (const { peer, options } of Object.values(CONTENDERS)) {
    if (peer === 'plugin' && !options.onStale)
      site.build({ peer, options: { ...options, mode: 'learn' } });
    site.build({ peer, options });
  }

  const editPage = (round) =>
    site.replace('src/pages/home.js', /(\d+ )?made-up/, `${round} made-up`);
  const rounds = runRounds(ROUNDS, names, (name) => site.build(CONTENDERS[name]), editPage);
  site.resetSources();

  const over = (name, base) =>
    median(rounds.map((round) => round[name].seconds / round[base].seconds)).toFixed(2);
  printTable(
    `A build after a page edit, median of ${ROUNDS} rounds`,
    ['build', 'time', 'ratio to the floor', 'ratio to bypass', 'peak memory'],
    names.map((name) => [
      name,
      `${median(rounds.map((round) => round[name].seconds)).toFixed(2)} s`,
      over(name, FLOOR),
      over(name, 'bypass'),
      `${Math.round(median(rounds.map((round) => round[name].peakBytes)) / 1e6)} MB`,
    ]),
  );

  site.build(CONTENDERS.bypass);
  const sizes = ['dist', 'dll'].map((folder) => site.libraryFile(folder).gzipBytes);
  printTable('The library file, gzipped', ['bypass', 'DllPlugin'], [sizes]);
};
