// What the report costs on a large site, and how well the UI predicts a build.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { StatsFolder } = require('../../dist/report/stats/folder');
const { predict } = require('../../dist/report/model/predict');
const { applyEdits } = require('../../dist/state/choose');
const { readState, updateState } = require('../../dist/state/file');
const { writeLargeSite } = require('../large-site');
const { median, printTable, ratio } = require('../tables');
const timePage = require('./page');

const ROUNDS = 3;
const BIN = require.resolve('../../dist/cli/bin');
const EDITS = {
  'adopt d3-color': { field: 'group', target: 'd3-color', value: 'libraries' },
  'adopt chart.js': { field: 'group', target: 'chart.js', value: 'libraries' },
  'moment in a group': { field: 'group', target: 'moment', value: 'dates' },
  'axios in no bundle': { field: 'group', target: 'axios', value: false },
  'jquery not minified': { field: 'minify', target: 'jquery', value: false },
  "profile 'shared'": { field: 'profile', value: 'shared' },
  "profile 'all'": { field: 'profile', value: 'all' },
};

const node = (cwd, ...args) => execFileSync(process.execPath, args, { cwd, maxBuffer: 1e9 });
const build = (cwd, ...args) => JSON.parse(node(cwd, path.join(__dirname, 'build.js'), ...args));
const stateIn = (folder) => path.join(folder, 'core-library.json');
const predictIn = (folder, edit) =>
  predict(new StatsFolder(stateIn(folder), folder).read('main'), readState(stateIn(folder)), [
    edit,
  ]);

function timed(work) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

async function measure(folder) {
  fs.rmSync(path.join(folder, 'node_modules/.cache'), { recursive: true, force: true });
  const { keeping, building } = build(folder);
  const again = build(folder).keeping;
  const html = path.join(folder, 'report.html');
  node(folder, BIN, 'report', '--html', html);
  return {
    'the whole build': building,
    'of that, keeping its facts': keeping,
    'the same, if no file changed': again,
    '`core-library report`': timed(() => node(folder, BIN, 'report')),
    'a prediction': timed(() =>
      predictIn(folder, { field: 'group', target: 'library-1', value: false }),
    ),
    ...(await timePage(html)),
  };
}

async function reportSpeed(site) {
  const columns = [];
  for (const pages of [50, 500]) {
    const folder = writeLargeSite(site, pages);
    const rounds = [];
    while (rounds.length < ROUNDS) rounds.push(await measure(folder));
    columns.push(
      Object.keys(rounds[0]).map((name) => [name, median(rounds.map((each) => each[name]))]),
    );
  }
  const [small, large] = columns;
  printTable(
    `The report, median of ${ROUNDS}`,
    ['', '2,000 modules', '20,000 modules', 'ratio'],
    small.map(([name, time], at) => [
      name,
      ...[time, large[at][1]].map((each) => `${Math.round(each)} ms`),
      ratio(large[at][1] / time),
    ]),
  );
}

function prediction(site) {
  const folder = site.path('predicted');
  fs.cpSync(site.path('src'), path.join(folder, 'src'), { recursive: true });
  const pages = fs.readdirSync(site.path('src/pages'));
  const entry = Object.fromEntries(
    pages.map((file) => [path.parse(file).name, `./src/pages/${file}`]),
  );
  site.write('predicted/entry.json', JSON.stringify(entry));
  const built = () => (
    build(folder, 'minimize'),
    JSON.parse(node(folder, BIN, 'report', '--json'))
  );
  const before = built();
  const state = fs.readFileSync(stateIn(folder));
  const predictions = Object.values(EDITS).map((edit) => predictIn(folder, edit));

  const rows = Object.entries(EDITS).map(([name, edit], at) => {
    fs.writeFileSync(stateIn(folder), state);
    updateState(stateIn(folder), (each) => applyEdits(each, [edit], new Map()));
    const after = built();
    const sizes = new Map(before.bundles.map((bundle) => [bundle.name, bundle.gzipBytes]));
    for (const bundle of predictions[at].bundles) sizes.set(bundle.name, bundle.after);
    const expected = [...sizes].filter(([, size]) => size !== null);
    const isSame =
      expected.length === after.bundles.length &&
      after.bundles.every((each) => sizes.get(each.name));
    const errors = after.pages.map(({ name: page, first }, position) => {
      const { growth = 0 } = predictions[at].pages.find((each) => each.name === page) ?? {};
      return Math.abs((before.pages[position].first.gzipBytes + growth) / first.gzipBytes - 1);
    });
    const total = (list) => `${(list.reduce((sum, size) => sum + size, 0) / 1000).toFixed(1)} kB`;
    return [
      name,
      isSame ? 'yes' : 'no',
      total(expected.map(([, size]) => size)),
      total(after.bundles.map(({ gzipBytes }) => gzipBytes)),
      `${(100 * Math.max(...errors)).toFixed(1)} %`,
    ];
  });
  printTable('Predictions', ['choice', 'same bundles', 'predicted', 'built', 'worst page'], rows);
}

module.exports = { report: reportSpeed, prediction };
