// A document may have files of several builds, or of several deploys.
const fs = require('node:fs');
const path = require('node:path');
const { useBrowser } = require('../support/browser');
const { BLUE, bundlesOf, expectSameResult, lib, openTags, page } = require('../support/documents');
const { scriptSite, siteWithStyles, styleOf, tagsOf } = require('../support/documents');
const { urlOf, writePage } = require('../support/documents');
const { WEBPACKS, npmPackage, temporaryFolder } = require('../support/site');
const { ADAPTIVE } = require('../support/weighty');

const browser = useBrowser();

const LAZY = {
  'src/later.js': `export default 'later';`,
  'pages/a.js': `${page('a')} window.later = () => import('../src/later.js');`,
};

describe('two projects with no uniqueName', () => {
  /** Builds both into one served folder, and returns the URLs of each one's page. */
  async function buildBoth(
    options,
    { folders = ['theme', 'widget'], files, webpack, filename = '[name].[contenthash:8].js' } = {},
  ) {
    const root = temporaryFolder();
    const urls = [];
    for (const [index, name] of ['theme', 'widget'].entries()) {
      const folder = folders[index];
      const output = {
        uniqueName: undefined,
        filename,
        path: path.join(root, folder),
        publicPath: `/${folder}/`,
      };
      const own = {
        'package.json': '{ "private": true }',
        ...lib(`export const v = () => '${name}';`),
        ...files,
      };
      const given = Array.isArray(options) ? options[index] : options;
      const build = await scriptSite(own, { output }, { webpack }).build(given);
      if (given) expect(bundlesOf(build)).toEqual(['core-libraries']);
      urls.push(build.entrypoints.a.files.map((file) => `/${folder}/${file}`));
    }
    return { root, urls };
  }
  const logOf = async (root, js, attribute) =>
    (await openTags(browser, root, '', tagsOf({ js }, attribute))).logged;
  const BOTH = ['a theme', 'a widget'];

  test.each(WEBPACKS)('each run on their own library, on %s', async (name) => {
    const { root, urls } = await buildBoth(ADAPTIVE, { webpack: require(name) });
    const [[theme, a], [widget, b]] = urls;
    for (const attribute of ['', 'defer', 'type="module"']) {
      expect(await logOf(root, urls.flat(), attribute)).toEqual(BOTH);
    }
    expect(await logOf(root, [widget, theme, a, b])).toEqual(BOTH);
    expect(await logOf(root, [a, theme, b, widget], 'defer')).toEqual(BOTH);
    expect((await logOf(root, urls.flat(), 'async')).sort()).toEqual(BOTH);
    // The widget's tag is written by hand.
    expect(await logOf(root, [theme, a, b])).toEqual(BOTH);
    expect(await logOf(root, [a, b], 'defer')).toEqual(BOTH);
  });

  test.each([
    ['in one folder', { folders: ['all', 'all'] }],
    ['with lazy code', { files: LAZY }],
  ])('do so %s', async (_, settings) => {
    const { root, urls } = await buildBoth(ADAPTIVE, settings);
    expect(await logOf(root, urls.flat())).toEqual(BOTH);
    expect(await logOf(root, urls.flat(), 'defer')).toEqual(BOTH);
  });

  test('do so if names are only hashes, and both bundles come first', async () => {
    const { root, urls } = await buildBoth(ADAPTIVE, { filename: '[contenthash].js' });
    const [[theme, a], [widget, b]] = urls;
    expect(await logOf(root, [theme, widget, a, b])).toEqual(BOTH);
  });

  test('do so under module tags that are written by hand', async () => {
    const { root, urls } = await buildBoth(ADAPTIVE);
    const entries = urls.map(([, entry]) => entry);
    expect(await logOf(root, entries, 'type="module"')).toEqual(BOTH);
  });

  test("a bundle's modules do not reach the runtime of a project without the plugin", async () => {
    const { root, urls } = await buildBoth([ADAPTIVE, null], { files: LAZY });
    expect(await logOf(root, urls.flat())).toEqual(BOTH);
    expect(await browser.tab().evaluate('webpackChunk.length')).toBe(0);
  });
});

test('document.currentScript is the entry, whichever file comes first', async () => {
  const files = { 'pages/a.js': `${page('a')} log(document.currentScript.src.split('/').pop());` };
  for (const runtimeChunk of [false, 'single']) {
    const site = scriptSite(files, { optimization: { runtimeChunk } });
    const build = await site.build({ ...ADAPTIVE, onMissing: 'log' });
    const bundle = `/${build.bundle().file}`;
    const js = [...build.urls(['a']).js.filter((url) => url !== bundle), bundle];
    const after = '<script id="after">log(document.currentScript.id)</script>';
    expect(await openTags(browser, build.folder, '', tagsOf({ js }) + after)).toMatchObject({
      logged: ['a lib', urlOf(build, 'a.js').slice(1), 'after'],
      messages: [],
    });
  }
});

const copyOf = (name, file) =>
  npmPackage(name, {
    'index.js': fs.readFileSync(path.join(__dirname, '../../node_modules', name, file), 'utf8'),
  });
const TURBO = copyOf('@hotwired/turbo', 'dist/turbo.es2017-esm.js');
const HTMX = copyOf('htmx.org', 'dist/htmx.esm.js');

/** How a site of each kind writes a page, and links to the next. */
const NAVIGATIONS = {
  'Turbo, with scripts in the head': {
    files: { ...TURBO, 'pages/layout.js': `import '@hotwired/turbo';` },
    write: (folder, name, layout, own) =>
      writePage(folder, name, layout + own, '<a href="/b.html">b</a>'),
  },
  'Turbo, with scripts in the body': {
    files: { ...TURBO, 'pages/layout.js': `import '@hotwired/turbo';` },
    write: (folder, name, layout, own) =>
      writePage(folder, name, layout, `<a href="/b.html">b</a>${own}`),
  },
  htmx: {
    files: { ...HTMX, 'pages/layout.js': `import 'htmx.org';` },
    write: (folder, name, layout, own) =>
      writePage(folder, name, layout, `<a href="/b.html" hx-boost="true">b</a>${own}`),
  },
};

/** Opens page a, lets `deploy` change the site, and follows the link to page b with no reload. */
async function navigate(site, options, { write }, deploy) {
  const folder = temporaryFolder();
  const publish = async () => {
    const build = await site.build(options, { output: { ...site.defaults.output, path: folder } });
    const tagsFor = (name) => tagsOf(build.urls([name]));
    for (const name of ['a', 'b']) write(folder, name, tagsFor('layout'), tagsFor(name));
    return build;
  };
  const before = await publish();
  await browser.openFile(folder, 'a.html');
  const after = deploy ? (site.write(deploy), await publish()) : before;
  const tab = browser.tab();
  // A real pointer would have Turbo fetch the next test's page before its deploy.
  await tab.$eval('a', (link) => link.click());
  await tab.waitForFunction(() => window.logged.some((line) => /^(b|error) /.test(line)));
  await tab.waitForFunction(() =>
    [...document.querySelectorAll('[rel=stylesheet]')].every((link) => link.sheet),
  );
  return { before, after, logged: await browser.settle(), color: await styleOf(browser) };
}

describe.each(Object.entries(NAVIGATIONS))('a visit by %s', (_, navigation) => {
  const V_AND_W = `export const v = () => 'v'; export const w = () => 'w';`;

  test('gives the next page its scripts and its order of rules', async () => {
    const result = await expectSameResult(async (options) => {
      const { logged, color } = await navigate(
        siteWithStyles(navigation.files),
        options,
        navigation,
      );
      return { logged, color };
    });
    expect(result).toEqual({ logged: ['a lib', 'b lib'], color: BLUE });
  });

  test.each([
    [
      'one more export',
      {},
      { 'pages/b.js': `import { v, w } from 'lib'; log('b', v(), w());` },
      'b v w',
    ],
    ['an upgrade', {}, lib(`export const v = () => 'new';`, { version: '2.0.0' }), 'b new'],
    [
      'lazy code',
      {
        'src/later.js': '',
        'pages/b.js': `${page('b')} window.later = () => import('../src/later.js');`,
      },
      lib(`export const v = () => 'new';`, { version: '2.0.0' }),
      'b new',
    ],
  ])('runs it on the bundle of a deploy with %s', async (_title, files, deploy, line) => {
    const site = scriptSite({ ...navigation.files, ...lib(V_AND_W), ...files });
    const { before, after, logged } = await navigate(site, ADAPTIVE, navigation, deploy);
    expect(urlOf(after, 'core-libraries.js')).not.toBe(urlOf(before, 'core-libraries.js'));
    expect(urlOf(after, 'a.js')).toBe(urlOf(before, 'a.js'));
    expect(logged).toEqual(['a v', line]);
  });
});

describe('stylesheets', () => {
  const [turbo] = Object.values(NAVIGATIONS);

  test('stay in their files under Turbo, unless an option says otherwise', async () => {
    const site = siteWithStyles(turbo.files);
    const build = await site.build(ADAPTIVE);
    expect(bundlesOf(build)).toEqual(['core-libraries']);
    expect(build.log).toMatch(/since @hotwired\/turbo keeps .* shareDespite: \['navigation'\]/);
    const overruled = await navigate(site, { ...ADAPTIVE, shareDespite: ['navigation'] }, turbo);
    expect(bundlesOf(overruled.after)).toContain('core-styles');
    // As for a Turbo that comes from a CDN, the entry puts the order right.
    expect(overruled.color).toBe(BLUE);
  });

  const ONLY_KIT = { 'pages/b.js': page('b', `import 'kit/index.css';`) };

  test.each([
    ['has rules of its own', {}],
    ['has all its rules in the bundle', ONLY_KIT],
  ])(
    'keep their order on a page that the plugin was not told of, if its second entry %s',
    async (_, files) => {
      const color = await expectSameResult(async (options) => {
        const build = await siteWithStyles(files).build(options);
        if (options) expect(bundlesOf(build)).toContain('core-styles');
        const { messages } = await openTags(browser, build.folder, tagsOf(build.urls(['a', 'b'])));
        expect(messages).toEqual([]);
        return styleOf(browser);
      });
      expect(color).toBe(BLUE);
    },
  );

  test('with no rules left are dropped if their place cannot matter, or the pages are named', async () => {
    const countWith = async (files, options) =>
      (await siteWithStyles(files).build({ ...ADAPTIVE, ...options })).manifest.entries.b.css
        .length;
    const alike = { ...ONLY_KIT, 'pages/a.js': page('a', `import 'kit/index.css';`) };
    expect(await countWith(ONLY_KIT)).toBe(2);
    expect(await countWith(alike)).toBe(1);
    expect(await countWith(ONLY_KIT, { pages: { b: ['b'] } })).toBe(1);
    expect(await countWith(ONLY_KIT, { onMissing: 'log' })).toBe(1);
  });
});

test('a tag that is written by hand gets the bundle of the deploy that it is from', async () => {
  const [{ files }] = Object.values(NAVIGATIONS);
  const write = (folder, name, layout, own) =>
    writePage(
      folder,
      name,
      layout + own.replace(/<script[^>]*core-.*?<\/script>/, ''),
      '<a href="/b.html">b</a>',
    );
  const deploy = lib(`export const v = () => 'new';`, { version: '2.0.0' });
  const { logged } = await navigate(scriptSite(files), ADAPTIVE, { write }, deploy);
  expect(logged).toEqual(['a lib', 'b new']);
});

test.each(['[name].[contenthash].js', '[name].js'])(
  "an entry that comes before its deploy's bundle does not start on the old one, as %s",
  async (filename) => {
    const site = scriptSite();
    const output = { path: site.path('public'), filename };
    const old = (await site.build(ADAPTIVE, { output })).urls(['a']);
    await openTags(browser, output.path, tagsOf(old));
    site.write(lib(`export const v = () => 'new';`, { version: '2.0.0' }));
    const [bundle, entry] = (await site.build(ADAPTIVE, { output })).urls(['b']).js;

    const tab = browser.tab();
    let release;
    const released = new Promise((resolve) => (release = resolve));
    await tab.route(`**${bundle}`, (route) => released.then(() => route.continue()), { times: 1 });
    await tab.evaluate(
      async (urls) => {
        const [late, first] = urls.map((src) =>
          Object.assign(document.createElement('script'), { src }),
        );
        window.wait(new Promise((done) => (late.onload = done)));
        await new Promise((done) =>
          document.head.append(late, Object.assign(first, { onload: done })),
        );
      },
      [bundle, entry],
    );
    release();
    expect(await browser.settle()).toEqual(['a lib', 'b new']);
  },
);
