const { changeRatesOf } = require('../../dist/plan/adaptive/rates');
const { readState } = require('../../dist/state/file');
const { LOCKERS, project } = require('../support/lockfiles');
const { command, git } = require('../support/project');
const { Site } = require('../support/site');

const npm = (versions) =>
  JSON.stringify({
    lockfileVersion: 3,
    packages: {
      '': { version: '1.0.0' },
      ...Object.fromEntries(
        Object.entries(versions).map(([name, version]) => [`node_modules/${name}`, { version }]),
      ),
    },
  });
const text = (name, edition) =>
  `${`// a line of ${name}\n`.repeat(20)}export default ${edition};\n`;

function repository() {
  const site = new Site({ 'README.md': '' });
  git(site, 'init -q -b trunk');
  const on = (day) => ({ GIT_COMMITTER_DATE: new Date(Date.UTC(2020, 0, day, 12)).toISOString() });
  const commit = (day, files) => {
    git(site.write(files), 'add -A');
    git(site, 'commit -qm change', on(day));
  };
  return { site, commit, on };
}

test('counts the commits that changed each source file and each locked package', () => {
  const { site, commit, on } = repository();
  commit(1, {
    'web/src/old name.js': text('a', 0),
    'web/src/calm.css': '',
    'web/src/gone.js': text('gone', 0),
    'ui/büttön.ts': text('b', 0),
    'package-lock.json': npm({ vue: '3.0.0', dayjs: '1.0.0' }),
    'docs/package-lock.json': npm({ dayjs: '1.0.0' }),
  });
  commit(2, {
    'web/src/old name.js': text('a', 1),
    'web/src/gone.js': text('gone', 1),
    'README.md': 'x',
  });
  commit(3, {
    'web/src/old name.js': null,
    'web/src/new.js': text('a', 1),
    'web/src/gone.js': null,
  });
  commit(4, {
    'package-lock.json': npm({ vue: '3.1.0', dayjs: '1.0.0', marked: '1.0.0' }),
    'web/dist/main.js': '1',
  });
  commit(5, {
    'docs/package-lock.json': npm({ dayjs: '2.0.0' }),
    'README.md': 'y',
    'web/dist/main.js': '2',
  });
  git(site, 'checkout -qb side');
  commit(6, {
    'web/src/new.js': text('a', 2),
    'package-lock.json': npm({ vue: '3.2.0', dayjs: '1.0.0' }),
  });
  commit(7, { 'web/src/new.js': text('a', 3), 'ui/büttön.ts': text('b', 1) });
  git(site, 'checkout -q trunk');
  git(site, 'merge -q --no-ff side -m merge', on(11));

  const web = { root: site.path('web') };
  const history = {
    commits: 5,
    days: 10,
    files: { '../ui/büttön.ts': 1, './src/new.js': 2 },
    packages: { vue: 2 },
  };
  expect(JSON.parse(command(web, 'learn --git --json').stdout)).toEqual({ history, saved: true });
  expect(JSON.parse(site.read('web/core-library.json'))).toEqual({
    version: 1,
    builds: {},
    history,
  });

  commit(12, {});
  const { stdout } = command(web, 'learn --git');
  expect(stdout).toContain('5 commits in 10 days changed 2 source files and 1 package.');
  expect(stdout).toContain('Nothing new was learned');
  expect(JSON.parse(command(web, 'learn --git --days 2 --json').stdout).history).toMatchObject({
    commits: 1,
    packages: { vue: 1 },
  });
});

test('a shallow clone, no commit and no repository each get their cause', () => {
  const { site, commit } = repository();
  const complaint = (where, env) => {
    const { status, stderr } = command(where, 'learn --git', env);
    expect(status).toBe(2);
    return stderr;
  };
  expect(complaint(site)).toContain('no commit yet');
  commit(1, { 'a.js': '1' });
  commit(2, { 'a.js': '2' });
  git(site, ['clone', '-q', '--depth', '1', `file://${site.root}`, 'shallow']);
  expect(complaint({ root: site.path('shallow') })).toMatch(/shallow clone.*git fetch --unshallow/);
  expect(complaint(new Site({ 'a.js': '' }))).toContain('is not in a git repository');
  expect(complaint(site, { PATH: site.root })).toContain('git is not installed');
  expect(site.has('shallow/core-library.json')).toBe(false);
});

describe('over five weeks', () => {
  /** Each week edits a page, and writes what `filesOf` gives. */
  function learned(filesOf) {
    const { site, commit } = repository();
    for (const week of [0, 1, 2, 3, 4])
      commit(1 + week * 7, { 'page.js': text('page', week), ...filesOf(week) });
    const { stdout } = command(site, 'learn --git');
    const { history } = readState(site.path('core-library.json'));
    return { stdout, packages: Object.fromEntries(history.packages), rate: rateWith(history) };
  }
  function rateWith(history) {
    const module = { key: 'lib/index.js', packageLabel: 'lib' };
    return changeRatesOf([module], { packages: new Map() }, { history, folder: '' })(module).rate;
  }
  const locked = (manager, own, ofTool = 0) => {
    const [file, write] = LOCKERS[manager];
    const devDependencies = { [`lib@2.${own}.0`]: {}, 'tool@1.0.0': { [`lib@1.${ofTool}.0`]: {} } };
    const site = project({ '.': { devDependencies } });
    return { [file]: write(site), 'package.json': JSON.stringify(site.manifests.get('.')) };
  };

  test.each(['npm 1', 'Yarn 1', 'Bun'])(
    "%s: the site's upgrades count, and not a tool's",
    (name) => {
      expect(learned((week) => locked(name, week >> 1, week)).packages).toEqual({ lib: 2 });
    },
  );

  test('a lockfile that stays the same lowers the guess', () => {
    const { stdout, rate } = learned(() => locked('npm 3', 0));
    expect(stdout).not.toContain('lockfile');
    expect(rate).toBeLessThan(rateWith(undefined));
  });

  test.each([
    ['no lockfile', () => ({}), 'No lockfile of npm, Yarn, pnpm or Bun'],
    ['a damaged one', (week) => ({ 'yarn.lock': `${week}` }), 'yarn.lock could not be read'],
    [
      'a binary one, beside one that is left over',
      (week) => ({ 'bun.lockb': `\0${week}`, ...locked('npm 3', 0) }),
      '--save-text-lockfile',
    ],
  ])('with %s, libraries keep the default guess', (_, filesOf, notice) => {
    const { stdout, rate } = learned(filesOf);
    expect(stdout).toContain(notice);
    expect(rate).toBe(rateWith(undefined));
  });

  test('only the weeks with a lockfile to read are judged', () => {
    const { stdout, packages } = learned((week) =>
      week < 2 ? { 'bun.lockb': `\0${week}` } : { 'bun.lockb': null, ...locked('Bun', week) },
    );
    expect(stdout).toContain('could not be read at 2 of those commits');
    expect(packages).toEqual({ '*': 2, lib: 2 });
  });

  test('an upgrade that came with a conflict still counts', () => {
    const filesOf = (week) =>
      week === 2 ? { 'package-lock.json': '<<<<<<<' } : locked('npm 3', week >> 1);
    expect(learned(filesOf).packages.lib).toBe(2);
  });
});
