const { modeFor, resolvePolicy } = require('../../../lib/pipeline/policy');

const policyOf = ({ mode = 'learn', collect = false, ...context }) =>
  resolvePolicy({ config: { mode, collect }, isWatching: false, ...context });
const switchedOn = (policy) => Object.keys(policy).filter((name) => policy[name] === true);

test.each([
  ['a build', {}, 'learns isProduction keepsUnused savesState isRelease'],
  ['manual mode', { mode: 'manual' }, 'isProduction keepsUnused isRelease'],
  ['bypass mode', { mode: 'bypass' }, 'usesFrozenBundles isProduction keepsUnused isRelease'],
  ['development', { webpackMode: 'development' }, 'learns'],
  ['watching', { isWatching: true }, 'learns isProduction keepsUnused isWatching'],
  ['check', { job: 'check' }, 'learns isProduction keepsUnused isReadOnly'],
  ['prune', { job: 'prune' }, 'learns isProduction prunes isReadOnly'],
  ['report', { job: 'report' }, 'learns isProduction keepsUnused isReadOnly returnsStats'],
  [
    'rebuild',
    { job: 'rebuild', mode: 'bypass' },
    'usesFrozenBundles forcesFreeze isProduction keepsUnused',
  ],
  [
    "the UI's Rebuild",
    { job: 'build' },
    'learns forcesFreeze isProduction keepsUnused savesState isRelease returnsStats',
  ],
])('%s', (_, context, expected) => {
  expect(switchedOn(policyOf(context)).sort()).toEqual(expected.split(' ').sort());
});

test.each([
  [{}, 'if-it-pays'],
  [{ job: 'replan' }, 'now'],
  [{ webpackMode: 'development' }, 'never'],
])('with %j the plan in the state may be left %s', (context, replans) => {
  expect(policyOf(context).replans).toBe(replans);
});

test.each([
  [{}, 'development', true],
  [{}, 'production', false],
  [{ production: true }, 'production', true],
  [false, 'development', false],
])('collect: %j in %s collects: %p', (collect, webpackMode, collects) => {
  expect(policyOf({ collect, webpackMode }).collects).toBe(collects);
});

test('nothing can change a policy', () => {
  expect(Object.isFrozen(policyOf({}))).toBe(true);
});

test.each([
  ['check', 'bypass', 'learn'],
  ['weigh', 'learn', 'manual'],
  ['prune', 'learn', 'learn'],
  ['prune', 'bypass', 'manual'],
  ['replan', 'manual', 'learn'],
  ['report', 'bypass', 'bypass'],
  ['check', 'off', 'off'],
])('%s builds a config in %s mode as %s', (job, given, mode) => {
  expect(modeFor(job, given)).toBe(mode);
});
