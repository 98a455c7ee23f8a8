const { buildGraph, describePlan, membersByGroup, planSite } = require('../../support/plan-graph');

const siteUsing = (paths, versions) =>
  buildGraph({ entries: { a: [{ to: 'lib/a.js', paths }], b: ['lib/a.js'] }, versions });
const { record: previous } = planSite(siteUsing(['x', 'y']));

test.each([
  ['keeps an export that falls out of use', ['x'], {}, {}, ['x', 'y']],
  ['drops it once a page needs a new export', ['x', 'z'], {}, {}, ['x', 'z']],
  ['drops it when the package is upgraded', ['x'], { lib: '2.0.0' }, {}, ['x']],
  ['drops it when a setting changes', ['x'], {}, { settings: { minPages: 1 } }, ['x']],
  ['drops it in development', ['x'], {}, { keepUnused: false }, ['x']],
  ['only ever adds exports in manual mode', ['z'], {}, { mode: 'manual' }, ['x', 'y', 'z']],
])('a bundle %s', (_, used, versions, options, exposed) => {
  const { plan } = planSite(siteUsing(used, versions), { ...options, previous });
  const [{ boundary, hasUnused }] = describePlan(plan).bundles;
  expect(boundary).toEqual({ 'lib/a.js': exposed });
  expect(hasUnused).toBe(exposed.length > used.length);
});

test('manual mode adds no module that only the profile wants', () => {
  const imports = ['lib/a.js', 'new/a.js'];
  const site = buildGraph({ entries: { a: imports, b: imports } });
  const { plan } = planSite(site, { mode: 'manual', previous });
  expect(membersByGroup(plan)).toEqual({ libraries: ['lib/a.js'] });
});

test('a bailout reason is reported only for a module that would have been in a bundle', () => {
  const bailsOut = { bailoutReason: 'loads-chunks' };
  const site = buildGraph({
    entries: { a: ['lib/shared.js', 'lib/single.js'], b: ['lib/shared.js'] },
    modules: { 'lib/shared.js': bailsOut, 'lib/single.js': bailsOut },
  });
  expect(describePlan(planSite(site).plan)).toEqual({
    bundles: [],
    leftOut: { 'lib/shared.js': 'loads-chunks' },
  });
});
