// Under the default options, a template that links only the files that there were keeps working.
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const HtmlWebpackPlugin = require('html-webpack-plugin');
const webpack = require('webpack');
const { WebpackManifestPlugin } = require('webpack-manifest-plugin');
const { useBrowser } = require('../support/browser');
const { BLUE, RED, bundlesOf, expectSameResult, openTags, page } = require('../support/documents');
const { kit, lib } = require('../support/documents');
const { scriptSite, siteWithStyles, styleOf, tagsOf, urlOf } = require('../support/documents');
const { frozenBuild } = require('../support/frozen');
const { Result, WEBPACKS } = require('../support/site');
const { ADAPTIVE, ballast } = require('../support/weighty');

const browser = useBrowser();

const LATE =
  "warning: [core-library] An entry started late: this page lacks a script tag for core-libraries.*.js. Add it, or set onMissing: 'load'.";
const UNKNOWN = 'nothing shows that your templates list all';
const READY = `document.addEventListener('DOMContentLoaded', () => log('ready'));`;
const byName = (build, names, attribute) => {
  const urls = names.map((name) => urlOf(build, name));
  const isSheet = (url) => url.endsWith('.css');
  return tagsOf({ css: urls.filter(isSheet), js: urls.filter((url) => !isSheet(url)) }, attribute);
};

describe.each(WEBPACKS)('on %s', (name) => {
  test('an entry that is linked as one file runs when it did, and complains', async () => {
    const files = { 'pages/a.js': page('a') + READY, 'pages/next.js': `log('next');` };
    const { control, build } = await scriptSite(files, {}, { webpack: require(name) }).both(
      ADAPTIVE,
    );
    expect(build.read(urlOf(build, 'a.js'))).not.toContain(build.bundle().file.split('.')[1]);
    for (const attribute of ['', 'defer', 'type="module"']) {
      const open = (each) =>
        openTags(browser, each.folder, '', byName(each, ['a.js', 'next.js', 'b.js'], attribute));
      expect((await open(control)).logged).toEqual(['a lib', 'next', 'b lib', 'ready']);
      const { logged, messages, requests } = await open(build);
      expect(logged).toEqual(['a lib', 'next', 'b lib', 'ready']);
      expect(messages).toContain(LATE);
      expect(requests.filter((url) => url.startsWith('core-libraries'))).toHaveLength(1);
    }
  });
});

test('a page that lists its files asks for nothing more, and gets no message', async () => {
  const build = await siteWithStyles().build(ADAPTIVE);
  const urls = build.urls(['a']);
  for (const attribute of ['', 'defer', 'async', 'type="module"']) {
    const { requests, ...rest } = await openTags(browser, build.folder, tagsOf(urls, attribute));
    expect(rest).toEqual({ logged: ['a lib'], messages: [] });
    expect(requests).toHaveLength(1 + urls.js.length + urls.css.length);
  }
});

test.each([
  [
    'files in a folder',
    { output: { filename: 'js/[name].[contenthash].js', publicPath: 'auto' } },
    {},
    ['js/a.js'],
  ],
  ['no hashes', { output: { filename: '[name].js' } }, { manifest: false }, ['a.js']],
  ['no manifest', {}, { manifest: false }, ['a.js']],
  ['a manifest of another name', {}, { manifest: 'meta/files.json' }, ['a.js']],
  ['one runtime', { optimization: { runtimeChunk: 'single' } }, {}, ['runtime.js', 'a.js']],
  [
    'a vendor file',
    {
      plugins: [new WebpackManifestPlugin({})],
      optimization: {
        splitChunks: {
          cacheGroups: { vendor: { test: /node_modules/, name: 'vendor', chunks: 'all' } },
        },
      },
    },
    { profile: 'all' },
    ['vendor.js', 'a.js'],
  ],
])('it recovers with %s', async (_, config, options, names) => {
  const build = await scriptSite({}, config).build({ ...ADAPTIVE, ...options });
  const { logged, messages } = await openTags(browser, build.folder, '', byName(build, names));
  expect(logged).toEqual(['a lib']);
  expect(messages).toEqual([expect.stringContaining('An entry started late')]);
});

test.each([
  // With the export that only b uses, a gains big.js.
  ['a module that it never loaded', 60_000],
  // webpack splits a module off for the entries that use the same exports of it.
  ['the same exports as another', 20_000],
])('it recovers where splitChunks would cut it up only because it gains %s', async (_, minSize) => {
  const heavy = (name) => `() => window.x ?? '${ballast(name, 30)}'.length`;
  const files = {
    'src/shared/package.json': '{ "sideEffects": false }',
    'src/shared/index.js': `import { big } from './big'; export const one = ${heavy('one')}, two = () => big();`,
    'src/shared/big.js': `export const big = ${heavy('big')};`,
    'pages/a.js': `import { one } from '../src/shared'; log('a', one());`,
    'pages/b.js': `import { one, two } from '../src/shared'; log('b', one(), two());`,
  };
  const optimization = { splitChunks: { chunks: 'all', minSize } };
  const { control, build } = await scriptSite(files, { optimization }).both(ADAPTIVE);
  expect(control.chunksOf('a')).toEqual(['a']);
  expect(build.log).toContain(UNKNOWN);
  const { logged } = await openTags(browser, build.folder, byName(build, ['a.js']));
  expect(logged).toEqual(['a 40000']);
});

test('a numbered file of libraries shows that templates follow the entrypoints', async () => {
  const optimization = { splitChunks: { chunks: 'all' } };
  const build = await scriptSite({}, { optimization }).build(ADAPTIVE);
  expect(bundlesOf(build)).toEqual(['core-libraries']);
  expect(build.log).not.toContain(UNKNOWN);
  expect(build.read(urlOf(build, 'a.js'))).not.toContain('XMLHttpRequest');
});

describe('where names have no hash, and the site has its own way to mark a new version', () => {
  const config = { output: { filename: '[name].js' }, filename: '[name].css' };
  const bundlesAskedFor = async (build, mark) => {
    const urls = ['a.css', 'a.js'].map((file) => {
      const marked = mark(file);
      fs.copyFileSync(`${build.folder}/${file}`, `${build.folder}/${marked.replace(/\?.*/, '')}`);
      return `/${marked}`;
    });
    const tags = tagsOf({ css: urls.slice(0, 1), js: urls.slice(1) });
    const { logged, requests } = await openTags(browser, build.folder, tags);
    expect(logged).toEqual(['a lib']);
    expect(await styleOf(browser, 'float')).toBe('left');
    return requests.filter((url) => /^core-(libraries|styles)/.test(url)).sort();
  };

  test.each([
    ['a query', (file) => `${file}?v=1`],
    ['a hash that the server adds', (file) => file.replace('.', '.0123456789ab.')],
  ])('with %s, a changed bundle has another URL, and the entry stays', async (_, mark) => {
    const site = siteWithStyles({}, config);
    const before = await site.build(ADAPTIVE);
    const urls = await bundlesAskedFor(before, mark);
    expect(await bundlesAskedFor(await site.build(ADAPTIVE), mark)).toEqual(urls);

    site.write({
      ...lib(`export const v = () => window.x ?? 'lib';`),
      ...kit('.x { float: left }'),
    });
    const after = await site.build(ADAPTIVE);
    const later = await bundlesAskedFor(after, mark);
    expect(later).toHaveLength(2);
    expect(later.filter((url) => urls.includes(url))).toEqual([]);
    expect(after.read('a.js')).toBe(before.read('a.js'));
  });

  test.each([{ manifest: false }, { onMissing: 'load' }])('so it has with %j', async (options) => {
    const site = scriptSite({}, { output: config.output });
    const urlNow = async () => {
      const { folder } = await site.build({ ...ADAPTIVE, ...options });
      const { logged, requests } = await openTags(browser, folder, tagsOf({ js: ['/a.js?v=1'] }));
      expect(logged).toEqual(['a lib']);
      return requests.at(-1);
    };
    const url = await urlNow();
    expect(await urlNow()).toBe(url);
    site.write(lib(`export const v = () => window.x ?? 'lib';`));
    expect(await urlNow()).not.toBe(url);
  });

  test('a page with no such mark asks for the bare names', async () => {
    const build = await siteWithStyles({}, config).build(ADAPTIVE);
    const urls = await bundlesAskedFor(build, (file) => file);
    expect(urls).toEqual(['core-libraries.js', 'core-styles.css']);
  });
});

test('it recovers beside another config that writes to the same folder', async () => {
  const site = scriptSite({ 'src/editor.js': `log('editor');` });
  const output = { path: site.path('dist/both') };
  const buildBoth = async () => {
    const { stats } = await promisify(webpack)([
      site.config(ADAPTIVE, { name: 'main', output }),
      site.config(ADAPTIVE, {
        name: 'editor',
        output,
        entry: './src/editor.js',
        dependencies: ['main'],
      }),
    ]);
    return stats.map((each) => new Result(each));
  };
  await buildBoth();
  const [build, editor] = await buildBoth();
  expect(editor.warnings.join()).toContain('Two configs write the manifest');
  expect(editor.log).not.toContain('is gone');
  expect(build.manifest.bundles).toEqual({});

  const [, hash] = urlOf(build, 'core-libraries.js').split('.');
  expect(build.read(urlOf(build, 'a.js'))).not.toContain(hash);
  const { logged } = await openTags(browser, build.folder, byName(build, ['a.js']));
  expect(logged).toEqual(['a lib']);
});

test.each(['js/', 'static/js/'])('it recovers if the server gives out only %s', async (folder) => {
  const output = { filename: `${folder}[name].[contenthash].js`, publicPath: 'auto' };
  const build = await scriptSite({}, { output }).build(ADAPTIVE);
  const entry = path.basename(urlOf(build, `${folder}a.js`));
  const served = path.join(build.folder, folder);
  const { logged } = await openTags(browser, served, tagsOf({ js: [`/${entry}`] }));
  expect(logged).toEqual(['a lib']);
});

test('it recovers if the server has given the entry another name', async () => {
  const output = { filename: '[name].js', publicPath: 'auto' };
  const { folder } = await scriptSite({}, { output }).build(ADAPTIVE);
  fs.renameSync(`${folder}/a.js`, `${folder}/a.v1.2.3.js`);
  const tag = tagsOf({ js: [`/${path.basename(folder)}/a.v1.2.3.js`] });
  expect((await openTags(browser, path.dirname(folder), tag)).logged).toEqual(['a lib']);
});

test.each([
  [
    'a script adds in order while the page is parsed',
    (url) =>
      `<script>document.head.append(Object.assign(document.createElement('script'), { src: '${url}', async: false, onload: () => log('loaded') }))</script><script src="/slow.js"></script>`,
    page('a'),
  ],
  [
    "takes the document's last script for its own",
    (url) => `<script src="${url}" id="own"></script>`,
    `${page('a')} log([...document.scripts].at(-1).id);`,
  ],
  [
    'is a worker, with no sign of that',
    (url) =>
      `<script>wait(new Promise((done) => (new Worker('${url}').onmessage = ({ data }) => done(log(data)))))</script>`,
    `import { v } from 'lib'; [globalThis].forEach((scope) => scope.postMessage(v()));`,
  ],
])('an entry recovers that %s', async (_, tags, code) => {
  const files = {
    'node_modules/lib/index.js': `self.kept = '${ballast('lib', 30)}'; export const v = () => 'lib';`,
    'pages/a.js': code,
    'pages/slow.js': '',
  };
  await expectSameResult(async (options) => {
    const build = await scriptSite(files, { output: { filename: '[name].js' } }).build(options);
    if (options) expect(build.chunksOf('a')).toContain('core-libraries');
    return (await openTags(browser, build.folder, '', tags('/a.js'))).logged;
  });
});

test('it recovers from a CDN that allows no other origin to read its files', async () => {
  const cdn = browser.origin().replace('127.0.0.1', 'localhost');
  const build = await scriptSite({}, { output: { publicPath: `${cdn}/` } }).build(ADAPTIVE);
  expect(build.log).toContain("these entries hold their bundles' hashes");
  const tag = tagsOf({ js: [cdn + urlOf(build, 'a.js')] }, 'defer');
  expect((await openTags(browser, build.folder, tag)).logged).toEqual(['a lib']);
});

test('it recovers under a policy, and in bypass mode', async () => {
  const site = scriptSite({ 'pages/a.js': page('a') + READY });
  await site.build(ADAPTIVE);
  const build = await frozenBuild(site, ADAPTIVE);
  for (const [policy, nonce] of [
    ["'self'", ''],
    ["'nonce-n'", 'nonce="n"'],
  ]) {
    const meta = `<meta http-equiv="Content-Security-Policy" content="script-src ${policy}">`;
    for (const attribute of [nonce, `${nonce} defer`]) {
      const tags = meta + byName(build, ['a.js'], attribute);
      expect(await openTags(browser, build.folder, tags)).toMatchObject({
        logged: ['a lib', 'ready'],
        messages: [LATE],
      });
    }
  }
});

test('the console has an error if the manifest is not served', async () => {
  const build = await scriptSite().build(ADAPTIVE);
  fs.rmSync(`${build.folder}/core-library.manifest.json`);
  const { messages } = await openTags(browser, build.folder, byName(build, ['a.js']));
  expect(messages.at(-1)).toMatch(/^error: .*cannot start: .* core-libraries\.\*\.js/);
});

describe('a page that links one stylesheet', () => {
  const look = async (build, names) => {
    await openTags(browser, build.folder, byName(build, names));
    return [await styleOf(browser), await styleOf(browser, 'float')];
  };

  test.each([
    ['after the bundle', `import 'kit/index.css'; import '../src/a.css';`, RED],
    ['before the bundle', `import '../src/a.css'; import 'kit/index.css';`, BLUE],
    [
      'on both sides',
      `import '../src/a.css'; import 'kit/index.css'; import '../src/b.css';`,
      BLUE,
    ],
    ['all in the bundle', `import 'kit/index.css';`, BLUE],
  ])('gets all its rules, with its own %s', async (_, imports, color) => {
    const plugins = () => [new WebpackManifestPlugin({})];
    const result = await expectSameResult(async (options) => {
      const build = await siteWithStyles({ 'pages/a.js': page('a', imports) }, { plugins }).build(
        options,
      );
      if (options) expect(build.manifest.entries.a.css.join()).toContain('core-styles');
      expect(JSON.parse(build.read('manifest.json'))['a.css']).toBe(urlOf(build, 'a.css'));
      return look(build, ['a.css', 'a.js']);
    });
    expect(result).toEqual([color, 'left']);
  });

  test('gets them if its link is preloaded, and becomes a stylesheet later', async () => {
    const build = await siteWithStyles().build(ADAPTIVE);
    const link = `<link rel="preload" as="style" href="${urlOf(build, 'a.css')}" onload="this.rel = 'stylesheet'">`;
    await openTags(browser, build.folder, link + byName(build, ['a.js']));
    await browser.tab().waitForFunction(() => document.styleSheets.length === 2);
    expect([await styleOf(browser), await styleOf(browser, 'float')]).toEqual([RED, 'left']);
  });

  test('keeps them in it if the entry has no script that could add the rest', async () => {
    const sheets = (name) => ['kit/index.css', `./src/${name}.css`];
    const site = siteWithStyles({}, { entry: { a: sheets('a'), b: sheets('b') } });
    const build = await site.build(ADAPTIVE);
    expect(await look(build, ['a.css'])).toEqual([RED, 'left']);
    expect(build.log).toContain('The stylesheets of a, b stay whole');
    expect(bundlesOf(await site.build({ ...ADAPTIVE, onMissing: 'log' }))).toEqual(['core-styles']);
  });
});

test('each build says that templates may lack files, until an option or a plugin settles it', async () => {
  const site = scriptSite();
  expect((await site.build(ADAPTIVE)).log).toContain(`${UNKNOWN} of an entry's: a, b.`);
  expect((await site.build(ADAPTIVE)).log).toContain(UNKNOWN);
  for (const onMissing of ['recover', 'log', 'load', 'ignore']) {
    expect((await site.build({ ...ADAPTIVE, onMissing })).log).not.toContain(UNKNOWN);
  }
  const logWith = async (plugin) => (await site.build(ADAPTIVE, { plugins: [plugin] })).log;
  expect(await logWith(new HtmlWebpackPlugin())).not.toContain(UNKNOWN);
  expect(await logWith(new HtmlWebpackPlugin({ chunks: ['a'] }))).toContain("an entry's: b.");
  const codeWith = async (plugin) => {
    const build = await site.build(ADAPTIVE, { plugins: [plugin] });
    return ['a.js', 'b.js'].map((name) =>
      build.read(urlOf(build, name)).includes('XMLHttpRequest'),
    );
  };
  expect(await codeWith(new HtmlWebpackPlugin({ chunks: ['a'] }))).toEqual([false, true]);
  expect(await codeWith(new HtmlWebpackPlugin({ chunks: ['a'], inject: false }))).toEqual([
    true,
    true,
  ]);
  expect(await codeWith(new HtmlWebpackPlugin())).toEqual([true, true]);
  // It lists files by their names, and not by entry.
  expect(await logWith(new WebpackManifestPlugin({}))).toContain(UNKNOWN);
});

describe("a site's own manifest", () => {
  const NAME_OR_LIST = (_seed, _files, entries) =>
    Object.fromEntries(
      Object.entries(entries).map(([name, list]) => [name, list.length === 1 ? list[0] : list]),
    );
  const buildWith = (generate, options, config) => {
    const site = scriptSite({ 'pages/c.js': page('c'), 'pages/d.js': `log('d');` });
    const entry = { ...site.pageEntries(), ...config?.entry };
    return site.build(
      { ...ADAPTIVE, ...options },
      { entry, plugins: [new WebpackManifestPlugin({ generate })] },
    );
  };

  test('that gives a name for an entry of one file still does', async () => {
    const entry = {
      b: { import: './pages/b.js', dependOn: 'd' },
      c: { import: './pages/c.js', dependOn: 'd' },
    };
    const build = await buildWith(NAME_OR_LIST, {}, { entry });
    const { a, b } = JSON.parse(build.read('manifest.json'));
    expect((await openTags(browser, build.folder, tagsOf({ js: [`/${a}`] }))).logged).toEqual([
      'a lib',
    ]);
    expect(b).toContain(build.bundle().file);
    expect(build.log).toContain("Self-contained: a (your manifest's generate function");
    expect(build.log).toContain("Set 'log' only if every template takes a list");
  });

  test('gets bundles if it always gives lists, or if an option says that templates take them', async () => {
    expect(bundlesOf(await buildWith((_seed, _files, entries) => entries))).toHaveLength(1);
    expect(bundlesOf(await buildWith(NAME_OR_LIST, { onMissing: 'log' }))).toHaveLength(1);
    for (const onMissing of [undefined, 'recover', 'load']) {
      expect(bundlesOf(await buildWith(NAME_OR_LIST, { onMissing }))).toEqual([]);
    }
  });
});
