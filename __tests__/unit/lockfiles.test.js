// One project, locked by each package manager. Only the copies that the site can ship may count.
const { versionsIn } = require('../../lib/usage/history/lockfiles');
const { LOCKERS, project } = require('../support/lockfiles');

describe.each(Object.entries(LOCKERS))('%s', (name, [file, write]) => {
  const versions = (workspaces, site) => {
    const locked = project(workspaces);
    const found = versionsIn(file, write(locked), locked.manifests, {
      folders: ['.'],
      routes: [],
      ...site,
    });
    return Object.fromEntries(found);
  };
  const tool = { 'tool@1.0.0': { 'lib@1.0.0': {} } };

  test.each(['dependencies', 'devDependencies'])(
    "a library under %s counts, and a tool's copy of it does not",
    (list) => {
      const site = { devDependencies: { ...tool }, dependencies: {} };
      site[list]['lib@2.0.0'] = { '@s/part@3.0.0': {} };
      expect(versions({ '.': site })).toMatchObject({ lib: '2.0.0', '@s/part': '3.0.0' });
    },
  );

  test('the copy that a dependency brings counts, wherever it is installed', () => {
    const dependencies = { 'widget@1.0.0': { 'lib@3.0.0': {} } };
    expect(versions({ '.': { devDependencies: tool, dependencies } }).lib).toBe('3.0.0');
    expect(versions({ '.': { dependencies: { 'lib@2.0.0': {}, ...dependencies } } }).lib).toBe(
      '2.0.0 3.0.0',
    );
  });

  test('a build knows which copy it bundled', () => {
    const devDependencies = { ...tool, 'widget@1.0.0': { 'lib@3.0.0': {} } };
    expect(versions({ '.': { devDependencies } }).lib).toBe('1.0.0 3.0.0');
    expect(versions({ '.': { devDependencies } }, { routes: [['widget', 'lib']] }).lib).toBe(
      '3.0.0',
    );
  });

  if (name === 'npm 1') return;
  test("a workspace has its own copies and those of the workspaces that it uses, and no other's", () => {
    const workspaces = {
      '.': {},
      'apps/admin': { dependencies: { 'lib@4.0.0': {}, 'grid@1.0.0': {} } },
      'apps/web': { dependencies: { 'lib@2.0.0': {} }, uses: ['packages/ui'] },
      'packages/ui': { dependencies: { 'icons@5.0.0': {} }, devDependencies: tool },
    };
    expect(versions(workspaces, { folders: ['apps/web/src'] })).toEqual({
      lib: '2.0.0',
      icons: '5.0.0',
    });
  });
});

test.each([
  ['package-lock.json', '{"packages": {'],
  ['package-lock.json', 'null'],
  ['yarn.lock', 'a@1:\n<<<<<<< HEAD\n  version "1.0.0"\n'],
  ['pnpm-lock.yaml', 'lockfileVersion: 99\nthings:\n  a: 1\n'],
  ['bun.lock', '{"packages": {"a": 1}}'],
])('a %s of %j cannot be read', (file, text) => {
  expect(versionsIn(file, text)).toBeUndefined();
});
