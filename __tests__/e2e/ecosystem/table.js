// The rows of docs/reference/ecosystem.md. Run this file to print them.
const fs = require('node:fs');
const path = require('node:path');
const cases = require('.');

const BUNDLES = {
  'js,css': 'bundles scripts and styles',
  js: 'bundles scripts only',
  css: 'bundles styles only',
  '': 'bundles nothing',
};

/** Before 1.0, the second number is the one that marks a breaking change. */
function majorOf(name) {
  const file = path.join(__dirname, '../../../node_modules', name, 'package.json');
  return /^(0\.)?\d+/.exec(JSON.parse(fs.readFileSync(file, 'utf8')).version)[0];
}

const rows = cases
  .map(({ packages, setup, bundles, because }) => [
    packages.join(', '),
    packages.map(majorOf).join(', '),
    setup,
    BUNDLES[bundles] + (because ? `: ${because}` : ''),
  ])
  .sort(([a], [b]) => a.split(',')[0].localeCompare(b.split(',')[0], 'en'));

if (require.main === module) for (const row of rows) console.log(`| ${row.join(' | ')} |`);

module.exports = { rows };
