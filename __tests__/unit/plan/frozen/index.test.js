const { isFreezable } = require('../../../../lib/plan/frozen');
const { digestOfFreezable } = require('../../../../lib/plan/frozen/digest');
const { recordForBypass } = require('../../../../lib/plan/frozen/record');
const { buildGraph, keysOf, membersByGroup, planSite } = require('../../../support/plan-graph');

const frozen = [{ name: 'core-libraries', group: 'libraries', weight: 10 }];
const inLibraries = { frozen: { bundle: 'core-libraries', isCompiledNormally: false } };
const recordOf = (imports, settings) =>
  planSite(buildGraph({ entries: { a: imports, b: imports } }), { settings }).record;

test.each([
  ['libraries-2', [], true],
  ['locale-fr', [{}], true],
  ['styles', [], true],
  ['site', [], false],
  ['styles-site', [], false],
  ['charts', [{ packageLabel: 'chart' }], true],
  ['charts', [{ packageLabel: 'chart' }, {}], false],
])('whether %s with the members %j can be frozen: %s', (group, members, expected) => {
  expect(isFreezable(group, members)).toBe(expected);
});

test('a frozen bundle keeps its members, and takes no new one', () => {
  const imports = ['lib/a.js', 'new/a.js', './own.js'];
  const modules = { 'lib/a.js': inLibraries, 'lib/unused.js': inLibraries };
  const { plan } = planSite(buildGraph({ entries: { a: imports, b: imports }, modules }), {
    frozen,
  });
  expect(membersByGroup(plan)).toEqual({
    libraries: ['lib/a.js', 'lib/unused.js'],
    site: ['./own.js'],
  });
  expect(plan.frozenEffects).toEqual([]);
});

test('a frozen import of a side effect that pages have stopped running is reported', () => {
  const imports = [{ to: 'polyfill/a.js', active: false, isFrozen: true }];
  const modules = {
    'lib/a.js': { ...inLibraries, imports },
    'polyfill/a.js': { ...inLibraries, hasSideEffects: true },
  };
  const { plan } = planSite(buildGraph({ entries: { a: ['lib/a.js'] }, modules }), { frozen });
  expect(keysOf(plan.frozenEffects)).toEqual(['lib/a.js']);
});

test("the digest follows the libraries' exports, and not the site's own code", () => {
  const digestOf = (...imports) => digestOfFreezable(recordOf(imports));
  expect(digestOf('lib/a.js', './own.js')).toBe(digestOf('lib/a.js'));
  expect(digestOf({ to: 'lib/a.js', paths: ['x'] })).not.toBe(digestOf('lib/a.js'));
});

test("bypass mode takes the site's own code out of the library bundle", () => {
  const record = recordOf(['lib/a.js', './own.js'], { firstParty: 'libraries' });
  const { bundles } = recordForBypass(record);
  expect([...bundles].map(([name, { modules }]) => [name, ...modules])).toEqual([
    ['core-libraries', 'lib/a.js'],
    ['core-site', './own.js'],
  ]);
});
