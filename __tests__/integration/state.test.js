const fs = require('node:fs');
const path = require('node:path');
const webpack = require('webpack');
const { shop } = require('../support/shop');
const { Site, Result } = require('../support/site');
const { sheet, styledSite } = require('../support/styles');

const STATE = 'core-library.json';
const version1 = fs.readFileSync(path.join(__dirname, '../fixtures/state-v1.json'), 'utf8');
const rules = [{ package: 'rare', group: 'help' }];
const edited = (change) => {
  const state = JSON.parse(version1);
  change(state.builds.main, state);
  return JSON.stringify(state, null, 2);
};

afterEach(() => jest.restoreAllMocks());

test('a version 1 state with stylesheets and languages opens whole', async () => {
  const text = fs.readFileSync(path.join(__dirname, '../fixtures/state-v1-styles.json'), 'utf8');
  const files = { 'src/locales/pt_BR.js': `log('olá');`, 'src/dark.css': sheet('dark') };
  const pages = { a: 'grid dark dates locales/pt_BR.js', b: 'grid dark dates', c: 'grid' };
  const themes = { dark: { test: /dark/ } };
  const learned = await styledSite(pages, files).build({ themes });
  const manual = await styledSite(pages, { ...files, [STATE]: text }).build({
    themes,
    mode: 'manual',
  });
  expect(Object.keys(manual.manifest.bundles)).toEqual([
    'core-locale-pt-BR',
    'core-styles',
    'core-theme-dark',
  ]);
  expect(manual.output).toEqual(learned.output);
});

test('a version 1 state opens whole', async () => {
  const learned = await new Site(shop).build({ rules });
  const manual = await new Site({ ...shop, [STATE]: version1 }).build({ mode: 'manual' });
  expect(manual.output).toEqual(learned.output);
});

test('is safe to commit: sorted, one fact a line, and with nothing of this machine', async () => {
  const site = new Site(shop);
  await site.build({ rules });
  expect(site.read(STATE)).toBe(version1);
  expect(site.learned()).toEqual(site.learned().toSorted());
});

test('is not rewritten when nothing was learned', async () => {
  const site = new Site(shop);
  await site.build();
  const { ino, mtimeMs } = fs.statSync(site.path(STATE));
  const build = await site.write({ 'pages/plain.js': `log('edited');` }).build();
  expect(fs.statSync(site.path(STATE))).toMatchObject({ ino, mtimeMs });
  expect(build.log).not.toContain('Saved');
});

test.each([false, true])(
  'is not written after errors, with emitOnErrors %p',
  async (emitOnErrors) => {
    const site = new Site({ ...shop, [STATE]: version1, 'pages/help.js': `import 'missing';` });
    const { errors } = await site.attempt({}, { optimization: { emitOnErrors } });
    expect(errors).toHaveLength(1);
    expect(site.read(STATE)).toBe(version1);
  },
);

test('a write that fails half way leaves the old state, and says so', async () => {
  const site = new Site({ ...shop, [STATE]: version1 });
  const { writeFileSync } = fs;
  jest.spyOn(fs, 'writeFileSync').mockImplementation((file, text) => {
    writeFileSync(file, text.slice(0, 50));
    throw new Error('ENOSPC: no space left on device');
  });
  const { errors, warnings } = await site.attempt();
  expect(errors).toEqual([]);
  expect(warnings).toEqual([expect.stringMatching(/cannot be saved: ENOSPC.*is intact/)]);
  expect(site.read(STATE)).toBe(version1);
  expect(fs.readdirSync(site.root).filter((name) => name.startsWith(STATE))).toEqual([STATE]);
});

test('stateFile is relative to the context, and its folder is made', async () => {
  const site = new Site(shop);
  const build = await site.build({ stateFile: 'config/learned.json' });
  expect(JSON.parse(site.read('config/learned.json')).version).toBe(1);
  expect(build.log).toContain('Saved config/learned.json');
});

describe('several builds', () => {
  const run = (configs) =>
    new Promise((resolve, reject) => {
      webpack(configs, (error, { stats } = {}) =>
        error ? reject(error) : resolve(stats.map((each) => new Result(each))),
      );
    });

  test('share a file, each under its own name', async () => {
    const site = new Site(shop);
    await run([
      site.config({ profile: 'all' }, { name: 'shop' }),
      site.config({ build: '__proto__' }, { name: 'ignored' }),
    ]);
    const { log } = await site.build({ minPages: 3 });
    expect(log).toContain('Nothing was learned yet for the build "main"');
    expect(Object.keys(site.state.builds)).toEqual(['__proto__', 'main', 'shop']);
    expect(site.learned('core-libraries', 'shop')).toContain('rare/index.js');
    expect(site.learned('core-libraries', 'main')).toEqual(['dom/index.js']);
  });

  test('with one name or one manifest get a warning', async () => {
    const site = new Site(shop);
    const output = { path: site.path('public') };
    const [, second] = await run([site.config({}, { output }), site.config({}, { output })]);
    expect(second.warnings).toEqual([
      expect.stringContaining('Two configs save what they learn as "main"'),
      expect.stringContaining('Two configs write the manifest'),
    ]);
  });
});

describe('a file that cannot be used gets an error with its name and the cause, and is left', () => {
  const lines = version1.split('\n');
  const libraries = (build) => build.bundles['core-libraries'];

  test.each([
    ['is cut short', version1.slice(0, 300)],
    ['is empty', ''],
    ['is not valid JSON', version1.replace('"main": {', '"main" {')],
    ['merge conflict mark on line 4', lines.toSpliced(3, 0, '<<<<<<< HEAD').join('\r\n')],
    ['format version 2, and this release reads up to version 1', '{ "version": 2, "other": 1 }'],
    ['NaN', version1.replace('"minPages": 2', '"minPages": NaN')],
    ['version is missing', '{ "name": "a package.json" }'],
    ['its content must be an object', '[]'],
    ['line 2 is not valid UTF-8', Buffer.from([0x7b, 0x0a, 0xc3, 0x28, 0x7d])],
    ['["core-libraries"].modules must be a list', edited((b) => (libraries(b).modules = {}))],
    ['is not among the modules', edited((b) => (libraries(b).exports['other.js'] = []))],
    ['in two bundles', edited((b) => b.bundles['core-site'].modules.push('dom/index.js'))],
    ['group must be the name', edited((b) => (libraries(b).group = '../up'))],
    ['route must be package names', edited((b) => (b.packages.dom.route = '../../etc'))],
    ['builds.main.notes is not a known field', edited((b) => (b.notes = 'mine'))],
  ])('%s', async (cause, content) => {
    const site = new Site({ ...shop, [STATE]: content });
    const { errors } = await site.attempt();
    expect(errors).toEqual([expect.stringContaining(cause)]);
    expect(errors[0]).toContain(site.path(STATE));
    expect(fs.readFileSync(site.path(STATE))).toEqual(Buffer.from(content));
  });

  test('over the limit of 64 MB', async () => {
    const site = new Site({ ...shop, [STATE]: '' });
    fs.truncateSync(site.path(STATE), 64_000_001);
    expect((await site.attempt()).errors).toEqual([expect.stringContaining('limit of 64 MB')]);
  });

  test('a folder', async () => {
    const { errors } = await new Site(shop).attempt({ stateFile: 'pages' });
    expect(errors).toEqual([expect.stringContaining('it is not a regular file')]);
  });
});

test.each([
  ['a byte-order mark', `\ufeff${version1}`],
  ['CRLF and blank lines', version1.replaceAll('\n', '\r\n\r\n')],
  ['UTF-16 LE', Buffer.from(`\ufeff${version1}`, 'utf16le')],
  ['UTF-16 BE with no mark', Buffer.from(version1, 'utf16le').swap16()],
])('a file with %s reads like a clean one, and is not rewritten', async (_, content) => {
  const site = new Site({ ...shop, [STATE]: content });
  expect((await site.build({ rules })).log).not.toContain('new');
  expect(fs.readFileSync(site.path(STATE))).toEqual(Buffer.from(content));
});

test.each(['dom/../../secret.js', 'dom/..\\..\\secret.js', 'dom/\0../\0../secret.js'])(
  'the key %j cannot pull in a file from outside its package',
  async (key) => {
    const state = edited((build) => {
      build.bundles['core-libraries'].modules.push(key);
      build.bundles['core-libraries'].exports[key] = ['*'];
    });
    const site = new Site({ ...shop, [STATE]: state, 'secret.js': 'does not even parse' });
    const watcher = {
      apply: (compiler) =>
        compiler.hooks.done.tap(
          'test',
          (stats) => (read = [...stats.compilation.fileDependencies]),
        ),
    };
    let read;
    const { errors } = await site.attempt({ mode: 'manual' }, { plugins: [watcher] });
    expect(errors).toEqual([expect.stringMatching(/STATE_DAMAGED.*leads out of its package/)]);
    expect(read).toContain(site.path('node_modules/dom/index.js'));
    expect(read).not.toContain(site.path('secret.js'));
  },
);
