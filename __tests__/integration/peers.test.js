const { spawnSync } = require('node:child_process');
const { peerDependencies, peerDependenciesMeta } = require('../../package.json');
const { Site, npmPackage } = require('../support/site');
const { styledSite } = require('../support/styles');
const { YarnSite } = require('../support/yarn');

const TERSER = 'terser-webpack-plugin';
const CSS = 'css-minimizer-webpack-plugin';

describe.each(['1.0.0', '99.0.0'])('beside minimizers of version %s', (version) => {
  const minimizer = (name) =>
    npmPackage(name, { 'index.js': `module.exports = '${name}';` }, { version });
  const files = {
    ...minimizer(TERSER),
    ...minimizer(CSS),
    ...npmPackage('webpack', {}, { version: '5.99.0' }),
    // It has our peers and none of our dependencies, which would need a registry.
    ...npmPackage(
      'plugin',
      { 'index.js': `console.log(require('${TERSER}'), require('${CSS}'));` },
      { peerDependencies, peerDependenciesMeta },
    ),
  };
  const names = [TERSER, CSS, 'webpack', 'plugin'];

  test('npm installs the package, which finds them', () => {
    const vendored = Object.entries(files).map(([file, text]) => [
      file.replace('node_modules', 'vendor'),
      text,
    ]);
    const site = new Site({ ...Object.fromEntries(vendored), 'package.json': '{}' });
    const flags = ['--offline', '--install-links', '--no-audit', '--no-update-notifier'];
    const folders = names.map((name) => `./vendor/${name}`);
    const { status, stderr } = spawnSync(
      'npm',
      ['install', ...flags, '--cache', site.path('cache'), ...folders],
      { cwd: site.root, encoding: 'utf8' },
    );
    expect({ status, conflict: stderr.includes('ERESOLVE') }).toEqual({
      status: 0,
      conflict: false,
    });
    expect(site.node('-e', `require('plugin')`)).toBe(`${TERSER} ${CSS}\n`);
  });

  test("it finds them under Yarn Plug'n'Play", () => {
    const dependencies = Object.fromEntries(names.map((name) => [name, '*']));
    const site = new YarnSite(files).install({ dependencies });
    expect(site.node('-r', './.pnp.cjs', '-e', `require('plugin')`)).toBe(`${TERSER} ${CSS}\n`);
  });
});

describe('minify: true', () => {
  const siteWith = (name, version, text, fields) =>
    styledSite(
      {},
      {
        ...npmPackage(name, { 'index.js': text }, { version, ...fields }),
        ...npmPackage('lib', { 'index.js': `import 'grid/index.css'; log('lib');` }),
        'pages/a.js': `import 'lib';`,
        'pages/b.js': `import 'lib';`,
      },
    );
  const THROWS = `throw new Error('It was loaded.');`;

  test.each([
    ['js', TERSER, '4.2.2', '4.2.3'],
    ['css', CSS, '1.2.0', '1.3.0'],
  ])('for %s names a %s that is too old', async (type, name, version, oldest) => {
    const build = await siteWith(name, version, THROWS).attempt({ minify: { [type]: true } });
    expect(build.errors).toEqual([
      expect.stringMatching(
        `MINIFIER_MISSING.* ${name} ${oldest} or later for core-\\S+\\.${type}, and ${version} is installed. Run: npm install --save-dev ${name}@latest$`,
      ),
    ]);
  });

  test('does not mind an old one that is not needed', async () => {
    const site = siteWith(TERSER, '1.4.5', THROWS);
    const build = await site.build({ minify: { js: true } }, { optimization: { minimize: true } });
    expect(build.bundle().text).not.toContain('\n');
  });

  test.each([
    ['4.2.3', {}],
    ['10.0.0', {}],
    ['10.0.0', { exports: './index.js' }],
  ])('uses version %s, with the fields %j', async (version, fields) => {
    const real = `module.exports = require(${JSON.stringify(require.resolve(TERSER))});`;
    const build = await siteWith(TERSER, version, real, fields).build({ minify: { js: true } });
    expect(build.bundle().text).not.toContain('\n');
  });
});
