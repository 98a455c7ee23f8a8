const { buildGraph, membersByGroup, planSite } = require('../../../support/plan-graph');

const settings = { profile: 'adaptive' };
const [FRAMEWORK, PICKER, MAP] = ['framework/a.js', 'picker/a.js', 'map/a.js'];

/** The essay's example: a framework on all ten pages, a date picker on five, and a map on one. */
function tenPages({ pagesWithPicker = 5, versions } = {}) {
  const importsOf = (at) =>
    [FRAMEWORK, at < pagesWithPicker && PICKER, at === 9 && MAP].filter(Boolean);
  return buildGraph({
    entries: Object.fromEntries([...Array(10).keys()].map((at) => [`page${at}`, importsOf(at)])),
    modules: {
      [FRAMEWORK]: { bytes: 40_000 },
      [PICKER]: { bytes: 3000 },
      [MAP]: { bytes: 60_000 },
    },
    versions,
  });
}
const groupsOf = (site, options) => membersByGroup(planSite(site, { settings, ...options }).plan);

test('the framework has a bundle, the date picker joins it, and the map stays in its page', () => {
  expect(groupsOf(tenPages())).toEqual({ libraries: [FRAMEWORK, PICKER] });
});

test('the map gets a bundle of its own once its page is edited often', () => {
  const history = {
    commits: 200,
    days: 364,
    files: new Map([['./page9.js', 200]]),
    packages: new Map(),
  };
  expect(groupsOf(tenPages(), { usage: { history } })).toEqual({
    libraries: [FRAMEWORK, PICKER],
    'libraries-2': [MAP],
  });
});

describe('when only one page still uses the date picker', () => {
  const { record: previous } = planSite(tenPages(), { settings });
  const site = tenPages({ pagesWithPicker: 1 });

  test('it stays, since moving it would not repay the invalidated bundle', () => {
    expect(groupsOf(site, { previous })).toEqual({ libraries: [FRAMEWORK, PICKER] });
  });

  test('it leaves if the bundle changes anyway', () => {
    const upgraded = tenPages({ pagesWithPicker: 1, versions: { framework: '2.0.0' } });
    expect(groupsOf(upgraded, { previous })).toEqual({ libraries: [FRAMEWORK] });
  });

  test('it leaves if a new plan is asked for', () => {
    expect(groupsOf(site, { previous, replans: 'now' })).toEqual({ libraries: [FRAMEWORK] });
  });
});

test('a shared module that imports a heavy library for one page stays in the pages', () => {
  const site = buildGraph({
    entries: { a: ['./utils.js'], b: ['./utils.js'], c: ['./utils.js'] },
    modules: {
      './utils.js': { bytes: 20_000, imports: [{ to: 'chart/a.js', onlyIn: ['a'] }] },
      'chart/a.js': { bytes: 200_000 },
    },
  });
  const { plan } = planSite(site, { settings });
  expect(membersByGroup(plan).site).toBeUndefined();
  const { reasons } = plan.adaptivePlan.explanation;
  const { why } = reasons.find(({ modules }) => modules[0].key === './utils.js');
  expect([why.kind, why.module.key]).toEqual(['pulls-in', 'chart/a.js']);
});
