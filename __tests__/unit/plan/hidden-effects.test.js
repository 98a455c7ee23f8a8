const { findHiddenEffects, keptForAllPages } = require('../../../lib/plan/hidden-effects');
const { buildGraph, describePlan, keysOf, modulesAt } = require('../../support/plan-graph');
const { planSite } = require('../../support/plan-graph');

const [WIDGETS, SLIDER, POLYFILL] = ['widgets/index.js', 'widgets/slider.js', 'polyfill/index.js'];

/** The essay's example. Only the entry `a` uses the slider. */
const siteWith = (b, slider = [POLYFILL]) =>
  buildGraph({
    entries: { a: [WIDGETS], b },
    modules: {
      [WIDGETS]: { imports: [{ to: SLIDER, onlyIn: ['a'] }] },
      [SLIDER]: { imports: slider },
      [POLYFILL]: { hasSideEffects: true },
    },
  });

test.each([
  ['never ran the polyfill', siteWith([WIDGETS])],
  ['ran the polyfill later', siteWith([WIDGETS, POLYFILL])],
  ['would run it by require()', siteWith([WIDGETS], [{ to: POLYFILL, kind: 'required' }])],
  ['would enter a cycle', siteWith([WIDGETS], [WIDGETS])],
])('a page notices an extra import if it %s', (_, site) => {
  const isKept = keptForAllPages(modulesAt(site, WIDGETS));
  expect(keysOf(findHiddenEffects(site, isKept))).toEqual([WIDGETS]);
});

test.each([
  ['has run the polyfill already', siteWith([POLYFILL, WIDGETS])],
  ['reaches no side effect', siteWith([WIDGETS], [])],
  ['would load the polyfill only lazily', siteWith([WIDGETS], [{ to: POLYFILL, kind: 'lazy' }])],
])('a page does not notice an extra import if it %s', (_, site) => {
  expect(keysOf(findHiddenEffects(site, keptForAllPages(modulesAt(site, WIDGETS))))).toEqual([]);
});

test('the plan leaves the importer out, and says why', () => {
  expect(describePlan(planSite(siteWith([WIDGETS])).plan)).toEqual({
    bundles: [],
    leftOut: { [WIDGETS]: 'hidden-effects' },
  });
});

test('with one runtime, webpack keeps the import for all pages anyway', () => {
  const { plan } = planSite(siteWith({ imports: [WIDGETS], runtime: 'a' }));
  expect(keysOf(plan.bundles[0].members)).toEqual([POLYFILL, WIDGETS, SLIDER]);
});
