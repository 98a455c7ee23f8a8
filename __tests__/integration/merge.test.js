const fs = require('node:fs');
const { BIN, command, git } = require('../support/project');
const { libraries } = require('../support/shop');
const { Site } = require('../support/site');

const STATE = 'core-library.json';

const uses = (name, from) => `import { ${name} } from '${from}'; log(${name}(1));`;
const ALL = { profile: 'all' };
const app = (site, name, options = ALL) => site.build(options, { name, entry: `./${name}.js` });

test("each job's own record wins over the copies of it that the other jobs carry", async () => {
  const site = new Site({
    ...libraries,
    'a.js': uses('bar', 'charts'),
    'b.js': uses('shout', 'toolbox'),
  });
  for (const name of ['a', 'b']) await app(site, name);
  const committed = site.read(STATE);
  site.write({ 'a.js': uses('pie', 'charts'), 'b.js': uses('double', 'toolbox') });
  for (const name of ['a', 'b']) {
    await app(site.write({ [STATE]: committed }), name);
    site.write({ [`${name}.json`]: site.read(STATE) });
  }

  expect(command(site, `merge a.json b.json --out ${STATE}`)).toMatchObject({
    status: 0,
    stdout: 'Merged 2 states into core-library.json, with 2 builds: a, b\n',
  });
  const merged = site.read(STATE);
  const [a, b] = [await app(site, 'a'), await app(site, 'b')];
  expect(a.bundle()).toEqual(b.bundle());
  expect(a.bundle().text).not.toMatch(/bar: |TEXT_HELPER/);
  expect(site.read(STATE)).toBe(merged);
});

test('as a merge driver it keeps what both branches learned', async () => {
  const site = new Site({
    ...libraries,
    'pages/a.js': uses('bar', 'charts'),
    'pages/b.js': 'log(1);',
    '.gitattributes': `${STATE} merge=core-library\n`,
    '.gitignore': 'dist\nnode_modules\n',
  });
  const commit = async (files) => {
    await site.write(files).build(ALL);
    for (const words of ['add -A', 'commit -qm learn']) git(site, words);
  };
  git(site, 'init -q -b trunk');
  git(site, [
    'config',
    'merge.core-library.driver',
    `"${process.execPath}" "${BIN}" merge %A %B --base %O --out %A`,
  ]);
  await commit({});
  git(site, 'checkout -qb side');
  await commit({ 'pages/b.js': uses('radar', 'charts') + uses('add', 'toolbox') });
  git(site, 'checkout -q trunk');
  await commit({ 'pages/a.js': uses('pie', 'charts') + uses('shout', 'toolbox') });

  git(site, 'merge -q side -m merge');
  expect(site.state.builds.main.bundles['core-libraries'].exports).toEqual({
    'charts/index.js': ['bar', 'pie', 'radar'],
    'toolbox/add.js': ['default'],
    'toolbox/shout.js': ['default'],
  });
  await site.build(ALL);
  expect(git(site, 'status --porcelain')).toBe('');
});

test.each([
  ['merge --out out.json', 'needs the state files'],
  ['merge good.json', 'needs --out'],
  ['merge good.json missing.json --out out.json', 'There is no state file'],
  ['merge good.json package.json --out out.json', 'package.json is not a state file'],
  ['merge good.json cut.json --out out.json', 'cut.json is damaged: it is cut short'],
])('%s is refused, and the output is left', (words, complaint) => {
  const good = fs.readFileSync(`${__dirname}/../fixtures/state-v1.json`, 'utf8');
  const site = new Site({
    'good.json': good,
    'cut.json': good.slice(0, 99),
    'out.json': 'old',
    'package.json': '{ "version": "1.0.0" }',
  });
  expect(command(site, words)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(complaint),
  });
  expect(site.read('out.json')).toBe('old');
});
