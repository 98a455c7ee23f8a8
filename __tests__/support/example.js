const { execFile } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const { IS_FROZEN } = require('./frozen');
const { temporaryFolder } = require('./site');

const PROJECT = path.join(__dirname, '../..');

/** A copy of an example, so that its committed state is not touched. */
function copyExample(name) {
  const root = temporaryFolder();
  const example = path.join(root, name);
  fs.cpSync(path.join(PROJECT, 'examples', name), example, { recursive: true });
  fs.symlinkSync(path.join(PROJECT, 'node_modules'), path.join(root, 'node_modules'), 'junction');
  fs.mkdirSync(path.join(example, 'node_modules'));
  fs.symlinkSync(
    PROJECT,
    path.join(example, 'node_modules/core-library-webpack-plugin'),
    'junction',
  );
  return example;
}

/** Builds with webpack-cli, into a folder of its own. */
async function buildExample(example, mode, ...flags) {
  const folder = fs.mkdtempSync(path.join(example, `${mode}-`));
  const command = [require.resolve('webpack-cli/bin/cli.js'), '--output-path', folder, ...flags];
  const env = { ...process.env, CORE_LIBRARY_MODE: mode };
  const { stdout } = await promisify(execFile)(process.execPath, command, { cwd: example, env });
  return { folder, stdout };
}

/** The name and content of each file that bypass mode freezes. */
function frozenFilesOf({ folder }) {
  const files = fs.readdirSync(folder).filter((file) => IS_FROZEN.test(file));
  return files.map((file) => [file, fs.readFileSync(path.join(folder, file), 'utf8')]);
}

module.exports = { buildExample, copyExample, frozenFilesOf };
