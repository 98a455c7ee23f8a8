const previous = require('../../../lib/plan/previous-bundles');
const { buildGraph, describeBoundary, keysOf, modulesAt } = require('../../support/plan-graph');

const site = buildGraph({
  entries: { a: ['lib/a.js', 'chart/a.js', './own.js'] },
  modules: {
    'lib/unused.js': {},
    './unused.js': {},
    'chart/a.js': { mark: { group: 'charts' }, imports: ['chart/b.js'] },
  },
});

describe('restoreBundle', () => {
  const restore = (...keys) =>
    previous.restoreBundle(
      { group: 'libraries', modules: new Set(keys), exports: new Map([[keys[0], new Set('x')]]) },
      {
        modulesByKey: new Map(site.modules.map((module) => [module.key, module])),
        eligible: ({ bailoutReason }) => !bailoutReason,
        placements: new Map(),
      },
    );

  test("keeps a package's unused module, and the pinned exports", () => {
    const { members, pinned, isComplete } = restore('lib/a.js', 'lib/unused.js');
    expect(keysOf(members)).toEqual(['lib/a.js', 'lib/unused.js']);
    expect(describeBoundary(pinned)).toEqual({ 'lib/a.js': ['x'] });
    expect(isComplete).toBe(true);
  });

  test.each([
    ['is gone', 'lib/gone.js'],
    ["is the site's own and unused", './unused.js'],
    ['is marked for another group', 'chart/a.js'],
    ['is not eligible', './a.js'],
  ])('drops a member that %s', (_, key) => {
    const { members, isComplete } = restore('lib/a.js', key);
    expect([keysOf(members), isComplete]).toEqual([['lib/a.js'], false]);
  });
});

test("a boundary satisfies the paths inside its own, and any use of the site's own code", () => {
  const boundary = (key, ...paths) => new Map([[modulesAt(site, key)[0], new Set(paths)]]);
  const offered = boundary('lib/a.js', 'units');
  expect(previous.satisfies(offered, boundary('lib/a.js', 'units.metres'))).toBe(true);
  expect(previous.satisfies(offered, boundary('./own.js', 'x'))).toBe(true);
  expect(previous.satisfies(offered, boundary('lib/a.js', 'round'))).toBe(false);
  expect(previous.satisfies(offered, boundary('chart/a.js'))).toBe(false);
});

test('a named group may hold only its marked modules and what they import', () => {
  const check = (group, ...keys) =>
    previous.holdsOnlyItsOwn(new Set(modulesAt(site, ...keys)), group);
  expect(check('charts', 'chart/a.js', 'chart/b.js')).toBe(true);
  expect(check('charts', 'chart/a.js', 'lib/a.js')).toBe(false);
  expect(check('libraries', 'lib/unused.js')).toBe(true);
});

test("versions match if those of the members' packages do", () => {
  const record = { packages: new Map([...site.packages, ['chart', { version: '0.9.0' }]]) };
  expect(previous.versionsMatch(modulesAt(site, 'lib/a.js', './own.js'), site, record)).toBe(true);
  expect(previous.versionsMatch(modulesAt(site, 'chart/a.js'), site, record)).toBe(false);
});

test('changed settings include those that came or went', () => {
  const before = { minPages: 2, excludeEntries: ['a'], patches: true };
  const now = { minPages: 3, excludeEntries: ['a'], visits: { pages: 2 } };
  expect(previous.changedSettings(before, now)).toEqual(['minPages', 'patches', 'visits']);
});
