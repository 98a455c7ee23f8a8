const fc = require('fast-check');
const { formatState, parseState } = require('../../../lib/state/format');
const { mergeStates } = require('../../../lib/state/merge');

const STATE = 'core-library.json';
const some = (...choices) => fc.subarray(choices);
const mapOf = (keys, value) =>
  fc.dictionary(fc.constantFrom(...keys), value, { maxKeys: keys.length });
const KEYS = ['a/1.js', 'a/2.js', 'b/1.js', './own.js'];
const paths = fc.constantFrom([], ['*'], ['x'], ['x.y'], ['x', 'z'], ['x.y', 'z']);
const packages = mapOf(
  ['a', 'b'],
  fc.record({
    version: fc.constantFrom('1.9.0', '1.10.0', '01.9.0'),
    route: fc.constantFrom('a', 'c > a'),
  }),
);
const bundles = mapOf(
  KEYS,
  fc.tuple(fc.constantFrom('libraries', 'site', 'maps'), fc.option(paths)),
).map((homes) => {
  const all = {};
  for (const [key, [group, exposed]] of Object.entries(homes)) {
    const bundle = (all[`core-${group}`] ??= { group, modules: [], exports: {} });
    bundle.modules.push(key);
    if (exposed) bundle.exports[key] = exposed;
  }
  return all;
});
const partial = (fields, ...requiredKeys) => fc.record(fields, { requiredKeys });
const build = partial(
  {
    settings: fc.record({
      profile: fc.constantFrom('all', 'shared'),
      minPages: fc.constantFrom(2, 10, 0.5),
      firstParty: fc.constantFrom('site', false),
      excludeEntries: some('embed'),
    }),
    packages,
    bundles,
    styles: mapOf(
      ['core-styles'],
      fc.record({
        css: fc.constantFrom('safe', 'merge'),
        sheets: fc.shuffledSubarray(KEYS),
        passedOver: some('p'),
      }),
    ),
    sharing: fc.record({
      revision: fc.nat(1),
      recipe: some('x = 1', 'x = 2'),
      packages,
      unbundled: mapOf(
        KEYS,
        partial({ pages: some('p', 'q'), exports: paths, imports: mapOf(KEYS, paths) }),
      ),
    }),
  },
  ...['settings', 'packages', 'bundles'],
);
const source = partial(
  {
    lines: fc.nat(2),
    views: fc.uniqueArray(
      fc.record({
        build: fc.constantFrom('main', 'blog'),
        entries: some('p', 'q'),
        views: fc.nat(3),
      }),
      { maxLength: 3, selector: ({ build, entries }) => [build, entries.toSorted()].join() },
    ),
    visits: fc.record({ count: fc.nat(2), pages: fc.nat(2), returning: fc.constantFrom(0, 0.5) }),
  },
  ...['lines', 'views'],
);
const traffic = fc
  .record({ sources: mapOf(['d1', 'd2', 'd3'], source), replaced: some('d1', 'd2') })
  .filter(({ sources, replaced }) => replaced.every((digest) => !(digest in sources)));
const history = fc.record({
  commits: fc.nat(2),
  days: fc.nat(1),
  files: mapOf(KEYS, fc.nat(2)),
  packages: mapOf(['a'], fc.nat(2)),
});
const choice = (...values) =>
  partial(
    {
      value: fc.constantFrom(...values, null),
      revision: fc.constantFrom(1, 2, 10),
      wasThere: fc.constant(true),
    },
    'value',
    'revision',
  );
const choices = partial({
  mode: choice('manual', 'bypass'),
  group: mapOf(['a', './own.js'], choice('maps', false)),
});
const anyState = partial(
  { version: fc.constant(1), builds: mapOf(['main', 'blog'], build), traffic, history, choices },
  'version',
  'builds',
).map((json) => formatState(parseState(JSON.stringify(json), STATE)));

const parse = (text) => parseState(text, STATE);
const merge = (...texts) => formatState(mergeStates(texts.map(parse)));

test('merging is commutative, associative and idempotent, and gives a state that can be read', () => {
  const property = fc.property(anyState, anyState, anyState, (a, b, c) => {
    expect(merge(a, b)).toBe(merge(b, a));
    expect(merge(merge(a, b), c)).toBe(merge(a, merge(b, c)));
    expect(merge(a, b, c)).toBe(merge(merge(c, a), b));
    expect(merge(a, a)).toBe(a);
    expect(merge(merge(a, b), b)).toBe(merge(a, b));
  });
  fc.assert(property, { seed: 20261223, numRuns: 400 });
});

test('with a base, the side that changed wins whole, removals too', () => {
  const property = fc.property(anyState, anyState, (base, changed) => {
    const merged = (...sides) => formatState(mergeStates(sides.map(parse), parse(base)));
    const { traffic: ignored, ...expected } = JSON.parse(changed);
    expect(JSON.parse(merged(base, changed))).toMatchObject(expected);
    expect(merged(base, changed)).toBe(merged(changed, base));
    expect([...parse(merged(base, changed)).builds.keys()].sort()).toEqual(
      Object.keys(expected.builds),
    );
    expect(Object.keys(JSON.parse(merged(base, changed)).traffic?.sources ?? {})).toEqual(
      Object.keys(ignored?.sources ?? {}),
    );
  });
  fc.assert(property, { seed: 20261223, numRuns: 200 });
});
