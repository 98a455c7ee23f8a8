// Preloaded, it gives webpack and the plugin Windows paths. The root folder is their drive C.
const fs = require('node:fs');
const Module = require('node:module');
const { win32 } = require('node:path');
const { callbackify } = require('node:util');
const threads = require('node:worker_threads');

const toReal = (file) =>
  typeof file === 'string' ? file.replace(/^C:/i, '').replaceAll('\\', '/') : file;
const toWindows = (file) => file.replace(/^\//, 'C:/').replaceAll('/', '\\');

const withRealPaths = (original, count) =>
  Object.assign(
    (...args) => original(...args.map((each, at) => (at < count ? toReal(each) : each))),
    original,
  );
const NAMES = `access appendFile createReadStream createWriteStream exists lstat mkdir open opendir
  readdir readFile readlink rm rmdir stat unlink utimes writeFile copyFile link rename`.split(
  /\s+/,
);
for (const name of NAMES) {
  const count = ['copyFile', 'link', 'rename'].includes(name) ? 2 : 1;
  for (const [owner, key] of [
    [fs, name],
    [fs, `${name}Sync`],
    [fs.promises, name],
  ]) {
    if (owner[key]) owner[key] = withRealPaths(owner[key], count);
  }
}

const { realpathSync } = fs;
// Node's own loader asks with real paths, and must get them.
const realpath = (file) =>
  file.startsWith('/') ? realpathSync(file) : toWindows(realpathSync.native(toReal(file)));
fs.realpathSync = Object.assign(realpath, { native: realpath });
fs.promises.realpath = async (file) => realpath(file);
fs.realpath = callbackify(fs.promises.realpath);
fs.realpath.native = fs.realpath;

threads.Worker = class extends threads.Worker {
  constructor(file, options) {
    super(toReal(file), { ...options, execArgv: [] });
  }
};

const cwd = toWindows(process.cwd());
process.cwd = () => cwd;
Object.defineProperty(process, 'platform', { value: 'win32' });

const { _load: load, _resolveFilename: resolve, createRequire } = Module;
Module._load = (request, ...rest) =>
  /^(node:)?path$/.test(request) ? win32 : load.call(Module, request, ...rest);
Module._resolveFilename = (request, ...rest) => resolve.call(Module, toReal(request), ...rest);
Module.createRequire = (file) => createRequire(toReal(file));

Module.toWindows = toWindows;
const [head, tail] = Module.wrapper;
const ownPaths = `
  const { resolve } = require, { toWindows } = module.constructor;
  require.resolve = Object.assign((...args) => toWindows(resolve(...args)), resolve);
  [__filename, __dirname] = [__filename, __dirname].map(toWindows);`;
Module.wrapper = [`${head}${ownPaths} (function () {`, `\n}).call(this);${tail}`];
