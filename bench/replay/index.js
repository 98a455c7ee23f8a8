// What visits cost over a series of releases: with the adaptive profile, and with what people use instead.
const fs = require('node:fs');
const path = require('node:path');
const { printTable, ratio } = require('../tables');
const { drawChart } = require('./chart');
const { adaptiveFor, BOUND, PATCHING, PEERS, ROWS, UNTAUGHT } = require('./contenders');
const { exampleReleases } = require('./example');
const { play } = require('./stage');
const { twinReleases } = require('./twin');
const { costOf, replay } = require('./visitors');

const CHART = path.join(__dirname, '../../docs/replay.svg');
const USUAL = { traffic: 'even', pages: 3 };

const kB = (bytes) => (bytes / 1000).toFixed(1);

/** Prints one site's tables. Returns each contender's loads on the usual visit. */
function report(site, buildsByName) {
  const loadsOf = (contender, row) => {
    const releases = buildsByName.get(contender.name).map(({ filesByPage }) => filesByPage);
    return replay(releases, row, contender === BOUND);
  };
  printTable(
    `${site}: the cost of a visit, in kB`,
    [
      'traffic',
      'pages',
      ...[...PEERS, BOUND].map(({ name }) => name),
      'adaptive',
      'ratio to the best peer',
      'same pages',
      'other pages',
    ],
    ROWS.map((row) => {
      const peers = PEERS.map((peer) => loadsOf(peer, row));
      const [bound, own] = [loadsOf(BOUND, row), loadsOf(adaptiveFor(row), row)];
      const toBest = (loyal) =>
        costOf(own, loyal) / Math.min(...peers.map((each) => costOf(each, loyal)));
      const costs = [...peers, bound, own].map((each) => kB(costOf(each)));
      return [row.traffic, row.pages, ...costs, ...[0.5, 1, 0].map(toBest).map(ratio)];
    }),
  );

  const taught = adaptiveFor(USUAL);
  const usual = [...PEERS, UNTAUGHT, taught, PATCHING, BOUND].map((contender) => ({
    name: contender === taught ? 'adaptive' : contender.name,
    isAdaptive: [UNTAUGHT, taught, PATCHING].includes(contender),
    saves:
      contender.options &&
      buildsByName
        .get(contender.name)
        .slice(1)
        .filter(({ hasSaved }) => hasSaved).length,
    ...loadsOf(contender, USUAL),
  }));
  printTable(
    `${site}: three pages, even traffic, in kB and requests`,
    [
      '',
      'first visit',
      'return, same pages',
      'return, other pages',
      'cost',
      'releases that changed the state',
    ],
    usual.map((each) => [
      each.name,
      ...[each.first, each.same, each.other].map(
        ({ bytes, requests }) => `${kB(bytes)} in ${requests.toFixed(1)}`,
      ),
      kB(costOf(each)),
      each.saves ?? '',
    ]),
  );
  return usual;
}

const CONTENDERS = [...PEERS, BOUND, ...ROWS.map(adaptiveFor), UNTAUGHT, PATCHING];

module.exports = {
  async replay() {
    report('The example', await play(exampleReleases(), CONTENDERS));
  },

  async twin() {
    const data = process.env.TWIN_RELEASES;
    if (!data) return console.log('\nThe twin is left out. Set TWIN_RELEASES to its data file.');
    fs.writeFileSync(
      CHART,
      drawChart(report('The twin', await play(twinReleases(data), CONTENDERS))),
    );
  },
};
