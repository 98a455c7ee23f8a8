const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { filesBelow } = require('../support/frozen');
const { shop } = require('../support/shop');
const { npmPackage, Site } = require('../support/site');

const files = {
  ...shop,
  ...npmPackage('@ui/kit', {
    'index.js': `import './lib/kit.css'; log(require('scales').scale(1), require('./locale/' + window.language));`,
    'lib/kit.css': 'body { color: red }',
    'locale/fr.js': `module.exports = 'oui';`,
    'locale/de.js': `module.exports = 'ja';`,
  }),
  ...npmPackage(
    'scales',
    { 'index.js': 'exports.scale = () => 2;' },
    { folder: 'node_modules/@ui/kit/node_modules/scales', version: '2.0.0' },
  ),
  '../above/shared.js': `log('above');`,
  'src/deep/own.js': `log('own');`,
  ...Object.fromEntries(
    ['pages/home.js', 'pages/cart.js'].map((page) => [
      page,
      `import '@ui/kit'; import '../../above/shared.js'; import '../src/deep/own.js'; ${shop[page]}`,
    ]),
  ),
  // Learns, freezes, and builds from the store after an edit.
  'build.js': `
    const fs = require('fs');
    const path = require('path');
    const { promisify } = require('util');
    const webpack = require(${JSON.stringify(require.resolve('webpack'))});
    const Extract = require(${JSON.stringify(require.resolve('mini-css-extract-plugin'))});
    const Plugin = require(${JSON.stringify(require.resolve('core-library-webpack-plugin'))});
    const build = async (mode, folder) => {
      const rules = [{ test: path.resolve('src/deep'), group: 'deep' }];
      const stats = await promisify(webpack)({
        mode: 'production',
        entry: { home: './pages/home.js', cart: './pages/cart.js' },
        output: { path: path.resolve(folder), filename: 'js/[name].[contenthash:8].js' },
        optimization: { minimize: false },
        module: { rules: [{ test: /\\.css$/, use: [Extract.loader, require.resolve(${JSON.stringify(require.resolve('css-loader'))})] }] },
        plugins: [
          new Extract({ filename: 'css/[name].[contenthash:8].css' }),
          new Plugin({ mode, profile: 'shared', rules, patches: true, report: 'about/report.json' }),
        ],
      });
      if (stats.hasErrors() || stats.hasWarnings()) throw new Error(stats.toString('errors-warnings'));
    };
    (async () => {
      await build('learn', 'learned');
      await build('bypass', 'frozen');
      fs.appendFileSync(path.resolve('pages/home.js'), 'log(1);');
      await build('bypass', 'edited');
      console.log(process.cwd());
    })();`,
};

function built(...flags) {
  const site = new Site(files, { folder: 'Users/A B/site' });
  const printed = execFileSync(process.execPath, [...flags, site.path('build.js')], {
    cwd: site.root,
    stdio: 'pipe',
  });
  return { site, cwd: String(printed).trim() };
}

let linux, windows;
beforeAll(() => {
  linux = built();
  windows = built('--require', path.join(__dirname, '../support/as-on-windows.js'));
});

test('the state is the same with Windows paths', () => {
  expect(windows.cwd).toMatch(/^C:\\.*\\Users\\A B\\site$/);
  expect(windows.site.read('core-library.json')).toBe(linux.site.read('core-library.json'));
  expect(windows.site.learned()).toContain('scales@1.0.0/index.js');
  expect(windows.site.learned('core-site')).toContain('../above/shared.js');
  expect(windows.site.learned('core-deep')).toEqual(['./src/deep/own.js']);
});

test.each(['learned', 'frozen', 'edited'])('and so are the files, %s', (folder) => {
  const filesOf = ({ site }) => filesBelow(site, folder);
  expect(filesOf(windows)).toEqual(filesOf(linux));
  expect(Object.keys(filesOf(windows)).join()).toMatch(/css\/core-styles.*js\/core-libraries/);
});

test('and the store, so that either system can use what the other froze', () => {
  const storeOf = ({ site }) => filesBelow(site, '.core-library');
  expect(storeOf(windows)).toEqual(storeOf(linux));
  expect(fs.readdirSync(windows.site.path('edited/js')).join()).toMatch(/home\..*\.dcz/);
});
