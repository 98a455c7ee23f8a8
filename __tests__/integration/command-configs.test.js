// The configs that webpack-cli 5, 6 and 7 read. The parsers and the loader here are made up.
const { pathToFileURL } = require('node:url');
const { installedIn, spawn } = require('../support/project');
const { npmPackage } = require('../support/site');

const READ = `
  const { readConfigs } = require(${JSON.stringify(require.resolve('../../dist/cli/configs'))});
  readConfigs(new Map(Object.entries(JSON.parse(process.argv[1]))), process).then(
    (configs) => console.log(JSON.stringify(configs)),
    (error) => console.log(JSON.stringify(error.message)));`;
const read = (site, flags = {}) =>
  JSON.parse(spawn(site, ['-e', READ, JSON.stringify(flags)], { NODE_OPTIONS: '' }).stdout);

const loader = (name) => `for (const ending of ['.ts', '.tsx', '.cts', '.mts', '.jsx'])
  require.extensions[ending] = (module) => (module.exports = { default: { name: '${name}' } });`;
const TSX = npmPackage('tsx', { 'hook.js': loader('tsx') }, { exports: { './cjs': './hook.js' } });
const NO_SCRIPT = 'enum No { Script } <a />';
const named = (name, more = '') => `module.exports = { name: '${name}', ${more} };`;
const ruled = (name, more = '') => `module.exports = { externals: ['${name}'], ${more} };`;

test.each([
  ...[
    'webpack.config.ts',
    'webpack.config.mts',
    'webpack.config.cts',
    '.webpack/webpackfile.tsx',
  ].map((file) => [`${file}, with tsx`, { ...TSX, [file]: NO_SCRIPT }, {}, [{ name: 'tsx' }]]),
  [
    'ts-node before tsx',
    {
      ...TSX,
      ...npmPackage('ts-node', { 'register.js': loader('ts-node') }),
      'webpack.config.ts': NO_SCRIPT,
    },
    {},
    [{ name: 'ts-node' }],
  ],
  ...[
    ['json5', 'json5', 'parse'],
    ['toml', 'toml', 'parse'],
    ['yaml', 'js-yaml', 'load'],
    ['yml', 'js-yaml', 'load'],
  ].map(([ending, name, method]) => [
    `.${ending} that extends a script`,
    {
      ...npmPackage(name, { 'index.js': `exports.${method} = (text) => ({ extends: text });` }),
      [`webpack.config.${ending}`]: 'base.js',
      'base.js': named('base'),
    },
    {},
    [{ name: 'base' }],
  ]),
  [
    'an ES module as webpack-cli 7 does, before any loader',
    {
      ...npmPackage('webpack-cli', {}, { version: '7.0.0' }),
      ...npmPackage('@babel/register', { 'index.js': 'process.exit(1)' }),
      'package.json': '{ "type": "module" }',
      'webpack.config.babel.js': `export default { name: 'module' };`,
    },
    {},
    [{ name: 'module' }],
  ],
  [
    'paths without endings, a package, and a file that exports nothing',
    {
      ...npmPackage('shared', { 'index.js': ruled('shared') }),
      'one.js': ruled('one', `extends: ['./config/base', 'shared']`),
      'config/base.js': ruled('base'),
      'empty.js': 'module.exports = null;',
    },
    { config: ['one', 'empty.js'], merge: [] },
    [{ externals: ['base', 'shared', 'one'] }],
  ],
  [
    'a base that is extended twice',
    {
      'webpack.config.js': ruled('own', `extends: ['./left.js', './right.js']`),
      'left.js': ruled('left', `extends: './base.js'`),
      'right.js': ruled('right', `extends: './base.js'`),
      'base.js': ruled('base'),
    },
    {},
    [{ externals: ['base', 'left', 'right', 'own'] }],
  ],
  [
    '--extends, in place of the field',
    { 'webpack.config.js': ruled('own', `extends: './absent.js'`), 'base.js': ruled('base') },
    { extends: ['base.js'] },
    [{ externals: ['base', 'own'] }],
  ],
  [
    'names in the order given, and flags in argv',
    {
      'webpack.config.js': `module.exports = (env, argv) => argv.configName.toSorted().map((name) => ({ name }));`,
    },
    { 'config-name': ['b', 'a'], merge: [] },
    [{ name: 'a' }],
  ],
])('it reads %s', (_name, files, flags, configs) => {
  expect(read(installedIn(files), flags)).toEqual(configs);
});

test('it reads a file: URL', () => {
  const site = installedIn({ 'my config.js': named('url') });
  const config = [pathToFileURL(site.path('my config.js')).href];
  expect(read(site, { config })).toEqual([{ name: 'url' }]);
});

test.each([
  [{ 'webpack.config.yaml': '' }, {}, 'npm install --save-dev js-yaml'],
  [{ 'webpack.config.mts': NO_SCRIPT }, {}, 'as for webpack-cli: tsx'],
  [{ ...TSX, 'webpack.config.ts': NO_SCRIPT }, { 'disable-interpret': [] }, 'cannot be loaded'],
  [{ 'webpack.config.js': named('a', `extends: './absent'`) }, {}, 'absent cannot be loaded'],
  [{ 'webpack.config.js': named('a', `extends: 'webpack.config'`) }, {}, 'extends itself'],
])('of %j it says what is wrong', (files, flags, message) => {
  expect(read(installedIn(files), flags)).toContain(message);
});
