const { pageThreshold } = require('../../../lib/plan/profile');
const { buildGraph, membersByGroup, planSite } = require('../../support/plan-graph');

const groupsOf = (spec, options) => membersByGroup(planSite(buildGraph(spec), options).plan);

test.each([
  [{}, { libraries: ['lib/both.js'], site: ['./both.js'] }],
  [{ profile: 'all' }, { libraries: ['lib/both.js', 'lib/one.js'], site: ['./both.js'] }],
  [{ firstParty: false }, { libraries: ['lib/both.js'] }],
  [{ firstParty: 'libraries' }, { libraries: ['./both.js', 'lib/both.js'] }],
  [{ minPages: 3 }, {}],
])('with the settings %j', (settings, expected) => {
  const both = ['lib/both.js', './both.js', { to: 'lib/lazy.js', kind: 'lazy' }];
  const entries = { a: [...both, 'lib/one.js', './one.js'], b: both };
  expect(groupsOf({ entries }, { settings })).toEqual(expected);
});

describe('a named group', () => {
  const modules = { 'chart/a.js': { mark: { group: 'charts' }, imports: ['colour/a.js'] } };
  const spec = { entries: { a: ['chart/a.js'], b: [] }, modules };

  test('takes its modules from one page, with what they import', () => {
    expect(groupsOf(spec)).toEqual({ charts: ['chart/a.js', 'colour/a.js'] });
  });

  test('takes no import out of the previous library bundle', () => {
    const { record } = planSite(
      buildGraph({ entries: { a: ['colour/a.js'], b: ['colour/a.js'] } }),
    );
    expect(groupsOf(spec, { previous: record })).toEqual({
      libraries: ['colour/a.js'],
      charts: ['chart/a.js'],
    });
  });

  test('leaves lazy code lazy', () => {
    expect(groupsOf({ entries: { a: [{ to: 'chart/a.js', kind: 'lazy' }] }, modules })).toEqual({});
  });
});

test.each([
  [3, 100, 3],
  [0.07, 100, 7],
  [0.5, 5, 3],
  [0.01, 5, 1],
])('minPages %d of %d pages is %d', (minPages, pageCount, expected) => {
  expect(pageThreshold(minPages, pageCount)).toBe(expected);
});
