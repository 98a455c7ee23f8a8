const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { sealed } = require('../support/damage');
const { STORE, bypass, frozenBuild } = require('../support/frozen');
const { Site, npmPackage, temporaryFolder } = require('../support/site');
const { siteWithStore } = require('../support/stored-shop');
const { WRITERS, filesIn, reset, repositoryIn } = require('../support/writers');

const INDEX = `${STORE}/index.json`;

describe('a path in a frozen index', () => {
  let site, text;
  beforeAll(() => {
    site = siteWithStore('project').write({
      '.git/HEAD': '',
      '../private/secret.js': `log('a secret')`,
    });
    text = site.read(INDEX);
  });

  function forge(change) {
    const index = JSON.parse(text);
    change(index);
    site.write({ [INDEX]: sealed(JSON.stringify(index)) });
  }
  const importing = (address) => (index) => {
    const whole = { issuer: 'dom/index.js', category: 'esm', request: '', ...address };
    index.outsiders.push({ key: 'x', plainKey: 'x', address: whole });
    index.modules[1].edges.push({ to: 'x', kind: 'required', paths: ['*'] });
  };
  const emitting = (name) => (index) => (index.replays[0].emitted[0].name = name);
  const read = (options) => repositoryIn(site.root, options).read();

  test('cannot bring a file from outside the project into the output', async () => {
    forge(importing({ path: '../private/secret.js' }));
    const { errors, folder } = await bypass(site, { profile: 'all', onStale: 'ignore' });
    expect(errors).toEqual([
      expect.stringMatching(/STORE_DAMAGED.*secret.js", a file outside the/),
    ]);
    expect(fs.existsSync(folder)).toBe(false);
  });

  test.each([
    '../private/secret.js',
    './pages/../../private/secret.js',
    '..\\private\\secret.js',
    'dom/../../../private/secret.js',
    'dom/\0../\0../\0../private/secret.js',
    'C:\\private\\secret.js',
    'ABSOLUTE',
    `./${STORE}/files/link`,
  ])('may not be %j', (given) => {
    const file = given.replace('ABSOLUTE', site.path('../private/secret.js'));
    for (const change of [
      importing({ path: file }),
      importing({ issuer: file, request: './secret.js' }),
      importing({ issuer: './index.js', request: file }),
      importing({ issuer: './index.js', request: `${file}!./pages/home.js` }),
      (index) => (index.modules[0].path = file),
      (index) => (index.sheets[0].path = file),
      (index) => (index.packages[0].folder = file),
      (index) => index.inputs.push(['tree', file, '']),
      (index) => index.inputs.push(['request', JSON.stringify(['dom', file, 'esm', '']), '']),
    ]) {
      forge(change);
      expect(read).toThrow('a file outside the project');
    }
  });

  test('may not go on in the query', () => {
    forge(importing({ path: 'dom', request: '/../../../private/secret.js' }));
    expect(read).toThrow('a file outside the project');
  });

  test('may lead to a folder that the config names, or to a linked package', () => {
    forge(importing({ path: '../private/secret.js' }));
    const alias = { secret: site.path('../private/secret.js') };
    expect(read({ resolve: { alias } })).toBeDefined();
    expect(() => read({ resolve: { roots: ['/'] } })).toThrow('outside the project');
    fs.symlinkSync(site.path('../private'), site.path('node_modules/linked'), 'junction');
    expect(read()).toBeDefined();
    fs.unlinkSync(site.path('node_modules/linked'));
  });

  test.each(['../x', 'a/../../x', '..\\x', 'C:x', 'a\0b', 'a#/../../x', '', 'a/..'])(
    'may not name the output %j',
    (name) => {
      for (const change of [emitting(name), (index) => (index.bundles[0].chunkId = name)]) {
        forge(change);
        expect(read).toThrow('a file outside the output folder');
      }
    },
  );

  test("may not leave the output folder as a chunk's name or hash", () => {
    for (const change of [
      (index) => (index.modules[0].blocks = [{ options: { name: '../x' } }]),
      (index) => (index.bundles[1].name = '../x'),
      (index) => (index.bundles[1].contentHash = '/../../x'),
    ]) {
      forge(change);
      expect(read).toThrow('STORE_DAMAGED');
    }
  });

  test('may climb out of the output folder only to where the config does', () => {
    const rules = [{ use: { options: { publicPath: '../' } } }];
    const options = { output: { assetModuleFilename: '../images/[name]' }, module: { rules } };
    forge(emitting('../images/i.svg'));
    expect(read(options)).toBeDefined();
    for (const name of ['../package.json', '../../images/i.svg']) {
      forge(emitting(name));
      expect(() => read(options)).toThrow('outside the output folder');
    }
  });
});

describe('code above the context', () => {
  const rules = [{ test: /shared/, group: 'libraries' }];
  const page = `import { a } from '../../shared/index.js'; log(a(), require('hoisted'));`;
  const workspace = (more) =>
    new Site(
      {
        ...npmPackage(
          'hoisted',
          { 'index.js': 'exports.b = 2' },
          { folder: '../node_modules/hoisted' },
        ),
        '../shared/index.js': 'export const a = () => Math.random();',
        'pages/home.js': page,
        ...more,
      },
      { folder: 'app' },
    );

  test('is frozen if it is in the workspace', async () => {
    const site = workspace();
    await site.build({ profile: 'all', rules });
    await frozenBuild(site, { profile: 'all', rules });
    expect((await frozenBuild(site, { profile: 'all', rules })).log).toMatch(/frozen$/m);
    expect(site.read(INDEX)).toContain('"path":"../shared/index.js"');
  });

  test('is not frozen if it is outside the repository, and the error says what to do', async () => {
    const site = workspace({ '.git/HEAD': '' });
    const { errors } = await bypass(site, { profile: 'all', rules });
    expect(errors).toEqual([
      expect.stringMatching(/CANNOT_FREEZE.*shared\/index.js.*resolve.alias/),
    ]);
    expect(site.has('.core-library')).toBe(false);
  });
});

describe.each([
  ['frozen store', STORE],
  ['releases', '.core-library/releases/main'],
  ['hits', '.core-library/browsing'],
  ['entry list', '.core-library/browsing'],
])('in the folder of the %s', (name, folder) => {
  const { write, read } = WRITERS[name];
  const attempt = (work) => {
    try {
      return work();
    } catch (error) {
      expect(error.code).toBe('CORE_LIBRARY_STORE_DAMAGED');
    }
  };

  /** Calls `spoil` for the folder and for each thing in it, each time in a new store. */
  function forEachPart(spoil) {
    const root = temporaryFolder();
    write(reset(root), 1);
    for (const part of ['', ...fs.readdirSync(path.join(root, folder), { recursive: true })]) {
      write(reset(root), 1);
      spoil(root, path.join(root, folder, part), path.basename(part).startsWith('.git'));
    }
  }

  test('nothing is read, written or deleted through a link', () => {
    forEachPart((root, part, isNeverRead) => {
      const outside = temporaryFolder();
      const target = path.join(outside, 'target');
      fs.renameSync(part, target);
      fs.symlinkSync(target, part);
      if (isNeverRead) fs.writeFileSync(target, 'not ours');
      else expect(attempt(() => read(root))).not.toBe(1);
      const before = filesIn(outside);
      attempt(() => write(root, 2));
      expect(filesIn(outside)).toEqual(before);
    });
  });

  test('a folder or a pipe in the place of a file is damage, and can be put right', () => {
    for (const make of [fs.mkdirSync, (file) => execFileSync('mkfifo', [file])]) {
      forEachPart((root, part, isNeverRead) => {
        if (isNeverRead || fs.statSync(part).isDirectory()) return;
        fs.rmSync(part);
        make(part);
        expect(attempt(() => read(root))).not.toBe(1);
        // Hits cannot be made again, so they are left for the user to delete.
        if (name === 'hits') fs.rmSync(part, { recursive: true });
        write(root, 1);
        expect(read(root)).toBe(1);
      });
    }
  });
});

test('a register that is a link to some other file does not overwrite it', () => {
  const root = reset(temporaryFolder());
  const other = path.join(temporaryFolder(), 'notes.txt');
  fs.writeFileSync(other, 'my notes\n');
  fs.symlinkSync(other, path.join(root, 'core-library.frozen'));
  expect(() => WRITERS['frozen store'].write(root, 1)).toThrow(/STORE_DAMAGED.*line 1/);
  expect(fs.readFileSync(other, 'utf8')).toBe('my notes\n');
});
