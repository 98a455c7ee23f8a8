// Settings that were written for the files that a site had.
const { useBrowser } = require('../support/browser');
const { RED, bundlesOf, expectSameResult, kit, lib, openTags } = require('../support/documents');
const { scriptSite, siteWithStyles, styleOf, tagsOf, urlOf } = require('../support/documents');
const { ADAPTIVE } = require('../support/weighty');

const browser = useBrowser();

const open = (build, name, attribute, after = '') =>
  openTags(browser, build.folder, '', tagsOf(build.urls([name]), attribute) + after);
const entriesIn = (fileOf) =>
  Object.fromEntries(
    ['a', 'b'].map((name) => [name, { import: `./pages/${name}.js`, filename: fileOf(name) }]),
  );

test("with output.iife: false, an entry's variables stay global", async () => {
  const files = { 'pages/a.js': `var lib = require('lib'); function greet() { return lib.v(); }` };
  const site = scriptSite(files, { output: { iife: false } });
  const logged = await expectSameResult(
    async (options) =>
      (await open(await site.build(options), 'a', '', '<script>log(greet())</script>')).logged,
  );
  expect(logged).toEqual(['lib']);
  expect((await site.build(ADAPTIVE)).log).toMatch(/Self-contained: a, b \(with output.iife/);
  expect(bundlesOf(await site.build({ ...ADAPTIVE, shareDespite: ['no-iife'] }))).toHaveLength(1);
  // Those of an entry with no runtime in it never were.
  const optimization = { runtimeChunk: 'single' };
  expect(bundlesOf(await site.build(ADAPTIVE, { optimization }))).toHaveLength(1);
});

test.each([
  [{ globalObject: 'this' }, 'type="module"'],
  [{ globalObject: 'global' }, ''],
  [{ chunkLoadingGlobal: 'location' }, ''],
  [{ publicPath: 'auto' }, 'type="module"'],
  [{ filename: '[contenthash].js' }, 'defer'],
  [{ hashDigest: 'base64url' }, 'async'],
])('a page runs with %j and the attribute %j', async (output, attribute) => {
  const build = await scriptSite({}, { output }).build(ADAPTIVE);
  expect(bundlesOf(build)).toEqual(['core-libraries']);
  expect(await open(build, 'a', attribute)).toMatchObject({ logged: ['a lib'], messages: [] });
});

const table = { a: 'a.[contenthash:8].js', b: 'shop/b.[contenthash:8].js' };

test.each([
  [
    'has no name for it',
    { output: { filename: ({ chunk }) => table[chunk.name] } },
    /^core-libraries\.\w{8}\.js$/,
  ],
  [
    "gives it an entry's name",
    { output: { filename: ({ chunk }) => (chunk.name === 'a' ? 'a.js' : 'b.js') } },
    /^core-libraries\.js$/,
  ],
  [
    'throws',
    { output: { filename: ({ chunk }) => `js/${table[chunk.name].slice(0, 1)}.js` } },
    /^js\/core-libraries\.js$/,
  ],
  [
    'has no folder for it',
    { output: { filename: ({ chunk }) => `${{ a: 'x/a', b: 'x/b' }[chunk.name]}/[name].js` } },
    /^x\/core-libraries\.js$/,
  ],
  [
    'names any chunk',
    { output: { filename: ({ chunk }) => `js/${chunk.name}-[chunkhash:6].js` } },
    /^js\/core-libraries-\w{6}\.js$/,
  ],
  [
    'is unused',
    { output: { filename: undefined }, entry: entriesIn((name) => `static/js/${name}.js`) },
    /^static\/js\/core-libraries\.js$/,
  ],
  [
    'is unused, and entries have hashes',
    {
      output: { filename: undefined },
      entry: entriesIn((name) => `static/${name}/[name].[contenthash:6].js`),
    },
    /^static\/core-libraries\.\w{6}\.js$/,
  ],
  [
    'has a folder of its own',
    { output: { filename: 'shared/[name].js' }, entry: entriesIn((name) => `static/${name}.js`) },
    /^shared\/core-libraries\.js$/,
  ],
])('a bundle is named well if output.filename %s', async (_, config, name) => {
  const build = await scriptSite({}, config).build(ADAPTIVE);
  expect(build.bundle().file).toMatch(name);
  expect((await open(build, 'a')).logged).toEqual(['a lib']);
});

test('the log names output.filename if entries have no folder in common', async () => {
  const config = { output: { filename: undefined }, entry: entriesIn((name) => `${name}/main.js`) };
  expect((await scriptSite({}, config).build(ADAPTIVE)).log).toContain(
    'put the right one in output.filename',
  );
});

test('entries that are named with a folder get both kinds of bundle in it', async () => {
  const files = { ...kit('.x { background: url(./dot.png) }'), 'node_modules/kit/dot.png': 'dot' };
  const entry = { 'static/a': './pages/a.js', 'static/b': './pages/b.js' };
  const build = await siteWithStyles(files, { entry, output: { publicPath: 'auto' } }).build(
    ADAPTIVE,
  );
  const { js, css } = build.manifest.entries['static/a'];
  expect([...js, ...css].map((file) => file.split('.')[0])).toEqual([
    'static/core-libraries',
    'static/a',
    'static/core-styles',
    'static/a',
  ]);
  expect((await open(build, 'static/a')).messages).toEqual([]);
  expect(await styleOf(browser, 'backgroundImage')).toContain(
    `${browser.origin()}/${build.files.find((file) => file.endsWith('png'))}`,
  );
});

test('stylesheets stay if the function that names them knows only the entries', async () => {
  const filename = ({ chunk }) => ({ a: 'a.css', b: 'shop.css' })[chunk.name];
  const build = await siteWithStyles({}, { filename }).build(ADAPTIVE);
  expect(build.log).toContain('has no name for a new chunk');
  await open(build, 'a');
  expect(await styleOf(browser)).toBe(RED);
  const general = ({ chunk }) => `css/${chunk.name}.css`;
  expect(bundlesOf(await siteWithStyles({}, { filename: general }).build(ADAPTIVE))).toContain(
    'core-styles',
  );
});

test.each([
  ['the defaults', {}, {}],
  ['a name', { name: 'web' }, {}],
  ['a state file', {}, { stateFile: 'web.json' }],
  ['one runtime', { name: 'web', optimization: { runtimeChunk: 'single' } }, {}],
])(
  "after a library's upgrade only its bundle has a new name, with %s",
  async (_, config, options) => {
    const site = siteWithStyles({}, config);
    const before = await site.build({ ...ADAPTIVE, ...options });
    site.write(lib(`export const v = () => 'new';`, { version: '1.0.1' }));
    const after = await site.build({ ...ADAPTIVE, ...options });
    const added = after.files.filter((file) => !before.files.includes(file));
    expect(added).toEqual([urlOf(after, 'core-libraries.js').slice(1)]);
  },
);

test("apps whose folders a server joins get bundles in one app's folder, and find them there", async () => {
  const pages = { 'shop/static/js/a': 'a', 'shop/static/js/b': 'b', 'blog/static/js/c': 'b' };
  const entry = Object.fromEntries(
    Object.entries(pages).map(([name, file]) => [name, `./pages/${file}.js`]),
  );
  const build = await siteWithStyles({}, { entry, filename: '[name].css' }).build(ADAPTIVE);
  expect(build.bundle().file).toMatch(/^shop\/static\/js\/core-libraries/);
  expect(build.bundle('core-styles').file).toBe('shop/static/js/core-styles.css');
  expect(build.log).toContain('Self-contained: blog/static/js/c (in another folder');

  const js = [urlOf(build, 'shop/static/js/a.js').replace('/shop', '')];
  const tags = tagsOf({ js, css: ['/static/js/a.css'] });
  expect((await openTags(browser, `${build.folder}/shop`, tags)).logged).toEqual(['a lib']);
  expect([await styleOf(browser), await styleOf(browser, 'float')]).toEqual([RED, 'left']);
});
