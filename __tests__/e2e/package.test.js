const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { STORE } = require('../support/frozen');
const { shop } = require('../support/shop');
const { Site } = require('../support/site');
const { ballast } = require('../support/weighty');

const PROJECT = path.join(__dirname, '../..');
const NAME = 'core-library-webpack-plugin';
let site, packed, tarball;

const node = (...args) => site.node(...args);

/** Unpacks the tarball into a project, with links to nothing but what it declares that it needs. */
beforeAll(() => {
  site = new Site(shop);
  // Packing the checkout itself would rebuild dist/ under the other tests.
  const manifest = JSON.parse(fs.readFileSync(path.join(PROJECT, 'package.json'), 'utf8'));
  const unwanted = /[\\/](node_modules|\.git)$/;
  fs.cpSync(PROJECT, site.path('copy'), {
    recursive: true,
    filter: (file) => !unwanted.test(file),
  });
  site.write({ 'copy/package.json': JSON.stringify({ ...manifest, scripts: {} }) });
  [packed] = JSON.parse(execFileSync('npm', ['pack', '--json'], { cwd: site.path('copy') }));

  const installed = site.path(`node_modules/${NAME}`);
  fs.mkdirSync(installed);
  execFileSync('tar', [
    '-xzf',
    site.path(`copy/${packed.filename}`),
    '--strip-components=1',
    '-C',
    installed,
  ]);
  tarball = fs.readFileSync(site.path(`copy/${packed.filename}`));
  site.write({ copy: null });
  const needed = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }).filter(
    (name) => !manifest.peerDependenciesMeta[name]?.optional,
  );
  fs.mkdirSync(site.path('node_modules/@bokuweb'));
  for (const name of needed) {
    fs.symlinkSync(
      path.join(PROJECT, 'node_modules', name),
      site.path(`node_modules/${name}`),
      'junction',
    );
  }
});

test('holds the built files and the manual, and nothing else', () => {
  const top = new Set(packed.files.map((file) => file.path.split('/')[0]));
  expect([...top].sort()).toEqual([
    'CHANGELOG.md',
    'LICENSE',
    'README.md',
    'dist',
    'docs',
    'package.json',
  ]);
});

test('passes publint and arethetypeswrong', async () => {
  const { publint } = await import('publint');
  const { checkPackage, createPackageFromTarballData } = await import('@arethetypeswrong/core');
  const data = new Uint8Array(tarball);
  const { messages } = await publint({ pack: { tarball: data.buffer }, level: 'warning' });
  expect(messages).toEqual([]);
  const { types, problems } = await checkPackage(createPackageFromTarballData(data));
  expect({ types, problems }).toEqual({ types: { kind: 'included' }, problems: [] });
});

test('gives one class to require and import, named and default', () => {
  site.write({
    'forms.mjs': `
      import { createRequire } from 'node:module';
      import Default, { CoreLibraryPlugin } from '${NAME}';
      import { tags } from '${NAME}/server';
      const require = createRequire(import.meta.url);
      const required = require('${NAME}');
      const forms = new Set([Default, CoreLibraryPlugin, required, required.default, required.CoreLibraryPlugin]);
      console.log(forms.size, Default.name, typeof tags, Default.loader === require.resolve('${NAME}/loader'));`,
  });
  expect(node('forms.mjs')).toBe('1 CoreLibraryPlugin function true\n');
});

test('does its job', () => {
  const charts = 'node_modules/charts/index.js';
  site.write({
    [charts]: `${shop[charts]} window.kept = '${ballast('charts', 40)}';`,
    'build.js': `
      const { CoreLibraryPlugin } = require('${NAME}');
      const entry = { home: './pages/home.js', cart: './pages/cart.js' };
      require('webpack')({ mode: 'production', entry, plugins: [new CoreLibraryPlugin()] }, (error, stats) => {
        const manifest = require('./dist/core-library.manifest.json');
        console.log(stats.toString(), require('${NAME}/server').tags(manifest, 'home').js.join());
      });`,
  });
  const output = node('build.js');
  expect(output).toMatch(
    /<i> core-libraries.js {2}[\d.]+ kB \(4\d\.\d kB gzip\) {2}\d packages {2}new/,
  );
  expect(output).toContain('core-libraries.js,home.js');
  expect(site.learned()).toContain('charts/index.js');
});

test('makes patches with what it declares', () => {
  site.write({
    'patch.js': `
      const { CoreLibraryPlugin } = require('${NAME}');
      const entry = { home: './pages/home.js', cart: './pages/cart.js' };
      const output = { filename: '[name].[contenthash].js' };
      const plugins = [new CoreLibraryPlugin({ patches: true })];
      require('webpack')({ mode: 'none', entry, output, plugins }, (error, stats) => console.log(stats.toString()));`,
  });
  node('patch.js');
  site.write({ 'pages/home.js': `${shop['pages/home.js']} log('more');` });
  expect(node('patch.js')).toContain('<i> 1 patch for 1 file');
});

test('has a command that freezes the bundles', () => {
  const { bin, version } = JSON.parse(site.read(`node_modules/${NAME}/package.json`));
  const command = `node_modules/${NAME}/${bin['core-library']}`;
  site.write({
    'webpack.config.js': `
      const { CoreLibraryPlugin } = require('${NAME}');
      const entry = { home: './pages/home.js', cart: './pages/cart.js' };
      module.exports = (env) => ({ mode: 'production', entry, plugins: [new CoreLibraryPlugin({ mode: env.mode })] });`,
  });
  node('-e', `require('webpack')(require('./webpack.config.js')({}), () => {})`);
  expect(site.read(command)).toMatch(/^#!\/usr\/bin\/env node\n/);
  expect(node(command, '--version')).toBe(`${version}\n`);
  node(command, 'rebuild', '--env', 'mode=bypass');
  expect(site.read(`${STORE}/index.json`)).toContain('charts/index.js');
});

test('has the page of the report, without the libraries that it is made of', () => {
  const { bin, dependencies } = JSON.parse(site.read(`node_modules/${NAME}/package.json`));
  node(`node_modules/${NAME}/${bin['core-library']}`, 'report', '--html', 'report.html');
  expect(site.read('report.html')).toMatch(/"name":"charts"[^]*preact\n\nThe MIT License/);
  expect(Object.keys(dependencies).filter((name) => /preact|d3/.test(name))).toEqual([]);
});

test('asks for an optional peer only when it needs one', () => {
  site.write({
    'minify.js': `
      const { CoreLibraryPlugin } = require('${NAME}');
      const entry = { home: './pages/home.js', cart: './pages/cart.js' };
      const optimization = { minimize: process.argv[2] === 'minimize' };
      const plugins = [new CoreLibraryPlugin({ minify: true })];
      require('webpack')({ mode: 'production', entry, optimization, plugins }, (error, stats) => {
        console.log(stats.compilation.errors.join());
      });`,
  });
  expect(node('minify.js')).toMatch(
    /MINIFIER_MISSING.* Run: npm install --save-dev terser-webpack-plugin\n$/,
  );
  expect(node('minify.js', 'minimize')).toBe('\n');
});

test('has types that accept good options and refuse bad ones', () => {
  const source = `
    import type { Configuration } from 'webpack';
    import Default, { CoreLibraryPlugin, type Options, type Report } from '${NAME}';
    import { collect, serve, tags, type Manifest } from '${NAME}/server';
    const options: Options = { profile: 'all', rules: [{ package: 'a', group: false }] };
    const plugin: CoreLibraryPlugin = new CoreLibraryPlugin(options);
    export const config: Configuration = { plugins: [plugin, new Default()] };
    export const urls: string[] = tags({} as Manifest, [CoreLibraryPlugin.loader]).js;
    export const orphansOf = (report: Report): string[] => report.orphans.map(({ name }) => name);
    export const handlers = [serve({ root: 'dist' }), collect()];
    new CoreLibraryPlugin({ patches: { keep: 2, from: 'deployed' } });
    new CoreLibraryPlugin({ budget: { pageBytes: { '*': 1 } }, routes: { '/': ['a'] }, collect: true });
    // @ts-expect-error
    new CoreLibraryPlugin({ profile: 'some' });`;
  site.write({ 'config.cts': source, 'config.mts': source });
  const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'node16'];
  expect(node(require.resolve('typescript/bin/tsc'), ...flags, 'config.cts', 'config.mts')).toBe(
    '',
  );
});
