// What other plugins do to files while a command runs the config.
const fs = require('node:fs');
const { REQUIRE, command, installedIn, webpackCli } = require('../support/project');
const { npmPackage } = require('../support/site');

const PRELUDE = `${REQUIRE}
  const fs = require('fs'), assert = require('assert'), { execFileSync } = require('child_process');
  const read = (file) => fs.readFileSync(file, 'utf8');
  const outside = (code) => String(execFileSync(process.execPath, ['-p', code])).trim();
  const on = (hook, work) => (compiler) => compiler.hooks[hook].tapPromise('other', async () => work());`;

const configWith = (plugins, { top = '', options = '' } = {}) => ({
  'webpack.config.js': `${PRELUDE} ${top}
    module.exports = {
      mode: 'production',
      entry: { a: './a.js', b: './b.js' },
      output: { path: __dirname + '/dist/web' },
      optimization: { minimize: false },
      plugins: [${plugins}, new CoreLibraryPlugin({ profile: 'all', ${options} })],
    };`,
});

let built;
beforeAll(() => {
  built = installedIn({
    ...npmPackage('lib', { 'index.js': 'export const f = () => 1; export const g = () => 2;' }),
    'a.js': `import { f } from 'lib'; log(f());`,
    'b.js': `import { f } from 'lib'; log(f());`,
    'notes/one.txt': 'one',
    'notes/deep/two.txt': 'two',
    'stats.json': 'stats',
    ...configWith('null'),
  });
  fs.symlinkSync('notes', built.path('linked'), 'junction');
  expect(webpackCli(built).status).toBe(0);
});

function copyWith(files) {
  const site = installedIn({});
  fs.rmSync(site.root, { recursive: true });
  fs.cpSync(built.root, site.root, { recursive: true, verbatimSymlinks: true });
  return site.write(files);
}

function everythingIn(folder) {
  return fs.readdirSync(folder).map((name) => {
    const file = `${folder}/${name}`;
    const stats = fs.lstatSync(file);
    if (stats.isSymbolicLink()) return [name, fs.readlinkSync(file)];
    if (stats.isDirectory()) return [name, stats.mode, everythingIn(file)];
    return [name, stats.mode, Math.round(stats.mtimeMs), fs.readFileSync(file, 'utf8')];
  });
}

function expectNoChange(site, words, outcome = { status: 0, stderr: '' }) {
  const before = everythingIn(site.root);
  expect(command(site, words)).toMatchObject(outcome);
  expect(everythingIn(site.root)).toEqual(before);
}

/** Each kind of call, on a folder that has `one.txt` and `deep/two.txt`. It checks what it sees. */
const EVERY_CALL = `async (at) => {
  fs.writeFileSync(at + '/one.txt', 'new', () => {});
  await fs.promises.appendFile(require('url').pathToFileURL(at + '/one.txt'), '!');
  assert.equal(read(at + '/one.txt'), 'new!');
  await new Promise((done) => fs.createWriteStream(at + '/stream.txt').end('s').on('close', done));
  const handle = await fs.promises.open(at + '/deep/two.txt', 'r+');
  await handle.write('T'), await handle.close();
  await new Promise((done) => fs.chmod(Buffer.from(at + '/deep/two.txt'), 0o600, done));
  const temporary = fs.mkdtempSync(at + '/tmp-');
  fs.copyFileSync(at + '/one.txt', temporary + '/copy.txt');
  assert.equal(fs.realpathSync(temporary), require('path').join(fs.realpathSync(at), temporary.split('/').pop()));
  fs.renameSync(temporary, at + '/renamed');
  (await import('node:fs')).unlinkSync(at + '/one.txt');
  fs.cpSync(at + '/deep', at + '/made/for/it', { recursive: true });
  fs.renameSync(at + '/deep', 'moved-' + at.length);
  assert.deepEqual(fs.readdirSync(at), ['made', 'renamed', 'stream.txt']);
  assert.equal(read(at + '/made/for/it/two.txt') + read(at + '/renamed/copy.txt'), 'Twonew!');
}`;

test('any call works as in a build, in the output folder and elsewhere, and leaves no change', () => {
  const site = copyWith({
    'dist/web/notes/one.txt': 'one',
    'dist/web/notes/deep/two.txt': 'two',
    ...configWith(
      `on('beforeRun', async () => { for (const at of ['linked', 'dist/web/notes']) await (${EVERY_CALL})(at); })`,
    ),
  });
  expectNoChange(site, 'check');
});

const CLEANING = `on('beforeRun', () => {
  const remove = (at) => fs.lstatSync(at).isDirectory()
    ? (fs.readdirSync(at).forEach((name) => remove(at + '/' + name)), fs.rmdirSync(at))
    : fs.unlinkSync(at);
  remove('dist');
  assert(!fs.existsSync('dist'));
  fs.mkdirSync('dist/web', { recursive: true });
  fs.writeFileSync('dist/web/stats.json', '{}');
})`;

test.each([
  ['check', 0],
  ['report --fresh', 0],
  ['why lib --fresh', 0],
  ['prune', 0],
  ['replan', 0],
  ['learn --browsed', 2],
])('%s undoes what a config, an apply, a hook and a late write did', (words, status) => {
  const plugins = `${CLEANING}, () => {
    fs.rmSync('notes', { recursive: true });
    process.on('exit', () => fs.writeFileSync('last.txt', ''));
    fs.writeFile('unawaited.txt', '', () => {});
  }`;
  const top = `fs.writeFileSync('stats.json', 'compiling'); fs.unlinkSync('linked');`;
  expectNoChange(copyWith(configWith(plugins, { top })), words, { status });
});

test('a generated source counts, and the programs that a plugin starts can read it', () => {
  const generate = `on('beforeRun', () => {
    fs.mkdirSync('generated');
    fs.writeFileSync('generated/more.js', "import { g } from 'lib'; log(g());");
    assert.equal(outside("fs.existsSync('generated/more.js')"), 'true');
  })`;
  const site = copyWith({ 'b.js': `import './generated/more.js';`, ...configWith(generate) });
  expectNoChange(site, 'check', { status: 1, stdout: expect.stringMatching(/\+ .*: g$/m) });
});

test('the output folder is whole all along, so even a kill leaves it', () => {
  const kill = `on('make', () => process.kill(process.pid, 'SIGKILL'))`;
  const site = copyWith(configWith(`${CLEANING}, ${kill}`));
  const before = everythingIn(site.path('dist'));
  expect(command(site, 'check', { TMPDIR: site.root }).signal).toBe('SIGKILL');
  expect(everythingIn(site.path('dist'))).toEqual(before);
});

test.each([
  ['Ctrl+C', `process.kill(process.pid, 'SIGINT')`, { signal: 'SIGINT' }],
  ['an exit', 'process.exit(7)', { status: 7 }],
  ['a crash', `setImmediate(() => { throw new Error(); })`, { status: 1 }],
])('%s in the middle leaves no change', (_name, ending, outcome) => {
  const plugin = `on('make', () => {
    fs.rmSync('notes', { recursive: true });
    ${ending};
    return new Promise((done) => setTimeout(done, 60_000));
  })`;
  expectNoChange(copyWith(configWith(plugin)), 'check', outcome);
});

test('no plugin is told of a finished build, which it might read or deploy', () => {
  const deploy = `on('done', () => outside("fs.writeFileSync('deployed', '')"))`;
  expectNoChange(copyWith(configWith(deploy)), 'check');
});

test('what a command is meant to write stays, even in a folder that a plugin made', () => {
  const plugins = `${CLEANING}, () => fs.mkdirSync('.core-library/other', { recursive: true })`;
  const site = copyWith(configWith(plugins, { options: `mode: 'bypass'` }));
  const before = everythingIn(site.path('dist'));
  expect(command(site, 'rebuild').status).toBe(0);
  expect(fs.readdirSync(site.path('.core-library'))).toEqual(['frozen']);
  expect(site.read('core-library.frozen')).toContain('main-production');
  expect(everythingIn(site.path('dist'))).toEqual(before);
  expect(command(site, 'report --fresh --html dist/web/report.html').status).toBe(0);
  expect(site.has('dist/web/report.html')).toBe(true);
});
