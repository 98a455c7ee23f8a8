const fc = require('fast-check');
const { buildGraph, describePlan, keysOf, planSite } = require('../../support/plan-graph');
const { anyEditedSite, anyOptions, anySite, assertProperty } = require('../../support/plan-random');

const hasBundles = ({ bundles }) => bundles.length > 0;

function expectSamePlan(actual, expected) {
  expect(describePlan(actual.plan)).toEqual(describePlan(expected.plan));
  expect(actual.record).toEqual(expected.record);
  return hasBundles(expected.plan);
}

/** A site, and the same site with the keys of `field` in another order. */
const anyShuffledSite = (field) =>
  anySite.chain((spec) => {
    const pairs = Object.entries(spec[field]);
    return fc
      .shuffledSubarray(pairs, { minLength: pairs.length })
      .map((shuffled) => [spec, { ...spec, [field]: Object.fromEntries(shuffled) }]);
  });

describe.each(['adaptive', 'shared', 'all'])('random sites under the profile %s', (profile) => {
  const forAll = (sites, check) => assertProperty([sites, anyOptions(profile)], check);

  test("a second plan, from the first one's record, equals the first", () => {
    forAll(anySite, (spec, options) => {
      const site = buildGraph(spec);
      const first = planSite(site, options);
      return expectSamePlan(planSite(site, { ...options, previous: first.record }), first);
    });
  });

  test('the second plan after an edit equals the first after it', () => {
    forAll(anyEditedSite, ([before, after], options) => {
      const { record } = planSite(buildGraph(before), options);
      const site = buildGraph(after);
      const first = planSite(site, { ...options, previous: record });
      return expectSamePlan(planSite(site, { ...options, previous: first.record }), first);
    });
  });

  test.each(['entries', 'modules'])('the order of the %s does not matter', (field) => {
    forAll(anyShuffledSite(field), ([spec, shuffled], options) =>
      expectSamePlan(planSite(buildGraph(shuffled), options), planSite(buildGraph(spec), options)),
    );
  });

  test('no module with a bailout reason is in a bundle, and none is in two', () => {
    forAll(anySite, (spec, options) => {
      const { plan } = planSite(buildGraph(spec), options);
      const members = plan.bundles.flatMap((bundle) => [...bundle.members]);
      const mustStayOut = (module) =>
        module.bailoutReason || module.mark.group === false || plan.leftOut.has(module);
      expect(keysOf(members.filter(mustStayOut))).toEqual([]);
      expect(keysOf(members)).toEqual(keysOf(new Set(members)));
      return hasBundles(plan);
    });
  });

  test('a structured clone of the graph gives the same plan', () => {
    forAll(anySite, (spec, options) => {
      const site = buildGraph(spec);
      return expectSamePlan(planSite(structuredClone(site), options), planSite(site, options));
    });
  });
});

// A longer search finds these. The first plan tries a module and finds it unsafe. The second never
// tries it, and so does not report it. Both have the same bundles.
describe('known fault: a second plan lists fewer modules under hidden-effects', () => {
  const withCycle = {
    splitChunksMinSize: 20_000,
    entries: { a: ['r/a.js'], b: ['r/a.js'], c: ['r/a.js'] },
    modules: {
      'r/a.js': {
        imports: [
          { to: 's/b.js', kind: 'required' },
          { to: 'p/a.js', onlyIn: ['c'] },
        ],
      },
      'p/a.js': { bytes: 60_000, imports: ['s/b.js'] },
      's/a.js': { imports: [{ to: 's/b.js', onlyIn: ['c'] }] },
      's/b.js': { imports: ['s/a.js'] },
    },
  };
  const modules = {
    'p/a.js': { imports: ['s/a.js'] },
    's/a.js': { imports: ['p/a.js', { to: 'r/a.js', kind: 'lazy' }] },
    'r/a.js': { imports: [{ to: 'p/a.js', onlyIn: ['a'] }] },
  };
  const [before, after] = ['s/a.js', 'r/a.js'].map((key) => ({
    entries: { a: ['p/a.js'], b: [key] },
    modules,
  }));

  test.each([
    ['adaptive', undefined, withCycle, ['p/a.js']],
    ['shared', before, after, ['p/a.js', 's/a.js']],
  ])('under the profile %s', (profile, earlier, spec, unreported) => {
    const options = { settings: { profile, patches: true } };
    const site = buildGraph(spec);
    const previous = earlier && planSite(buildGraph(earlier), options).record;
    const first = planSite(site, { ...options, previous });
    const second = planSite(site, { ...options, previous: first.record });
    expect(second.record).toEqual(first.record);
    const onlyInFirst = [...first.plan.leftOut.keys()].filter((m) => !second.plan.leftOut.has(m));
    expect(keysOf(onlyInFirst)).toEqual(unreported);
  });
});
