// Sites that have the package installed, and the programs that their users run.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { Site } = require('./site');

const PROJECT = path.join(__dirname, '../..');
const { name: NAME, bin } = require('../../package.json');
const BIN = path.join(PROJECT, bin['core-library']);
const REQUIRE = `const { CoreLibraryPlugin } = require('${NAME}');`;

function installedIn(files, packages = []) {
  const site = new Site(files);
  fs.mkdirSync(site.path('node_modules'), { recursive: true });
  fs.symlinkSync(PROJECT, site.path(`node_modules/${NAME}`), 'junction');
  for (const name of ['webpack', ...packages]) {
    const target = path.join(PROJECT, 'node_modules', name);
    fs.symlinkSync(target, site.path(`node_modules/${name}`), 'junction');
  }
  return site;
}

const spawn = (site, args, env, input) =>
  spawnSync(process.execPath, args, {
    cwd: site.root,
    encoding: 'utf8',
    env: { ...process.env, NODE_ENV: '', ...env },
    input,
  });
const split = (words) => words.split(' ').filter(Boolean);
const command = (site, words, env, input) => spawn(site, [BIN, ...split(words)], env, input);
const webpackCli = (site, words = '') =>
  spawn(site, [require.resolve('webpack-cli/bin/cli.js'), ...split(words)]);

/** git, with no settings of this machine's. */
function git(site, args, env) {
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com'];
  const result = spawnSync('git', [...identity, ...(Array.isArray(args) ? args : split(args))], {
    cwd: site.root,
    encoding: 'utf8',
    env: { ...process.env, GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1', ...env },
  });
  if (result.status !== 0) throw new Error(result.stdout + result.stderr);
  return result.stdout;
}

module.exports = { BIN, NAME, PROJECT, REQUIRE, command, git, installedIn, spawn, webpackCli };
