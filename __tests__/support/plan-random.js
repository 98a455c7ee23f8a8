// Random input for the planner, in the form that `buildGraph` takes.
const fc = require('fast-check');

// For a longer search: PROPERTY_SEED=7 PROPERTY_RUNS=5000 npm run test:unit -- --testTimeout 600000
const seed = Number(process.env.PROPERTY_SEED ?? 20261221);
const numRuns = Number(process.env.PROPERTY_RUNS ?? 40);

/** `check` returns whether its case had bundles. A property over empty plans would prove nothing. */
function assertProperty(arbitraries, check, leastShareWithBundles = 0.4) {
  let casesWithBundles = 0;
  const property = fc.property(...arbitraries, (...values) => {
    if (check(...values)) casesWithBundles++;
  });
  fc.assert(property, { seed, numRuns });
  expect(casesWithBundles).toBeGreaterThanOrEqual(Math.floor(numRuns * leastShareWithBundles));
}

const ENTRY_NAMES = ['a', 'b', 'c', 'd', 'e', 'f'];
/** The site's own code comes first, and packages never import it. */
const OWN_KEYS = ['./one.js', './two.js', './three.js', './four.js'];
const PACKAGE_KEYS = ['p', 'q', 'r', 's'].flatMap((name) => [`${name}/a.js`, `${name}/b.js`]);
const KEYS = [...OWN_KEYS, ...PACKAGE_KEYS];

const mostly = (usual, ...others) =>
  fc.constantFrom(...Array(4 * others.length).fill(usual), ...others);
const listOf = (item, minLength, maxLength) =>
  fc.array(item, { minLength, maxLength, size: 'max' });
const record = (fields) => fc.record(fields, { noNullPrototype: true });

const anyImport = (keys) =>
  record({
    to: fc.constantFrom(...keys),
    kind: mostly('static', 'required', 'lazy'),
    paths: fc.subarray(['x', 'x.y', 'z', '*'], { maxLength: 2 }),
  });

const anyModule = (keys) =>
  record({
    bytes: fc.constantFrom(100, 900, 5000, 20_000, 60_000),
    hasSideEffects: fc.boolean(),
    bailoutReason: mostly(undefined, 'loads-chunks'),
    mark: fc.oneof(
      { arbitrary: fc.constant({}), weight: 10 },
      fc.constantFrom({ group: false }, { group: 'charts' }, { group: 'libraries' }),
    ),
    imports: listOf(
      fc.tuple(anyImport(keys), fc.option(fc.subarray(ENTRY_NAMES), { nil: undefined, freq: 2 })),
      0,
      2,
    ),
  });

const anyEntry = record({
  imports: listOf(anyImport(KEYS), 1, 5),
  role: mostly('page', 'dependent', 'shares-runtime', 'self-contained'),
});

function toSpec({ entries, own, packages, splitChunksMinSize }) {
  const modules = [...own, ...packages];
  const FIELDS_BY_ROLE = {
    dependent: { dependOn: ['a'] },
    'shares-runtime': { runtime: 'a' },
    'self-contained': { selfContained: 'excluded' },
  };
  // webpack drops only a static import of a module without side effects.
  const toImport = ([edge, onlyIn]) =>
    edge.kind === 'static' && !modules[KEYS.indexOf(edge.to)].hasSideEffects
      ? { ...edge, onlyIn }
      : edge;
  return {
    entries: Object.fromEntries(
      entries.map(({ imports, role }, at) => [
        ENTRY_NAMES[at],
        { imports, ...(at > 0 && FIELDS_BY_ROLE[role]) },
      ]),
    ),
    modules: Object.fromEntries(
      modules.map((module, at) => [KEYS[at], { ...module, imports: module.imports.map(toImport) }]),
    ),
    splitChunksMinSize,
  };
}

const anySite = record({
  entries: listOf(anyEntry, 2, ENTRY_NAMES.length),
  own: fc.tuple(...OWN_KEYS.map(() => anyModule(KEYS))),
  packages: fc.tuple(...PACKAGE_KEYS.map(() => anyModule(PACKAGE_KEYS))),
  splitChunksMinSize: mostly(undefined, 20_000),
}).map(toSpec);

/** A site, and the same site after an edit of one entry and perhaps an upgrade of one package. */
const anyEditedSite = fc
  .tuple(anySite, listOf(anyImport(KEYS), 1, 5), fc.constantFrom({}, { p: '2.0.0' }))
  .map(([before, imports, versions]) => [
    before,
    { ...before, versions, entries: { ...before.entries, b: { ...before.entries.b, imports } } },
  ]);

const anyViews = listOf(fc.nat(1000), 0, ENTRY_NAMES.length).map((counts) =>
  counts.map((views, at) => ({ build: 'default', entries: [ENTRY_NAMES[at]], views })),
);

/** Overrides for `planOptions`. */
const anyOptions = (profile) =>
  record({
    settings: record({
      profile: fc.constant(profile),
      minPages: mostly(2, 1, 0.5),
      firstParty: mostly('site', 'libraries', false),
      visits: record({ requestCost: fc.constantFrom(10_000, 1000) }),
      patches: mostly(undefined, true),
    }),
    usage: anyViews.map((views) => ({ sources: [{ lines: 1, views }] })),
  });

module.exports = { anyEditedSite, anyOptions, anySite, assertProperty, listOf, mostly };
