// Files for tests that load no build.
const fs = require('node:fs');
const path = require('node:path');

const FIXTURES = path.join(__dirname, '../fixtures');

const fixture = (name) => fs.readFileSync(path.join(FIXTURES, name), 'utf8');

/** Returns a function that writes one file of a new temporary folder, and returns its path. */
function fileWriter(name) {
  const root = fs.mkdtempSync(path.join(process.env.TEST_FOLDER, 'files-'));
  const file = path.join(root, name);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  return (content) => (fs.writeFileSync(file, content), file);
}

module.exports = { fileWriter, fixture };
