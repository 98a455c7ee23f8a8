// Gives a run one temporary folder, which goes when the run ends.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

module.exports = () => {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'core-library-')));
  process.env.TEST_FOLDER = folder;
  process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true }));
};
