const { findRequiredLanguages } = require('../../../lib/plan/locales');
const { buildGraph, keysOf, membersByGroup, planSite } = require('../../support/plan-graph');

const translation = (tag, bytes = 500) => ({ language: { tag, isNamed: false, bytes } });
const lazily = (to) => ({ to, kind: 'lazy' });
const planOf = (spec, options) => planSite(buildGraph(spec), { locales: {}, ...options }).plan;

const french = {
  entries: { a: ['dates/fr.js', './fr.js'], b: ['dates/fr.js', './fr.js'] },
  modules: {
    'dates/fr.js': { ...translation('fr'), imports: ['dates/plural.js'] },
    './fr.js': translation('fr'),
  },
};

test('translations that load together share a bundle, with a helper that they alone use', () => {
  const helperOfOnePage = { ...french, entries: { a: french.entries.a } };
  expect(membersByGroup(planOf(helperOfOnePage))).toEqual({
    'locale-fr': ['./fr.js', 'dates/fr.js', 'dates/plural.js'],
  });
});

test.each([{ locales: false }, { isHot: true }])('with %j they are ordinary modules', (options) => {
  expect(Object.keys(membersByGroup(planOf(french, options)))).toEqual(['libraries', 'site']);
});

test("a library's default language stays with the library", () => {
  const modules = { 'dates/a.js': { imports: ['dates/en.js'] }, 'dates/en.js': translation('en') };
  const plan = planOf({ entries: { a: ['dates/a.js'], b: ['dates/a.js'] }, modules });
  expect(membersByGroup(plan)).toEqual({ libraries: ['dates/a.js', 'dates/en.js'] });
});

test.each([
  [500, ['./fr.js', './shop/fr.js']],
  [5000, ['./fr.js']],
])("one page's translation of %d bytes leaves the bundle with %j", (bytes, expected) => {
  const modules = { './fr.js': translation('fr'), './shop/fr.js': translation('fr', bytes) };
  const plan = planOf({ entries: { a: ['./fr.js'], b: ['./fr.js', './shop/fr.js'] }, modules });
  expect(membersByGroup(plan)).toEqual({ 'locale-fr': expected });
});

test('a lazy translation joins no bundle that loads at start', () => {
  const modules = { './fr.js': translation('fr'), 'help/fr.js': translation('fr') };
  const plan = planOf({ entries: { a: ['./fr.js', lazily('help/fr.js')] }, modules });
  expect(membersByGroup(plan)).toEqual({ 'locale-fr': ['./fr.js'] });
});

test('a server that adds fr-CA must add fr too, if one context has only that', () => {
  const context = (to) => ({ context: 'sync', imports: [{ to, kind: 'required' }] });
  const modules = {
    'dates/context': context('dates/fr-ca.js'),
    './context': context('./fr.js'),
    'dates/fr-ca.js': translation('fr-CA'),
    './fr.js': translation('fr'),
  };
  const entries = { a: ['dates/context', './context'] };
  const { bundles, serverContexts } = planOf(
    { entries, modules },
    { locales: { select: 'server' } },
  );
  expect(keysOf(serverContexts)).toEqual(['./context', 'dates/context']);
  const companions = [...findRequiredLanguages(bundles, serverContexts)];
  expect(companions.map((pair) => [pair[0], ...pair[1]].map(({ group }) => group))).toEqual([
    ['locale-fr'],
    ['locale-fr-CA', 'locale-fr'],
  ]);
});
