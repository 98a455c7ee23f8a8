const fs = require('node:fs');
const { failingFrom, failingOnce, stepsOf } = require('../support/failing-disk');
const { temporaryFolder } = require('../support/site');
const { WRITERS, filesIn, reset } = require('../support/writers');

const platform = Object.getOwnPropertyDescriptor(process, 'platform');
const runOn = (value) => Object.defineProperty(process, 'platform', { value });
afterEach(() => Object.defineProperty(process, 'platform', platform));

/** Each look at the clock finds the wait over. */
function skipWaits() {
  let time = 0;
  performance.now = () => (time += 60_000);
}
afterEach(() => delete performance.now);

const LOCKS = ['EPERM', 'EBUSY', 'EACCES'];

test.each([
  ...Object.keys(WRITERS).flatMap((name) => [
    [name, 'made', undefined, 1],
    [name, 'replaced', 1, 2],
  ]),
  ['frozen store', 'removed', 1, undefined],
])('on Windows the %s is %s despite a short lock at any step', (name, _what, old, next) => {
  runOn('win32');
  const { write } = WRITERS[name];
  const root = temporaryFolder();
  const start = () => (reset(root), old && write(root, old));
  start();
  const steps = stepsOf(() => write(root, next));
  const after = filesIn(root);
  for (const step of steps.keys()) {
    start();
    failingOnce(step, LOCKS[step % LOCKS.length], () => write(root, next));
    expect(filesIn(root)).toEqual(after);
  }
});

test('elsewhere a refusal is final', () => {
  runOn('linux');
  const root = reset(temporaryFolder());
  expect(() => failingOnce(0, 'EACCES', () => WRITERS.state.write(root, 1))).toThrow('EACCES');
});

test.each([
  ['linux', 'ENOSPC', /Make room on the disk[.,]/],
  ['linux', 'EROFS', /Make the disk writable[.,]/],
  ['linux', 'EACCES', /intact[^.]*\. Make it and its folder writable(?!, or close)/],
  ['linux', 'EMFILE', /Raise the limit/],
  ['win32', 'EPERM', /writable, or close the program that holds it/],
  ['win32', 'EBUSY', /\. Close the program that holds it/],
])('on %s a lasting %s gets its own advice', (system, code, advice) => {
  runOn(system);
  skipWaits();
  for (const { write } of Object.values(WRITERS).filter((each) => each.code)) {
    const root = reset(temporaryFolder());
    const { message } = failingFrom(0, code, () => write(root, 1));
    expect(message).toMatch(advice);
    expect(/room/.test(message)).toBe(code === 'ENOSPC');
  }
});

describe.each(['state', 'frozen store', 'hits'])('the %s is read', (name) => {
  const { write, read } = WRITERS[name];
  const { readFileSync } = fs;
  afterEach(() => (fs.readFileSync = readFileSync));

  function readWhileLocked(isLocked) {
    const root = reset(temporaryFolder());
    write(root, 1);
    runOn('win32');
    fs.readFileSync = (...args) => {
      if (isLocked()) throw Object.assign(new Error('EPERM: it is in use'), { code: 'EPERM' });
      return readFileSync(...args);
    };
    return read(root);
  }

  test('despite a short lock', () => {
    let count = 0;
    expect(readWhileLocked(() => count++ < 3)).toBe(1);
  });

  test('or the message names the lock', () => {
    skipWaits();
    expect(() => readWhileLocked(() => true)).toThrow(/Make it readable, or close the program/);
  });
});
