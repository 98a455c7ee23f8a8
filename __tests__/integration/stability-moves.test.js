// Packages that move while webpack's cache remembers where they were.
const fs = require('node:fs');
const path = require('node:path');
const { Site, WEBPACKS, npmPackage, toPnpm } = require('../support/site');
const { ageFiles, useWatch } = require('../support/watch');

const lib = (folder) =>
  npmPackage('lib', { 'index.js': 'export const f = () => Math.random();' }, { folder });
const page = (...names) =>
  names.map((name) => `import * as ${name} from '${name}'; log(${name}.f());`).join('');
const PAGES = { 'pages/a.js': page('lib'), 'pages/b.js': page('lib', 'user') };
const USER = npmPackage('user', {
  'index.js': `import { f as g } from 'lib'; export const f = () => g();`,
});
const [FLAT, NESTED] = ['node_modules/lib', 'node_modules/user/node_modules/lib'];
const stored = (peer) => `node_modules/.pnpm/lib@1.0.0_${peer}/node_modules/lib`;

function link(site, from, to) {
  fs.rmSync(site.path(from), { recursive: true, force: true });
  fs.symlinkSync(site.path(to), site.path(from), 'junction');
}

function move(site, from, to) {
  fs.mkdirSync(path.dirname(site.path(to)), { recursive: true });
  fs.renameSync(site.path(from), site.path(to));
  link(site, from, to);
}

/** Where `lib` is at first, and what happens to it. */
const MOVES = {
  'pnpm takes over': [FLAT, (site) => toPnpm(site, {})],
  'a link gets another target': [
    stored('a'),
    (site) => link(site.write(lib(stored('b'))), FLAT, stored('b')),
  ],
  'a link becomes a folder': [stored('a'), (site) => site.write({ [FLAT]: null }).write(lib(FLAT))],
  'a package becomes a workspace': [FLAT, (site) => move(site, FLAT, 'packages/lib')],
  'a workspace moves': ['packages/lib', (site) => move(site, 'packages', 'libs')],
  'a copy is hoisted': [NESTED, (site) => site.write({ 'node_modules/user/node_modules': null })],
};

function siteWith(folder, webpack = 'webpack') {
  const flat = folder === NESTED ? lib(FLAT) : {};
  const site = new Site(
    { ...PAGES, ...USER, ...lib(folder), ...flat },
    { webpack: require(webpack) },
  );
  if (!site.has(FLAT)) link(site, FLAT, folder);
  return site;
}

const OPTIONS = { profile: 'all' };
const onDisk = (site) => ({ cache: { type: 'filesystem', cacheDirectory: site.path('cache') } });

test.each([
  ...Object.keys(MOVES).map((name) => [name, 'webpack']),
  ...WEBPACKS.slice(1).map((webpack) => ['pnpm takes over', webpack]),
])(
  'when %s, a warm cache of %s gives the files and the state of a cold one',
  async (name, webpack) => {
    const [folder, change] = MOVES[name];
    const site = siteWith(folder, webpack);
    ageFiles(site);
    await site.build(OPTIONS, onDisk(site));
    const before = site.read('core-library.json');
    change(site);
    // Its import is resolved afresh in any case.
    site.write({ 'pages/more/c.js': page('lib') });
    const entry = { a: './pages/a.js', b: './pages/b.js', c: './pages/more/c.js' };
    const warm = await site.build(OPTIONS, { ...onDisk(site), entry });
    const state = site.read('core-library.json');
    site.write({ 'core-library.json': before });
    expect(warm.output).toEqual((await site.build(OPTIONS, { entry })).output);
    expect(state).toBe(site.read('core-library.json'));
  },
);

const watch = useWatch();

test.each(['pnpm takes over', 'a link gets another target', 'a copy is hoisted'])(
  'when %s, watch mode gives the files of a new build',
  async (name) => {
    const [folder, change] = MOVES[name];
    const site = siteWith(folder);
    await site.build(OPTIONS);
    const next = watch(site, OPTIONS, { cache: true });
    await next();
    change(site);
    site.write({ 'pages/a.js': `${page('lib')} log('EDITED');` });
    const { output } = await next((build) => JSON.stringify(build.output).includes('EDITED'));
    expect(output).toEqual((await site.build(OPTIONS)).output);
  },
);

test('while nothing moves, the cache serves what webpack resolved', async () => {
  const site = siteWith(stored('a'));
  ageFiles(site);
  const resolved = [];
  const spy = (resolver) =>
    resolver
      .getHook('parsed-resolve')
      .tap({ name: 'spy', stage: -1 }, ({ request }) => void resolved.push(request));
  const config = { ...onDisk(site), resolve: { plugins: [{ apply: spy }] } };
  await site.build(OPTIONS, config);
  expect(resolved.splice(0)).toContain('./pages/a.js');
  await site.build(OPTIONS, config);
  expect(resolved).not.toContain('./pages/a.js');
});
