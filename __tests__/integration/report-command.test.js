const fs = require('node:fs');
const stringWidth = require('string-width');
const { command, installedIn, REQUIRE } = require('../support/project');
const { cli, mall, named, odd, reportOf } = require('../support/report');
const { shop } = require('../support/shop');
const { Site } = require('../support/site');
const { library, script } = require('../support/weighty');

const widest = (text) => Math.max(...text.split('\n').map(stringWidth));
let site;

beforeAll(async () => {
  const many = Array.from({ length: 20 }, (_, at) => [`src/parts/${at}.js`, script(`${at}`, 0.1)]);
  site = new Site({
    ...mall,
    ...shop,
    ...Object.fromEntries(many),
    'pages/parts.js': many.map(([file]) => `import '../${file}';`).join(''),
  });
  await site.build();
});

describe('report', () => {
  test('fits 80 columns, and cuts long tables short unless asked not to', async () => {
    const { status, stdout } = await cli(site, 'report');
    expect(status).toBe(0);
    expect(widest(stdout)).toBeLessThanOrEqual(80);
    expect(stdout).toMatch(/^ {2}core-libraries +[\d.]+ kB +[\d.]+ kB +\d +13 {2}new$/m);
    expect(stdout).toMatch(/^ {2}maps +20\.\d kB +1 +0 {2}costs [\d.]+ kB$/m);
    expect(stdout).toMatch(/and \d+ more/);
    expect((await cli(site, 'report --all')).stdout.match(/src\/parts/g)).toHaveLength(20);
  });

  test.each([
    [true, {}, true],
    [true, { NO_COLOR: '1' }, false],
    [true, { NO_COLOR: '' }, true],
    [true, { TERM: 'dumb' }, false],
    [false, {}, false],
    [false, { FORCE_COLOR: '1' }, true],
    [false, { FORCE_COLOR: '1', NO_COLOR: '1' }, false],
  ])('on a terminal: %s, with %j, has colour: %s', async (isTTY, env, hasColour) => {
    for (const words of ['report', 'why frame'])
      expect((await cli(site, words, { env, isTTY })).stdout.includes('\x1b[')).toBe(hasColour);
  });

  test('keeps odd names as text in the terminal', async () => {
    const strange = new Site(odd.files, { config: odd.config });
    await strange.build();
    for (const words of [
      ['report'],
      ['report', '--json'],
      ['report', '--markdown'],
      ['why', odd.module],
      ['why', '\x1b[2J'],
    ]) {
      const { stdout, stderr } = await cli(strange, words);
      expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]|\p{Bidi_Control}/u);
      if (!words[1]?.startsWith('--')) expect(widest(stdout + stderr)).toBeLessThanOrEqual(80);
    }
    const { stdout } = await cli(strange, 'report');
    expect(stdout).toContain('e\\x1b[31m\\x07\\x9b\\u202e');
    expect(stdout.match(/[名前]/g)).toHaveLength(60);
  });

  test('has a part for each build, or for the one that is named', async () => {
    const apps = new Site(mall);
    for (const [build, page] of [
      ['shop', 'p0'],
      ['blog', 'p2'],
    ])
      await apps.build({ build, profile: 'all' }, { entry: { [page]: `./pages/${page}.js` } });
    const pagesOf = async (flags) =>
      (await reportOf(apps, flags)).pages.map(({ build, name }) => `${build} ${name}`);
    expect(await pagesOf()).toEqual(['blog p2', 'shop p0']);
    expect(await pagesOf('--build shop')).toEqual(['shop p0']);
    expect((await cli(apps, 'report --build shoq')).stderr).toContain('Use one of "blog", "shop"');
    await cli(apps, 'prune blog');
    expect(await pagesOf()).toEqual(['shop p0']);
  });

  test('builds, and writes nothing, if no build is known or --fresh is given', async () => {
    const project = installedIn({
      ...shop,
      'webpack.config.js': `${REQUIRE} module.exports = {
        entry: { home: './pages/home.js', cart: './pages/cart.js' },
        optimization: { minimize: false },
        plugins: [new CoreLibraryPlugin({ profile: 'all', mode: 'bypass', rules: [{ package: 'dom', group: 'libraries' }] })],
      };`,
    });
    const files = () => fs.readdirSync(project.root);
    const before = files();
    const { status, stdout, stderr } = command(project, 'report --json');
    expect([status, stderr]).toEqual([0, expect.stringContaining('No build is known')]);
    expect(JSON.parse(stdout).bundles).toMatchObject([{ packages: ['dom'], frozen: true }]);
    expect(files()).toEqual(before);

    await project.build();
    project.write({ 'pages/home.js': 'import "absent";' });
    expect((await cli(project, 'report')).status).toBe(0);
    expect(command(project, 'report --fresh')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('absent'),
    });
  });

  test('passes over a note of the last build that is damaged', async () => {
    const small = new Site(shop);
    await small.build();
    const cache = 'node_modules/.cache/core-library-webpack-plugin';
    const file = `${cache}/${fs.readdirSync(small.path(cache), { recursive: true }).find((name) => name.endsWith('.facts'))}`;
    small.write({ [file]: small.read(file).replace('"modules":[', '"modules":[7,') });
    expect(await cli(small, 'report')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('NO_BUILD'),
    });
    await small.build();
    expect((await reportOf(small)).builds).toMatchObject([{ comparedWith: null }]);
  });
});

describe('report --against', () => {
  let later, earlier;
  beforeAll(async () => {
    earlier = (await cli(site, 'report --json')).stdout;
    // Another machine, as for a pull request.
    later = new Site({
      ...mall,
      ...shop,
      ...library('picker', 12, [], { version: '2.0.0' }),
      'pages/cart.js': `${shop['pages/cart.js']} import { radar } from 'charts'; log(radar(1));`,
      'earlier.json': earlier,
    });
    await later.build();
  });

  test('names what changed since that report', async () => {
    const { bundles, pages } = await reportOf(later, '--against earlier.json');
    expect(bundles.map(({ change, causes }) => [change, ...causes])).toEqual([
      ['changed', 'updated picker 1.0.0 → 2.0.0', 'now exposes radar of charts/index.js'],
      ['unchanged'],
    ]);
    expect(named(pages, 'plain').afterDeploy.requests).toBe(0);
    expect(named(pages, 'p5').afterDeploy.gzipBytes).toBe(bundles[0].gzipBytes);
    const { stdout } = await cli(later, 'report --markdown --against earlier.json');
    expect(stdout).toMatch(/^\| `core-libraries` .* \*\*changed \+4\.\d kB\*\* \|$/m);
    expect(stdout).toMatch(/average page's size changes by \+3\.\d kB/);
    expect(stdout).toMatch(/^\| `p5` .* \+4\.\d kB \|$/m);
  });

  test('reads a report of format 1', async () => {
    const { builds, bundles } = await reportOf(
      later,
      `--against ${require.resolve('../fixtures/report-v1.json')}`,
    );
    expect(builds).toMatchObject([{ comparedWith: 'report' }]);
    expect(bundles[0].causes).toContain('added frame, picker');
  });

  test.each([
    [
      'UTF-16, as PowerShell saves it',
      (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
    ],
    ['a byte-order mark and blank lines', (text) => `\ufeff\n${text}\n\n`],
    ["webpack's stats", (text) => `{ "version": "5.0.0", "coreLibrary": ${text} }`],
  ])('reads %s', async (_, save) => {
    later.write({ 'saved.json': save(earlier) });
    expect(await reportOf(later, '--against saved.json')).toEqual(
      await reportOf(later, '--against earlier.json'),
    );
  });

  test.each([
    [null, 'there is no such file'],
    ['', 'it is empty'],
    ['{ "version": 1, "bui', 'cut short'],
    ['null', 'must be an object'],
    ['{ "version": 1, "builds": {} }', 'builds must be a list'],
    ['{ "version": 2 }', 'Upgrade'],
  ])('refuses %j', async (text, cause) => {
    const { status, stderr } = await cli(
      later.write({ 'bad.json': text }),
      'report --against bad.json',
    );
    expect([status, stderr]).toEqual([2, expect.stringMatching(new RegExp(`bad.json.*${cause}`))]);
  });
});

describe('why', () => {
  test('gives the bundle, the reason and an import chain', async () => {
    expect(await cli(site, 'why scales')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(
        /^scales\/index.js \(version 1.0.0.*\n {2}where +core-libraries\n {2}why +1 page loads it.*bundled module imports[^]*chain +entry (home|cart)\n +> .\/pages\/\w+.js\n +> charts\/index.js\n +> scales\/index.js\n$/,
      ),
    });
    expect((await cli(site, 'why editor')).stdout).toMatch(
      /lazy file[^]*entry p3[^]*> .\/src\/later.js/,
    );
  });

  test.each([
    ['./src/menu.js', './src/menu.js'],
    ['src/menu', './src/menu.js'],
    ['src\\menu.js', './src/menu.js'],
    ['menu.js', './src/menu.js'],
    ['ROOT/src/menu.js', './src/menu.js'],
    ['node_modules/toolbox/add.js', 'toolbox/add.js'],
    ['toolbox/add', 'toolbox/add.js'],
    ['node_modules/geo/', 'geo/index.js'],
  ])('finds %s', async (query, name) => {
    const { stdout } = await cli(site, ['why', query.replace('ROOT', site.root), '--json']);
    expect(JSON.parse(stdout).answers.flatMap(({ modules }) => modules)).toEqual([name]);
  });

  test('takes a folder', async () => {
    expect((await cli(site, 'why src/parts')).stdout).toContain('And 12 more');
  });
});

test.each([
  ['why pickr', 1, 'Did you mean "picker"?'],
  ['why src/mneu.js', 1, 'Did you mean "src/menu.js"?'],
  ['why zzzzzzz', 1, 'no package or module "zzzzzzz".\n'],
  ['why', 2, 'one package or path'],
  ['reprot', 2, 'Did you mean "report"?'],
  ['report --jsno', 2, 'Did you mean "--json"?'],
  ['learn --gti', 2, 'Did you mean "--git"?'],
  ['server-config ngnix', 2, 'Did you mean "nginx"?'],
  ['report --json --markdown', 2, 'only one of'],
  ['report --html', 2, 'needs a value'],
  ['report --html core-library.json', 2, 'another file has that name'],
  ['report --html core-library.json/r.html', 2, 'cannot be written'],
  ['report --state absent.json', 2, 'There is no state file'],
  ['ui --port http', 2, '--port takes'],
])('%s exits with %i', async (words, status, complaint) => {
  expect(await cli(site, words)).toEqual({
    status,
    stdout: '',
    stderr: expect.stringContaining(complaint),
  });
});
