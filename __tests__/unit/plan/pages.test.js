const { checkEntryNames, withDependencies } = require('../../../lib/plan/pages');
const { buildGraph, modulesAt } = require('../../support/plan-graph');

const pagesOf = (spec) =>
  Object.fromEntries(
    buildGraph(spec).pages.map(({ name, entries }) => [name, entries.map((each) => each.name)]),
  );

test('an entry is a page, unless it is self-contained or another depends on it', () => {
  const entries = { base: [], a: { dependOn: ['base'] }, b: [], sw: { selfContained: 'worker' } };
  expect(pagesOf({ entries })).toEqual({ a: ['base', 'a'], b: ['b'] });
});

test('the options join entries into pages', () => {
  const entries = { menu: [], cart: [], pay: [], home: [] };
  expect(pagesOf({ entries, everyPage: ['menu'], pages: { checkout: ['cart', 'pay'] } })).toEqual({
    checkout: ['menu', 'cart', 'pay'],
    home: ['menu', 'home'],
  });
});

test('a page counts once for a module, and not for a lazy import', () => {
  const site = buildGraph({
    entries: { a: ['lib/a.js'], b: ['lib/a.js'], c: [{ to: 'lib/a.js', kind: 'lazy' }] },
    pages: { both: ['a', 'b'] },
  });
  expect(modulesAt(site, 'lib/a.js')[0].pageCount).toBe(1);
});

test('what a self-contained entry depends on is self-contained, and counts for no page', () => {
  const site = buildGraph({
    entries: {
      base: ['lib/a.js'],
      widget: { dependOn: ['base'], selfContained: 'library' },
      a: { dependOn: ['base'], imports: ['lib/a.js'] },
    },
  });
  expect(site.entries[0].selfContained).toBe('needed-by-self-contained');
  expect(modulesAt(site, 'lib/a.js')[0].pageCount).toBe(0);
});

test('a cycle of dependOn ends', () => {
  const [a, b] = [{ dependOn: ['b'] }, { dependOn: ['a'] }];
  expect(withDependencies(['a'], new Map(Object.entries({ a, b })))).toEqual([b, a]);
});

test.each([
  { everyPage: ['hmoe'] },
  { excludeEntries: ['hmoe'] },
  { pages: { start: ['hmoe'] } },
  { themes: { dark: { entries: ['hmoe'] } } },
])('an unknown entry in %j is an error', (given) => {
  const options = { everyPage: [], excludeEntries: [/any/], pages: {}, themes: {} };
  expect(() => checkEntryNames(['home'], options)).not.toThrow();
  expect(() => checkEntryNames(['home'], { ...options, ...given })).toThrow('hmoe');
});
