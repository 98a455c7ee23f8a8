const { findBoundary, joinBoundaries } = require('../../../lib/plan/boundary');
const { buildGraph, describeBoundary, modulesAt } = require('../../support/plan-graph');

function boundaryOf(spec, ...keys) {
  const site = buildGraph(spec);
  return describeBoundary(findBoundary(site, new Set(modulesAt(site, ...keys))));
}

test('has what outside code uses, in the fewest export paths', () => {
  const entries = {
    a: [{ to: 'lib/a.js', paths: ['units.metres', 'round'] }],
    b: [{ to: 'lib/a.js', paths: ['units'] }],
  };
  expect(boundaryOf({ entries }, 'lib/a.js')).toEqual({ 'lib/a.js': ['round', 'units'] });
});

test.each([
  ['static', { 'lib/a.js': [] }],
  ['required', { 'lib/a.js': [] }],
  ['lazy', { 'lib/a.js': [], 'lib/b.js': ['x'] }],
])('a %s import between members is outside only if it is lazy', (kind, expected) => {
  const modules = { 'lib/a.js': { imports: [{ to: 'lib/b.js', kind, paths: ['x'] }] } };
  const spec = { entries: { a: ['lib/a.js'] }, modules };
  expect(boundaryOf(spec, 'lib/a.js', 'lib/b.js')).toEqual(expected);
});

test('leaves out dropped imports, imports for styles alone, and unused importers', () => {
  const imports = [{ active: false }, { stylesOnly: true }].map((is) => ({
    to: 'lib/a.js',
    ...is,
  }));
  const modules = { './unused.js': { imports: ['lib/a.js'] } };
  expect(boundaryOf({ entries: { a: imports }, modules }, 'lib/a.js')).toEqual({});
});

test('has a member that an entry lists', () => {
  expect(boundaryOf({ entries: { a: [] } }, './a.js')).toEqual({ './a.js': [] });
});

test('in a joined boundary, the whole module covers its exports', () => {
  const module = { key: 'lib/a.js' };
  const [some, all] = [['x'], ['*']].map((paths) => new Map([[module, new Set(paths)]]));
  expect(describeBoundary(joinBoundaries(some, all))).toEqual({ 'lib/a.js': ['*'] });
});
