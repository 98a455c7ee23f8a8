const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { readState, updateState } = require('../../dist/state/file');
const { updateFile } = require('../../dist/shared/files/update-file');
const { REQUIRE, installedIn } = require('../support/project');
const { shop } = require('../support/shop');
const { temporaryFolder } = require('../support/site');

const count = (state, name) => {
  state.history ??= { commits: 0, days: 0, files: new Map(), packages: new Map() };
  state.history.commits++;
  state.history.files.set(name, (state.history.files.get(name) ?? 0) + 1);
};

/** A process that runs `code` with `update(change)` and `count` at hand. */
function writer(file, code) {
  const prelude = `
    const { updateState } = require(${JSON.stringify(require.resolve('../../dist/state/file'))});
    const update = (change) => updateState(${JSON.stringify(file)}, change);
    const count = ${count};
    const say = () => require('fs').writeSync(1, '.');
    const hang = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);`;
  const child = spawn(process.execPath, ['-e', prelude + code], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  return Object.assign(child, {
    closed: once(child, 'close'),
    hasSpoken: once(child.stdout, 'data'),
  });
}

const newFile = () => path.join(temporaryFolder(), 'core-library.json');
const neighbours = (file) => fs.readdirSync(path.dirname(file));

test('six processes that each update 25 times lose none', async () => {
  const file = newFile();
  const names = [...'abcdef'];
  const all = names.map((name) =>
    writer(file, `for (let i = 0; i < 25; i++) update((s) => count(s, '${name}'));`),
  );
  expect(await Promise.all(all.map(({ closed }) => closed))).toEqual(names.map(() => [0, null]));
  expect([...readState(file).history.files]).toEqual(names.map((name) => [name, 25]));
  expect(neighbours(file)).toEqual(['core-library.json']);
});

test('a process that is killed at any moment leaves a whole state, and the next one goes on', async () => {
  const file = newFile();
  for (let delay = 0; delay < 8; delay++) {
    const child = writer(file, `for (;;) { update((s) => count(s, 'a')); say(); }`);
    await child.hasSpoken;
    await sleep(delay);
    child.kill('SIGKILL');
    await child.closed;
    updateState(file, (state) => count(state, 'b'));
    const { commits, files } = readState(file).history;
    expect([files.get('b'), commits]).toEqual([delay + 1, files.get('a') + files.get('b')]);
    expect(neighbours(file)).toEqual(['core-library.json']);
  }
});

test('a process that stalls in its turn holds nobody up for ever, and neither update is lost', async () => {
  const file = newFile();
  // Its second call is the one in its turn. It goes on once the other has written.
  const child = writer(
    file,
    `let calls = 0;
     update((s) => {
       count(s, 'slow');
       if (++calls !== 2) return;
       say();
       while (!require('fs').existsSync(${JSON.stringify(file)})) hang(20);
     });`,
  );
  await child.hasSpoken;
  expect(neighbours(file)).toEqual([expect.stringMatching(/\.tmp$/)]);
  updateState(file, (state) => count(state, 'quick'));
  await child.closed;
  expect(Object.fromEntries(readState(file).history.files)).toEqual({ quick: 1, slow: 1 });
});

test('a fault in a turn leaves the file and no lock file', () => {
  const file = newFile();
  fs.writeFileSync(file, 'old');
  const fail = () => {
    throw new Error('no');
  };
  expect(() => updateFile(file, fail)).toThrow('no');
  expect([neighbours(file), fs.readFileSync(file, 'utf8')]).toEqual([['core-library.json'], 'old']);
});

test('webpack processes that end together all keep their records', async () => {
  const site = installedIn({
    ...shop,
    'build.js': `${REQUIRE}
      const name = process.argv[2];
      const fs = require('fs');
      const together = (compiler) => compiler.hooks.afterEmit.tapPromise('test', async () => {
        fs.writeFileSync('ready-' + name, '');
        while (fs.readdirSync('.').filter((file) => file.startsWith('ready-')).length < 3) await new Promise((r) => setTimeout(r, 1));
      });
      const plugins = [together, new CoreLibraryPlugin({ profile: 'all', manifest: false })];
      require('webpack')({ name, mode: 'none', entry: { [name]: './pages/' + name + '.js' }, plugins }, () => {});`,
  });
  const names = ['cart', 'help', 'home'];
  await Promise.all(
    names.map((name) =>
      once(spawn(process.execPath, ['build.js', name], { cwd: site.root }), 'close'),
    ),
  );
  expect(Object.keys(site.state.builds)).toEqual(names);
});
