const fs = require('node:fs');
const path = require('node:path');
const cases = require('./ecosystem');
const { runCase, titleOf } = require('./ecosystem/run');
const { rows } = require('./ecosystem/table');
const { useBrowser } = require('../support/browser');

const browser = useBrowser();

test.each(cases.map((each) => [titleOf(each), each]))('%s', (_title, each) =>
  runCase(browser, each),
);

test('a case gives a reason if, and only if, it goes without a kind of bundle', () => {
  const wrong = cases.filter(({ bundles, because }) => bundles.length < 2 !== Boolean(because));
  expect(wrong.map(titleOf)).toEqual([]);
});

test('the manual lists the cases', () => {
  const manual = fs.readFileSync(path.join(__dirname, '../../docs/reference/ecosystem.md'), 'utf8');
  const lines = manual.split('## What is tested')[1].match(/^\|.*/gm).slice(2);
  const cellsOf = (line) => line.split('|').slice(1, -1);
  expect(lines.map((line) => cellsOf(line).map((cell) => cell.trim()))).toEqual(rows);
});
