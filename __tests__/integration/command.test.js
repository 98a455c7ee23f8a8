const fs = require('node:fs');
const { STORE, filesBelow } = require('../support/frozen');
const { NAME, REQUIRE, command, installedIn, webpackCli } = require('../support/project');
const { shop } = require('../support/shop');
const { Site } = require('../support/site');

const IMPORT = `import { CoreLibraryPlugin } from '${NAME}';`;
const config = (more = '', options = '') => `({
  entry: { home: './pages/home.js', cart: './pages/cart.js' },
  optimization: { minimize: false },
  plugins: [new CoreLibraryPlugin({ mode: 'bypass', rules: [{ package: 'charts', group: 'libraries' }], ${options} })],
  ${more}
})`;
const plain = {
  'webpack.config.js': `${REQUIRE} module.exports = ${config(`mode: 'production'`)};`,
};

const project = (files, packages) => installedIn({ ...shop, ...files }, packages);
const storesOf = (site) => fs.readdirSync(site.path('.core-library/frozen')).sort();

test('rebuild mends a stale store, and leaves the output folder alone', () => {
  const site = project(plain);
  expect(webpackCli(site).stdout).toContain('frozen now');
  const output = filesBelow(site, 'dist');
  site.write({ 'pages/cart.js': `import { radar } from 'charts'; log(radar(1));` });
  expect(webpackCli(site)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('npx core-library rebuild'),
  });

  expect(command(site, 'rebuild')).toMatchObject({
    status: 0,
    stderr: '',
    stdout: expect.stringContaining('core-libraries.js'),
  });
  expect(filesBelow(site, 'dist')).toEqual(output);
  expect(fs.readdirSync(site.path(`${STORE}/files`))).toHaveLength(1);
  expect(webpackCli(site).status).toBe(0);
  expect(site.read('dist/core-libraries.js')).toContain('/* harmony export */   radar');
});

describe('rebuild reads a config as webpack-cli does', () => {
  test.each([
    [
      'a function, with --env and --mode',
      {
        'webpack.config.js': `${REQUIRE} module.exports = async (env, argv) => ${config('name: [env.brand.name, env.on, argv.mode].join("_")')};`,
      },
      '--env brand.name=acme on --mode none',
      ['acme_true_none-none'],
    ],
    ...['--config-node-env', '--node-env'].map((flag) => [
      `NODE_ENV, from ${flag}`,
      {
        'webpack.config.js': `${REQUIRE} module.exports = ${config('name: process.env.NODE_ENV')};`,
      },
      `${flag} development`,
      ['development-development'],
    ]),
    [
      'an array, with --config-name',
      {
        'webpack.config.js': `${REQUIRE} module.exports = ['a', 'b', 'c'].map((name) => ${config(`name, mode: 'production'`, 'manifest: false')});`,
      },
      '--config-name a --config-name c',
      ['a-production', 'c-production'],
    ],
    [
      'an ES module',
      { 'webpack.config.mjs': `${IMPORT} export default await ${config(`mode: 'production'`)};` },
      '',
      ['main-production'],
    ],
    [
      'TypeScript',
      {
        'webpack.config.ts': `${IMPORT} const mode: string = 'production'; export default ${config('mode')};`,
        'tsconfig.json':
          '{ "compilerOptions": { "module": "commonjs" }, "ts-node": { "transpileOnly": true } }',
      },
      '',
      ['main-production'],
    ],
    [
      'two files to merge, one of which extends a third',
      {
        'base.js': plain['webpack.config.js'],
        'one.js': `module.exports = { extends: './base.js' };`,
        'two.js': `module.exports = { name: 'two' };`,
      },
      '-c one.js -c two.js --merge',
      ['two-production'],
    ],
  ])('%s', (_name, files, flags, stores) => {
    const site = project(files, ['ts-node', 'typescript']);
    expect(command(site, `rebuild ${flags}`)).toMatchObject({ status: 0, stderr: '' });
    expect(storesOf(site)).toEqual(stores);
    expect(webpackCli(site, flags)).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/ frozen$/m),
    });
  });
});

test('rebuild works for a config that gets its mode from the environment', () => {
  const site = project({
    'webpack.config.js': plain['webpack.config.js'].replace(`mode: 'bypass',`, ''),
  });
  expect(command(site, 'rebuild').status).toBe(0);
  expect(storesOf(site)).toEqual(['main-production']);
});

test('rebuild takes a config whose mode is a saved choice', () => {
  const choices = { mode: { value: 'bypass', revision: 1 } };
  const site = project({
    ...plain,
    'chosen.json': JSON.stringify({ version: 1, builds: {}, choices }),
    'both.js': `const config = require('./webpack.config.js');
      const [plugin] = config.plugins;
      const options = { ...plugin.options, mode: undefined, stateFile: 'chosen.json', manifest: false };
      module.exports = [config, { ...config, name: 'chosen', plugins: [new plugin.constructor(options)] }];`,
  });
  expect(command(site, 'rebuild -c both.js')).toMatchObject({
    stderr: '',
    stdout: expect.stringMatching(/^config 1:$[^]*^chosen:$/m),
  });
});

test('a rebuild that fails keeps the store', () => {
  const site = project(plain);
  command(site, 'rebuild');
  const stored = filesBelow(site, STORE);
  site.write({ 'pages/cart.js': `import 'absent';` });
  const { status, stderr } = command(site, 'rebuild');
  expect(status).toBe(1);
  expect(stderr).toMatch(/Can't resolve 'absent'[^]*left as they were/);
  expect(filesBelow(site, STORE)).toEqual(stored);
});

test.each([
  ['', {}, 'Give a command'],
  ['rebiuld', {}, 'There is no command "rebiuld"'],
  ['rebuild --fast', {}, "There is no flag --fast. If it is one of webpack's"],
  ['rebuild --config', {}, '--config needs a value'],
  ['rebuild --mode prod', plain, '--mode takes production'],
  ['rebuild', {}, '--config'],
  ['rebuild -c absent.js', {}, 'there is no such file'],
  ['rebuild --config-name x', plain, '"x"'],
  ['rebuild', { 'webpack.config.js': 'module.exports = {};' }, 'CoreLibraryPlugin'],
  ['rebuild', { 'webpack.config.js': `throw new Error('OUR FAULT');` }, 'OUR FAULT'],
  ['rebuild', { 'webpack.config.ts': 'export default {} as object;' }, 'ts-node'],
])('"core-library %s" with %j says what is wrong', (words, files, message) => {
  const { status, stderr } = command(project(files), words, { NODE_OPTIONS: '' });
  expect(status).toBe(2);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test('help lists the commands and their flags, within 80 columns', () => {
  const site = project({});
  const overview = command(site, '--help').stdout;
  const names = overview.match(/(?<=^ {2})[\w-]+/gm);
  expect(names).toEqual(expect.arrayContaining(['check', 'learn', 'merge', 'prune', 'rebuild']));
  const helps = names.map((name) => command(site, `${name} --help`).stdout);
  expect(helps[names.indexOf('rebuild')]).toContain('--env');
  expect(overview + helps.join('')).not.toMatch(/.{81}/);
});

test.each([
  ['server-config', 'server-config takes a server: nginx.'],
  ['server-config apache', 'It does not know "apache".'],
  ['server-config nginx nginx', '"nginx" belongs to no flag.'],
  ['server-config nginx --hash-length 8,', 'Give a number from 4 to 128'],
  ['server-config nginx --hash-length 2', 'Give a number from 4 to 128'],
])('%s prints no config', (words, complaint) => {
  const { status, stdout, stderr } = command(new Site({ 'empty.txt': '' }), words);
  expect([status, stdout, stderr]).toEqual([2, '', expect.stringContaining(complaint)]);
});
