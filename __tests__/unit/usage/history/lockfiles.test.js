// One project, locked by each package manager. Only the copies that the site can ship may count.
const { versionsIn } = require('../../../../lib/usage/history/lockfiles');
const { LOCKERS, project } = require('../../../support/lockfiles');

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

const LOCKFILES = {
  'npm 1': [
    'package-lock.json',
    JSON.stringify({
      dependencies: {
        '@s/a': { version: '1.0.0', dependencies: { b: { version: '1.0.0' } } },
        alias: { version: 'npm:b@2.0.0-rc.1' },
      },
    }),
  ],
  'npm 3': [
    'npm-shrinkwrap.json',
    JSON.stringify({
      packages: {
        '': { name: 'site', version: '9.0.0' },
        'node_modules/@s/a': { version: '1.0.0' },
        'node_modules/@s/a/node_modules/b': { version: '1.0.0' },
        'node_modules/alias': { name: 'b', version: '2.0.0-rc.1' },
        'node_modules/ui': { link: true },
        'packages/ui': { version: '3.0.0' },
      },
    }),
  ],
  'Yarn 1': [
    'yarn.lock',
    `# yarn lockfile v1\n\n"@s/a@^1", "@s/a@~1.0":\n  version "1.0.0"\n  dependencies:\n    b "^1"\n\nb@^1:\n  version "1.0.0"\n\n"alias@npm:b@^2":\n  version "2.0.0-rc.1"\n`,
  ],
  'Yarn 4': [
    'yarn.lock',
    `__metadata:\n  version: 8\n\n"@s/a@npm:^1, @s/a@npm:~1.0":\n  version: 1.0.0\n  resolution: "@s/a@npm:1.0.0"\n\n"b@npm:^1":\n  version: 1.0.0\n\n"alias@npm:b@^2":\n  version: 2.0.0-rc.1\n\n"site@workspace:.":\n  version: 0.0.0-use.local\n`,
  ],
  'pnpm 5': [
    'pnpm-lock.yaml',
    `lockfileVersion: 5.4\n\npackages:\n\n  /@s/a/1.0.0_b@1.0.0:\n    dev: false\n\n  /b/1.0.0:\n    dev: false\n\n  /b/2.0.0-rc.1:\n    dev: false\n`,
  ],
  'pnpm 6': [
    'pnpm-lock.yaml',
    `lockfileVersion: '6.0'\n\npackages:\n\n  /@s/a@1.0.0(b@1.0.0):\n    dev: false\n\n  /b@1.0.0:\n    dev: false\n\n  /b@2.0.0-rc.1:\n    dev: false\n`,
  ],
  'pnpm 9': [
    'pnpm-lock.yaml',
    `lockfileVersion: '9.0'\n\nimporters:\n\n  apps/2:\n    dependencies: {}\n\npackages:\n\n  '@s/a@1.0.0':\n    engines: {}\n\n  b@1.0.0:\n    engines: {}\n\n  b@2.0.0-rc.1:\n    engines: {}\n\nsnapshots:\n\n  '@s/a@1.0.0(b@1.0.0)': {}\n`,
  ],
};

test.each(Object.entries(LOCKFILES))(
  'reads a lockfile of %s, as Windows saves it too',
  (_, [file, content]) => {
    for (const saved of [content, `\ufeff${content.replaceAll('\n', '\r\n')}`]) {
      expect(Object.fromEntries(versionsIn(file, saved))).toEqual({
        '@s/a': '1.0.0',
        b: '1.0.0 2.0.0-rc.1',
      });
    }
  },
);
