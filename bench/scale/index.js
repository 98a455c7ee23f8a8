// What the plugin adds to the time and the memory of a build with `chunks: 'all'`.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { writeLargeSite } = require('../large-site');
const { runRounds } = require('../rounds');
const { median, printTable, ratio } = require('../tables');

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);
const MEASURES = { seconds: 'time, s', peak: 'peak memory, MB', live: 'live at the end, MB' };
const MARKS = [25, 50, 100, 150, 200];

const run = (folder, ...args) =>
  JSON.parse(
    execFileSync(process.execPath, ['--expose-gc', ...args], {
      cwd: folder,
      stdio: ['ignore', 'pipe', 2],
    }),
  );

/** The plugin's build is a first one: it has no state, and nothing from an earlier build. */
function buildOnce(folder, peer) {
  for (const left of ['core-library.json', 'dist', 'node_modules/.cache']) {
    fs.rmSync(path.join(folder, left), { recursive: true, force: true });
  }
  return run(folder, path.join(__dirname, 'build.js'), peer);
}

function scale(site) {
  for (const pages of [500, 50]) {
    const folder = writeLargeSite(site, pages);
    // A small build is quick and noisy.
    const count = pages === 50 ? 2 * ROUNDS + 1 : ROUNDS;
    const pairs = runRounds(count, ['all', 'plugin'], (peer) => buildOnce(folder, peer));
    const rows = Object.entries(MEASURES).map(([field, name]) => {
      const ratios = pairs.map(({ plugin, all }) => plugin[field] / all[field]);
      const middle = (peer) => median(pairs.map((pair) => pair[peer][field])).toFixed(1);
      const spread = [median(ratios), Math.min(...ratios), Math.max(...ratios)];
      return [name, middle('all'), middle('plugin'), ...spread.map(ratio)];
    });
    printTable(
      `${pages} entries, median of ${count} pairs`,
      ['', "chunks: 'all'", 'with the plugin', 'ratio', 'lowest', 'highest'],
      rows,
    );
  }
}

function watchMemory(site) {
  const folder = writeLargeSite(site, 5);
  buildOnce(folder, 'plugin');
  const rows = ['development', 'production'].flatMap((webpackMode) =>
    [undefined, 'learn', 'bypass'].map((mode) => {
      const settings = JSON.stringify({ mode, webpackMode, marks: MARKS });
      const sizes = run(folder, path.join(__dirname, 'watch.js'), settings);
      return [webpackMode, mode ?? 'no plugin', ...sizes.map((size) => size.toFixed(1))];
    }),
  );
  printTable('Live memory in MB after so many rebuilds', ['webpack', 'plugin', ...MARKS], rows);
}

module.exports = { scale, 'watch-memory': watchMemory };
