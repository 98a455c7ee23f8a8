const { modeFor, resolvePolicy } = require('../../../lib/pipeline/policy');

const policyOf = ({ mode = 'learn', collect = false, ...context }) =>
  resolvePolicy({ config: { mode, collect }, isWatching: false, ...context });
const switchedOn = (policy) => Object.keys(policy).filter((name) => policy[name] === true);

test.each([
  ['a build', {}, 'learns isForVisitors keepsUnused savesState isRelease'],
  ['manual mode', { mode: 'manual' }, 'isForVisitors keepsUnused isRelease'],
  ['bypass mode', { mode: 'bypass' }, 'usesFrozenBundles isForVisitors keepsUnused isRelease'],
  ['development', { webpackMode: 'development' }, 'learns'],
  ['watching', { isWatching: true }, 'learns isForVisitors keepsUnused isWatching'],
  ['check', { job: 'check' }, 'learns isForVisitors keepsUnused isReadOnly'],
  ['prune', { job: 'prune' }, 'learns isForVisitors prunes isReadOnly'],
  ['report', { job: 'report' }, 'learns isForVisitors keepsUnused isReadOnly returnsStats'],
  [
    'rebuild',
    { job: 'rebuild', mode: 'bypass' },
    'usesFrozenBundles freezesAnew isForVisitors keepsUnused',
  ],
  [
    "the UI's Rebuild",
    { job: 'build' },
    'learns freezesAnew isForVisitors keepsUnused savesState isRelease returnsStats',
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
