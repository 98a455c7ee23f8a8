const fs = require('node:fs');
const { Writable } = require('node:stream');
const { gzipSync } = require('node:zlib');
const { run } = require('../../dist/cli/run');
const { DAY, WRITERS, file, request } = require('../support/logs');
const { REQUIRE, command, installedIn } = require('../support/project');
const { Site } = require('../support/site');

const STATE = 'core-library.json';
const log = WRITERS.combined;
const pages = Object.fromEntries(
  ['home', 'item', 'cart'].map((name) => [`pages/${name}.js`, `log('${name}');`]),
);
const config = (options, more = '') => `({
  entry: async () => ({ home: './pages/home.js', item: './pages/item.js', cart: './pages/cart.js' }),
  output: { filename: '[name].[contenthash:8].js', publicPath: '/static/' },
  plugins: [new CoreLibraryPlugin(${JSON.stringify(options)})],
  ${more}
})`;
const project = (files, options = {}) =>
  installedIn({
    ...pages,
    'webpack.config.js': `${REQUIRE} module.exports = ${config(options)};`,
    ...files,
  });

async function built(files, output) {
  const site = new Site({ ...pages, ...files });
  const build = await site.build({}, { output: { publicPath: '/static/', ...output } });
  return {
    site,
    build,
    learn: (words, input) =>
      command(site, `learn ${words} --manifest dist/1/core-library.manifest.json`, {}, input),
  };
}

test('says what it found, saves rounded totals and nothing of a visitor, and builds keep them', async () => {
  const crowd = Array.from({ length: 1232 }, (_, index) =>
    request(10 + (index % 200), index, '/cart'),
  );
  const site = project({ 'access.log.gz': gzipSync(`${log([...DAY, ...crowd])}garbage\n`) });
  const { status, stdout, stderr } = command(site, 'learn access.log.gz');
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout).toContain(
    'access.log.gz: 1,248 lines (Apache or nginx)\n\nPage views\n  1,234  cart\n      2  home\n',
  );
  expect(stdout).toContain('1  cut short or malformed, first at line 1248 of access.log.gz');
  expect(stdout).toMatch(
    /1 {2}from crawlers.*could not be placed.*\/api\/stock.*"routes".*Saved core-library.json/s,
  );
  expect(stdout).not.toMatch(/.{81}/);

  const { traffic } = site.state;
  expect(Object.values(traffic.sources)).toEqual([
    {
      lines: 1247,
      visits: { count: 1200, pages: 1, returning: 0.84 },
      views: Object.entries({ cart: 1200, home: 2, item: 2 }).map(([name, views]) => ({
        build: 'main',
        entries: [name],
        views,
      })),
    },
  ]);
  expect(site.read(STATE)).not.toMatch(/203\.0|Mozilla|secret|\/item|2026/);
  await site.build();
  expect(site.state.traffic).toEqual(traffic);
});

test('routes and builds come from the configs, and a name in two builds says whose it is', () => {
  const options = { routes: { '/cart': 'cart' } };
  const site = project({
    'webpack.config.js': `${REQUIRE} module.exports = [${config(options, `name: 'shop'`)}, {
      name: 'blog',
      entry: { home: './pages/home.js' },
      output: { filename: ({ chunk }) => chunk.name + '.[contenthash].js', publicPath: 'https://cdn.example/static/blog/' },
      plugins: [new CoreLibraryPlugin()],
    }];`,
  });
  const input = log([
    ...DAY.slice(0, 4),
    request(1, 0, '/blog'),
    file(1, 0, 'blog/home.abcd1234.js', '/blog'),
  ]);
  expect(
    JSON.parse(command(site, 'learn --json --state other.json', {}, input).stdout),
  ).toMatchObject({
    lines: 6,
    skipped: 0,
    hits: { 'shop/home': 1, 'blog/home': 1, cart: 1 },
  });
  expect([site.has('other.json'), site.has(STATE)]).toEqual([true, false]);
});

test('a manifest alone will do, even where names are only hashes', async () => {
  const { build, learn } = await built({}, { filename: '[contenthash:8].js' });
  const input = log([
    request(1, 0, '/cart'),
    file(1, 0, build.manifest.entries.cart.js[0], '/cart'),
  ]);
  expect(JSON.parse(learn('- --json', input).stdout).hits).toEqual({ cart: 1 });
});

test('a second learning changes nothing, a fault loses nothing, and --replace starts afresh', async () => {
  const { site, learn } = await built({
    'a.log': log(DAY),
    'b.log': log(DAY.slice(4)),
    'bad.log': 'hello\n',
    'empty.log': '',
  });
  learn('a.log');
  const state = site.read(STATE);
  expect(learn('a.log').stdout).toMatch(/counted once.*Nothing new was learned/s);
  expect(learn('b.log bad.log')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('bad.log cannot be read'),
  });
  expect(learn('b.log none.log').stderr).toContain(
    'none.log cannot be read: there is no such file',
  );
  expect(learn('empty.log --replace').stdout).toMatch(
    /empty.log: 0 lines.*--replace forgot nothing/s,
  );
  expect(site.read(STATE)).toBe(state);

  learn('b.log');
  expect(Object.keys(site.state.traffic.sources)).toHaveLength(2);
  learn('a.log --replace');
  expect(site.read(STATE)).toBe(state);
});

test('apps with a config each learn one log in turn, or in parallel, and keep both results', () => {
  const app = (name, page) =>
    `${REQUIRE} module.exports = { name: '${name}', entry: { ${page}: './pages/${page}.js' },
      output: { filename: '[name].[contenthash:8].js' }, plugins: [new CoreLibraryPlugin()] };`;
  const site = project({
    'shop.js': app('shop', 'cart'),
    'blog.js': app('blog', 'home'),
    'a.log': log(DAY),
    'grown.log': log([...DAY, request(9, 0, '/cart'), request(9, 1, '/')]),
  });
  const viewsAfter = (words) => {
    expect(command(site, words).status).toBe(0);
    const sources = Object.values(site.state.traffic.sources);
    return sources.flatMap(({ views }) => views.map((page) => `${page.entries} ${page.views}`));
  };
  viewsAfter('learn a.log -c shop.js');
  site.write({ 'shop.json': site.read(STATE) });
  expect(viewsAfter('learn a.log -c blog.js')).toEqual(['home 2', 'cart 2']);
  const inTurn = site.read(STATE);
  command(site, 'learn a.log -c blog.js --state blog.json');
  viewsAfter(`merge shop.json blog.json --out ${STATE}`);
  expect(site.read(STATE)).toBe(inTurn);

  expect(viewsAfter('learn grown.log -c shop.js')).toEqual(['home 2', 'cart 3']);
  expect(viewsAfter('learn grown.log -c blog.js')).toEqual(['home 3', 'cart 3']);
  expect(viewsAfter('learn a.log -c shop.js --replace').sort()).toEqual(['cart 2', 'home 3']);
});

test('a host that the log lacks, and a manifest of one of several builds, get their cure', async () => {
  const { site, learn } = await built({ 'a.log': WRITERS.Caddy(DAY) });
  expect(learn('a.log --host www.shop.example').stdout).toContain(
    'No page view is for www.shop.example. The hosts are shop.example.',
  );
  await site.build({ build: 'other' });
  expect(learn('a.log').stderr).toContain('Name that of the manifest with --build.');
  expect(learn('a.log --build othr').stderr).toContain('has no build named "othr"');
  learn('a.log --build other');
  expect(Object.values(site.state.traffic.sources)[0].views[0].build).toBe('other');
});

test('what a log holds stays text on the terminal', async () => {
  const { learn } = await built();
  const { stdout } = learn('-', log([request(1, 0, '/%1B[2Jx')]));
  expect(stdout).toContain('/\\x1b[2Jx');
  expect(stdout).not.toContain('\x1b');
});

test('a terminal gets a progress bar, which is wiped at the end', async () => {
  const { site } = await built({ 'a.log': log(DAY) });
  const screen = () => {
    const stream = new Writable({ write: (chunk, _, done) => done(void (stream.text += chunk)) });
    return Object.assign(stream, { text: '', isTTY: true });
  };
  const terminal = {
    stdin: { isTTY: true },
    stdout: screen(),
    stderr: screen(),
    env: {},
    cwd: () => site.root,
  };
  expect(
    await run(['learn', 'a.log', '--manifest', 'dist/1/core-library.manifest.json'], terminal),
  ).toBe(0);
  expect(terminal.stderr.text).toBe(`\r\x1b[KReading [${'#'.repeat(30)}] 100 %, 0.0 MB\r\x1b[K`);
  expect(await run(['learn'], terminal)).toBe(2);
  expect(terminal.stderr.text).toContain('learn needs a log');
  expect(fs.existsSync(site.path(STATE))).toBe(true);
});
