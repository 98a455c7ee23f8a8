// Pages written out as HTML, and the small site that has a bundle of each kind under the default options.
const fs = require('node:fs');
const path = require('node:path');
const { PRELUDE } = require('./browser');
const { Site, npmPackage } = require('./site');
const { extracting } = require('./styles');
const { ADAPTIVE, ballast } = require('./weighty');

/** A package that is heavy enough for a bundle. */
const lib = (code, fields) =>
  npmPackage('lib', { 'index.js': `window.kept = '${ballast('lib', 30)}';\n${code}` }, fields);
const kit = (css) =>
  npmPackage('kit', { 'index.css': `${css} .art { --art: "${ballast('kit', 12)}" }` });

const page = (name, imports = '') => `${imports} import { v } from 'lib'; log('${name}', v());`;

const SCRIPTS = {
  ...lib(`export const v = () => 'lib';`),
  'pages/a.js': page('a'),
  'pages/b.js': page('b'),
};
const STYLES = {
  ...SCRIPTS,
  ...kit('.x { color: blue; float: left } .y { color: green }'),
  'src/a.css': '.x { color: red }',
  'src/b.css': '.x { margin: 1px }',
  'pages/a.js': page('a', `import 'kit/index.css'; import '../src/a.css';`),
  'pages/b.js': page('b', `import 'kit/index.css'; import '../src/b.css';`),
};

const scriptSite = (files, config, settings) =>
  new Site({ ...SCRIPTS, ...files }, { config, ...settings });
const siteWithStyles = (files, { plugins, filename, ...config } = {}) =>
  new Site(
    { ...STYLES, ...files },
    { config: { ...extracting({ plugins, filename }), ...config } },
  );

/** Calls `step` without the plugin and with its defaults, expects one result, and returns it. */
async function expectSameResult(step) {
  const expected = await step(null);
  expect(await step(ADAPTIVE)).toEqual(expected);
  return expected;
}

const tagsOf = ({ js = [], css = [] }, attribute = '') =>
  [
    ...css.map((url) => `<link rel="stylesheet" href="${url}">`),
    ...js.map((url) => `<script ${attribute} src="${url}"></script>`),
  ].join('');

function writePage(folder, name, head, body = '') {
  const start = `<!doctype html><head><link rel="icon" href="data:,"><script>${PRELUDE}</script>`;
  const html = `${start}${head}</head><body><p class="x">x</p>${body}</body>`;
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, `${name}.html`), html);
}

/** Opens a page with these tags, and returns its log and what the console got. */
async function openTags(browser, folder, head, body) {
  writePage(folder, 'page', head, body);
  const messages = [];
  const note = (message) => messages.push(`${message.type()}: ${message.text()}`);
  browser.tab().on('console', note);
  const requests = await browser.openFile(folder, 'page.html');
  const logged = await browser.settle();
  browser.tab().off('console', note);
  return { logged, messages, requests };
}

const styleOf = (browser, property = 'color') =>
  browser.tab().$eval('.x', (node, name) => getComputedStyle(node)[name], property);

/** The URL of the file with this name, whatever its hash. */
const urlOf = (build, name) =>
  `/${build.files.find((file) => file.replace(/\.[0-9a-f]{8,}/, '') === name)}`;

const bundlesOf = (build) => Object.keys(build.manifest.bundles);

module.exports = {
  RED: 'rgb(255, 0, 0)',
  BLUE: 'rgb(0, 0, 255)',
  bundlesOf,
  expectSameResult,
  kit,
  lib,
  openTags,
  page,
  scriptSite,
  siteWithStyles,
  styleOf,
  tagsOf,
  urlOf,
  writePage,
};
