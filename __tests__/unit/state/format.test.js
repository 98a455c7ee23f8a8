const fc = require('fast-check');
const { readState } = require('../../../lib/state/file');
const { formatState, parseState } = require('../../../lib/state/format');
const { mergeStates } = require('../../../lib/state/merge');
const { damagedJson, expectReadOrRefused } = require('../../support/damage');
const { fileWriter, fixture } = require('../../support/files');

const STATE = 'core-library.json';
const NAMES = ['', '-styles', '-usage', '-choices'].map((kind) => `state-v1${kind}.json`);
const STATES = NAMES.map(fixture);
const [version1] = STATES;

function expectSavable(state) {
  const text = formatState(state);
  expect(formatState(parseState(text, 'saved'))).toBe(text);
}

test.each(NAMES)('%s is written again with the same bytes', (name) => {
  expect(formatState(parseState(fixture(name), STATE))).toBe(fixture(name));
});

test('a version 1 state with two builds, traffic and history opens whole', () => {
  const text = fixture('state-v1-usage.json');
  const state = parseState(text, STATE);
  expect(formatState(state)).toBe(text);
  expect(state.builds.get('shop').sharing.unbundled.has('dayjs/dayjs.min.js')).toBe(true);
  expect([state.traffic.sources.size, state.traffic.replaced.size]).toEqual([1, 1]);
  expect(state.history.files.get('./shop/basket.js')).toBe(1);
});

test.each(['__proto__', 'constructor', 'prototype'])('a build may be named %s', (name) => {
  const text = version1.replace('"main": {', `"${name}": {`);
  expect(formatState(parseState(text, STATE))).toBe(text);
});

test('a number too large to save is refused in a state', () => {
  const text = STATES[0].replace('"minPages": 2', '"minPages": 1e999');
  expect(() => parseState(text, 'state')).toThrow('minPages must be a number above 0');
});

test('any edit of the text is read or refused with a message of ours', () => {
  const edit = fc.tuple(fc.nat(version1.length), fc.nat(12), fc.oneof(fc.string(), fc.json()));
  const property = fc.property(edit, ([at, length, inserted]) => {
    const text = version1.slice(0, at) + inserted + version1.slice(at + length);
    let formatted;
    try {
      formatted = formatState(parseState(text, STATE));
    } catch (error) {
      return expect(error.code).toMatch(/^CORE_LIBRARY_STATE_/);
    }
    expect(formatState(parseState(formatted, STATE))).toBe(formatted);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('whatever the damage, a state is refused, or can be merged and saved', async () => {
  const write = fileWriter('state');
  const whole = parseState(STATES[2], 'whole');
  await expectReadOrRefused(
    fc.oneof(...STATES.map(damagedJson)),
    800,
    (content) => readState(write(content)),
    (state) => [state, mergeStates([state, whole])].forEach(expectSavable),
  );
});
