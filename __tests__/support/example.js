const { execFile } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const webpack = require('webpack');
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

/** A plugin that keeps minimizers' results, and no others. They go by a hash of the file's text. */
const keepMinified = (kept) => (compiler) => {
  const keyOf = (name, etag) => /^(Terser|CssMinimizer)WebpackPlugin\|/.test(name) && name + etag;
  compiler.cache.hooks.get.tap('test', (name, etag) => kept.get(keyOf(name, etag)));
  compiler.cache.hooks.store.tap('test', (name, etag, result) => {
    if (keyOf(name, etag)) kept.set(keyOf(name, etag), result);
  });
};

/**
 * Gives a function like `buildExample` that builds in this process, where webpack is warm, and
 * minifies no text twice. Its `edit` may change the config.
 */
function builderOf(example) {
  const minified = new Map();
  const file = path.join(example, 'webpack.config.js');
  return async (mode, edit) => {
    const folder = fs.mkdtempSync(path.join(example, `${mode}-`));
    process.env.CORE_LIBRARY_MODE = mode;
    try {
      const exported = require(file);
      const config = typeof exported === 'function' ? exported() : exported;
      config.output.path = folder;
      config.plugins.push(keepMinified(minified));
      edit?.(config);
      const stats = await promisify(webpack)(config);
      if (stats.hasErrors()) throw new Error(stats.toString('errors-only'));
      const { entrypoints } = stats.toJson({ all: false, entrypoints: true });
      return { folder, stdout: stats.toString(), entrypoints };
    } finally {
      delete process.env.CORE_LIBRARY_MODE;
      delete require.cache[file];
    }
  };
}

/** The name and content of each file that bypass mode freezes. */
function frozenFilesOf({ folder }) {
  const files = fs.readdirSync(folder).filter((file) => IS_FROZEN.test(file));
  return files.map((file) => [file, fs.readFileSync(path.join(folder, file), 'utf8')]);
}

module.exports = { buildExample, builderOf, copyExample, frozenFilesOf };
