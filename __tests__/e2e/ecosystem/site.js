// The site that every case starts from, and the parts of a config that many cases have.
const fs = require('node:fs');
const path = require('node:path');
const { PRELUDE } = require('../../support/browser');
const { npmPackage } = require('../../support/site');
const { EXTRACT } = require('../../support/styles');
const { ballast } = require('../../support/weighty');

const PAGES = ['home', 'cart'];
const CLASSES =
  'art button side spin grow fade menu modal list late subject packaged home cart'.split(' ');
const BODY = CLASSES.map((name) => `<p class="${name}">${name}</p>`).join('');

const documentWith = (head = '', tail = '') =>
  `<!doctype html><html><head><meta charset="utf-8"><link rel="icon" href="data:,">` +
  `<script>${PRELUDE}</script>${head}</head><body>${BODY}${tail}</body></html>`;

const LIB = `/*! lib, under the MIT licence */
export class Counter {
  constructor() { this._total = 0; }
  add(amount) { this._total += amount; return this; }
}
export const merge = (first, second) => ({ ...first, ...second });
export const twice = async (promise) => (await promise) * 2;
log('lib', (window.kept = '${ballast('lib', 30)}').length);`;

// Pages use the font, keyframes and variable that it only defines, and stack their layers on its.
const KIT = `@font-face { font-family: Brand; src: local(Arial) }
@keyframes fade { to { opacity: 0 } }
@keyframes spin { to { rotate: 90deg } }
:root { --brand: #008000 }
.art { --art: "${ballast('kit', 30)}" }
.button { color: #0000ff; padding: 1px 2px 1px 2px; margin-top: 3px }
.side { float: left }
.spin { animation: spin 2s -1s linear paused }
.list { z-index: 10 }
.menu { position: fixed; z-index: 1000 }
.unused { color: #ff00ff }`;

const ownSheet = (name, color) => `@keyframes grow { to { scale: 2 } }
.button { color: ${color} }
.grow { animation: grow 2s -1s linear paused }
.fade { animation: fade 2s -1s linear paused; font-family: Brand }
.modal { position: fixed; z-index: 2000 }
.${name} { color: var(--brand); margin-left: 5px }`;

const page = (name) => `import { Counter, merge, twice } from 'lib';
import 'kit/index.css';
import '../src/subject';
import '../src/${name}.css';
import { later } from '../src/later';
const own = { ...merge({ page: '${name}' }, { total: new Counter().add(2)._total }), more: 1 };
log(own.page, own.total);
// After what the subject waits for, so that the order of the log is certain.
wait(Promise.all(pending).then(later).then(twice).then(log));`;

/** Both pages import `src/subject.js`, which is there for a case to replace. */
const FILES = {
  'package.json': '{ "name": "site", "private": true }',
  ...npmPackage('lib', { 'index.js': LIB, LICENSE: 'Terms of lib' }, { license: 'MIT' }),
  ...npmPackage('kit', { 'index.css': KIT, LICENSE: 'Terms of kit' }, { license: 'MIT' }),
  'pages/home.js': page('home'),
  'pages/cart.js': page('cart'),
  'src/home.css': ownSheet('home', '#ff0000'),
  'src/cart.css': ownSheet('cart', '#ffa500'),
  'src/subject.js': '',
  'src/later.js': `export const later = () =>
    import(/* webpackChunkName: "lazy" */ './lazy').then((lazy) => lazy.value);`,
  'src/lazy.js': `import { merge } from 'lib'; import './lazy.css';
    export const value = merge({}, { answer: 21 }).answer;`,
  'src/lazy.css': '.late { color: #800080 }',
};

/** For a plugin that cannot serve lazy chunks, with us or without. */
const NOTHING_LAZY = { 'src/later.js': 'export const later = () => Promise.resolve(21);' };

/** A package for `code` to import on both pages. It has a weight, or no bundle would take it. */
const subject = (code, files) => ({
  'src/subject.js': `import 'widget/weight.js'; ${code}`,
  ...npmPackage('widget', { 'weight.js': `window.weight = '${ballast('widget', 20)}';`, ...files }),
});

const CSS_RULE = { test: /\.css$/, use: EXTRACT };

function htmlPlugins(options) {
  const HtmlWebpackPlugin = require('html-webpack-plugin');
  const templateContent = documentWith();
  return PAGES.map(
    (name) =>
      new HtmlWebpackPlugin({
        filename: `${name}.html`,
        chunks: [name],
        templateContent,
        ...options,
      }),
  );
}

/** What is in the output folder, which after some plugins is not what webpack emitted. */
const onDisk = (build, pattern) =>
  fs
    .readdirSync(build.folder, { recursive: true })
    .map((file) => file.replaceAll(path.sep, '/'))
    .filter((file) => pattern.test(file))
    .sort();

const textOf = (build, pattern) =>
  onDisk(build, pattern)
    .map((file) => build.read(file))
    .join('\n');

const jsonOf = (build, file) => JSON.parse(build.read(file));

/** A mixed list of files as the two lists of a template. */
const byType = (files, prefix = '/') => ({
  js: files.filter((file) => file.endsWith('.js')).map((file) => prefix + file),
  css: files.filter((file) => file.endsWith('.css')).map((file) => prefix + file),
});

module.exports = {
  BODY,
  CSS_RULE,
  FILES,
  NOTHING_LAZY,
  PAGES,
  byType,
  documentWith,
  htmlPlugins,
  jsonOf,
  onDisk,
  subject,
  textOf,
};
