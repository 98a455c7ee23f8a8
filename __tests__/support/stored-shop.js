const fs = require('node:fs');
const path = require('node:path');
const { shop } = require('./shop');
const { Site, npmPackage } = require('./site');
const { extracting, sheet } = require('./styles');

const FIXTURES = path.join(__dirname, '../fixtures');

const fixture = (name) => fs.readFileSync(path.join(FIXTURES, name), 'utf8');

/** The site that `fixtures/store-v1` was frozen from. */
const styledShop = {
  ...shop,
  ...npmPackage('grid', {
    'index.css': `${sheet('grid')}\na { background: url(./i.svg) }`,
    'i.svg': '<svg/>',
  }),
  'pages/home.js': `import 'grid/index.css'; ${shop['pages/home.js']}`,
};

/** That site with that store, and the webpack that made it. */
function siteWithStore(folder) {
  const webpack = require('webpack-5.97');
  const site = new Site(styledShop, { config: extracting(), webpack, folder });
  fs.cpSync(path.join(FIXTURES, 'store-v1'), site.root, { recursive: true });
  return site;
}

module.exports = { fixture, siteWithStore, styledShop };
