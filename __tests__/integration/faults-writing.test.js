const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { readState, updateState } = require('../../dist/state/file');
const { failingFrom, stepsOf } = require('../support/failing-disk');
const { temporaryFolder } = require('../support/site');
const { WRITERS, filesIn, reset } = require('../support/writers');

const STORE = '.core-library/frozen/main-production';
const CASES = [
  ...Object.keys(WRITERS).flatMap((name) => [
    [name, 'is made', undefined, 1],
    [name, 'is replaced', 1, 2],
  ]),
  ['frozen store', 'is removed', 1, undefined],
];
const temporariesIn = (root) =>
  fs.readdirSync(root, { recursive: true }).filter((name) => name.endsWith('.tmp'));

function inChild(code) {
  const prelude = `
    const { WRITERS } = require(${JSON.stringify(require.resolve('../support/writers'))});
    const { killedAt } = require(${JSON.stringify(require.resolve('../support/failing-disk'))});`;
  return spawnSync(process.execPath, ['-e', prelude + code], { encoding: 'utf8' });
}

describe.each(CASES)('when the %s %s', (name, _what, old, next) => {
  const { write, read, code } = WRITERS[name];
  let root, steps, before, after;
  const start = () => (reset(root), old && write(root, old));

  beforeAll(() => {
    root = temporaryFolder();
    start();
    before = filesIn(root);
    steps = stepsOf(() => write(root, next));
    after = filesIn(root);
  });

  function expectRecovery() {
    // On a copy, since reading a frozen store tidies it.
    const copy = name === 'frozen store' ? temporaryFolder() : root;
    if (copy !== root) fs.cpSync(root, copy, { recursive: true });
    expect([old, next]).toContain(read(copy));
    write(root, next);
    expect([filesIn(root), temporariesIn(root)]).toEqual([after, []]);
  }

  test.each([
    ['fills up', 'ENOSPC'],
    ['turns read-only', 'EROFS'],
  ])('a disk that %s at any step leaves it whole, and the next run goes on', (_fault, cause) => {
    expect(steps).toContain('renameSync');
    for (const step of steps.keys()) {
      start();
      const error = failingFrom(step, cause, () => write(root, next));
      if (step === 0 && code) expect(error).toBeDefined();
      if (error)
        expect(error.message).toMatch(new RegExp(`^.CORE_LIBRARY_${code}.*${cause}.*intact`));
      else if (code) expect(read(root)).toBe(next);
      if (cause === 'ENOSPC') expect(temporariesIn(root)).toEqual([]);
      if (cause === 'ENOSPC' && error && old && next) expect(filesIn(root)).toEqual(before);
      expectRecovery();
    }
  });

  // KILL_EVERYWHERE=1 kills at every step.
  if (old || process.env.KILL_EVERYWHERE) {
    test('a kill leaves it whole, and the next run clears up', () => {
      const points = process.env.KILL_EVERYWHERE ? steps.keys() : [steps.lastIndexOf('renameSync')];
      for (const step of points) {
        start();
        const call = `WRITERS[${JSON.stringify(name)}].write(${JSON.stringify(root)}, ${next})`;
        expect(inChild(`killedAt(${step}, () => ${call})`).signal).toBe('SIGKILL');
        expectRecovery();
      }
    });
  }
});

test('without the permission to write, each writer says so and changes nothing', () => {
  // Another user must be able to reach it.
  const top = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'core-library-')));
  const setModes = (mode) =>
    ['', ...fs.readdirSync(top, { recursive: true })].forEach((each) =>
      fs.chmodSync(path.join(top, each), mode),
    );
  try {
    const writers = Object.values(WRITERS);
    writers.forEach(({ write }, index) => write(reset(path.join(top, `${index}`)), 1));
    const before = filesIn(top);
    setModes(0o555);
    const { stdout, stderr } = inChild(`
      if (process.getuid() === 0) process.setuid(65534);
      const outcomes = Object.values(WRITERS).map(({ write, read }, index) => {
        const root = ${JSON.stringify(top)} + '/' + index;
        try {
          write(root, 2);
          return [read(root)];
        } catch (error) {
          return [read(root), error.message];
        }
      });
      console.log(JSON.stringify(outcomes));`);
    expect(stderr).toBe('');
    expect(JSON.parse(stdout)).toEqual(
      writers.map(({ code }) => (code ? [1, expect.stringMatching(`${code}.*EACCES`)] : [1])),
    );
    expect(filesIn(top)).toEqual(before);
  } finally {
    setModes(0o755);
    fs.rmSync(top, { recursive: true });
  }
});

test('a build that only uses the frozen store finishes what a killed one began', () => {
  const { write, read } = WRITERS['frozen store'];
  const root = temporaryFolder();
  let unlisted = 0;
  for (const old of [undefined, 1]) {
    const start = () => (reset(root), old && write(root, old));
    start();
    for (const step of stepsOf(() => write(root, 2)).keys()) {
      start();
      failingFrom(step, 'EROFS', () => write(root, 2));
      const isListed = () => fs.existsSync(`${root}/core-library.frozen`);
      if (!fs.existsSync(`${root}/${STORE}`)) continue;
      if (!isListed()) unlisted++;
      read(root);
      expect([isListed(), temporariesIn(root)]).toEqual([true, []]);
    }
  }
  expect(unlisted).toBeGreaterThan(0);
});

test("a run with nothing to save clears a killed one's lock file, and leaves a live one's and other files", () => {
  const root = reset(temporaryFolder());
  WRITERS.state.write(root, 1);
  const dead = spawnSync(process.execPath, ['-v']).pid;
  const kept = [
    `core-library.json.${process.ppid}-0000000a.tmp`,
    'core-library.json.mine.tmp',
    `other.json.${dead}-0000000a.tmp`,
  ];
  const [gone, aged] = [dead, process.ppid].map((pid) => `core-library.json.${pid}-0000000b.tmp`);
  for (const name of [...kept, gone, aged]) fs.writeFileSync(path.join(root, name), '');
  fs.utimesSync(path.join(root, aged), 0, 0);
  expect(WRITERS.state.write(root, 1)).toBe(false);
  expect(temporariesIn(root).sort()).toEqual(kept);
});

test('a state that could not be read again is not saved', () => {
  const root = reset(temporaryFolder());
  const file = path.join(root, 'core-library.json');
  WRITERS.state.write(root, Number.MAX_SAFE_INTEGER);
  expect(() => updateState(file, ({ history }) => history.commits++)).toThrow(
    /STATE_UNWRITABLE.*history.commits must be a whole number/,
  );
  expect(readState(file).history.commits).toBe(Number.MAX_SAFE_INTEGER);
});
