// How long the planner takes inside a real build of a large site.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { writeLargeSite } = require('../large-site');
const { median, printTable, ratio } = require('../tables');

const ROUNDS = 3;

function measure(folder, { hasState }) {
  const rounds = Array.from({ length: ROUNDS }, () => {
    if (!hasState) fs.rmSync(path.join(folder, 'core-library.json'), { force: true });
    return JSON.parse(
      execFileSync(process.execPath, [path.join(__dirname, 'build.js')], { cwd: folder }),
    );
  });
  const middle = (field) => median(rounds.map((round) => round[field]));
  return [
    middle('modules'),
    middle('bundles'),
    hasState ? 'remembered' : 'none',
    ...['planning', 'sizing', 'building'].map((field) => `${(middle(field) / 1000).toFixed(2)} s`),
    ratio(middle('planning') / middle('building')),
  ];
}

module.exports = function planning(site) {
  const rows = [50, 500].flatMap((pages) => {
    const folder = writeLargeSite(site, pages);
    return [false, true].map((hasState) => [pages, ...measure(folder, { hasState })]);
  });
  printTable(
    `Planning, median of ${ROUNDS} builds`,
    [
      'entries',
      'modules',
      'bundles',
      'state',
      'planning',
      'estimating sizes',
      'whole build',
      'planning, as a share',
    ],
    rows,
  );
};
