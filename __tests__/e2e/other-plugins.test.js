// Made-up plugins that do what real ones do to files. ecosystem.test.js has the real ones.
const fs = require('node:fs');
const zlib = require('node:zlib');
const CssMinimizerPlugin = require('css-minimizer-webpack-plugin');
const { EsbuildPlugin } = require('esbuild-loader');
const HtmlWebpackPlugin = require('html-webpack-plugin');
const TerserPlugin = require('terser-webpack-plugin');
const { BannerPlugin, sources } = require('webpack');
const { WebpackManifestPlugin } = require('webpack-manifest-plugin');
const { useBrowser } = require('../support/browser');
const { RED, bundlesOf, expectSameResult, kit, lib, openTags } = require('../support/documents');
const { page, scriptSite, siteWithStyles, styleOf, tagsOf } = require('../support/documents');
const { ADAPTIVE } = require('../support/weighty');

const browser = useBrowser();

/** Calls `step` for each file of a chunk that `test` matches, at a stage of `processAssets` or in `emit`. */
const forEachFile = (stage, test, step) => (compiler) => {
  const run = (compilation) => {
    for (const chunk of compilation.chunks) {
      for (const file of [...chunk.files].filter((each) => test.test(each))) {
        const text = String(compilation.assets[file].source());
        step({ compilation, chunk, file, text });
      }
    }
  };
  if (stage === 'emit') return compiler.hooks.emit.tap('MadeUp', run);
  compiler.hooks.thisCompilation.tap('MadeUp', (compilation) =>
    compilation.hooks.processAssets.tap({ name: 'MadeUp', stage }, () => run(compilation)),
  );
};
const editing = (stage, test, edit) =>
  forEachFile(stage, test, ({ compilation, file, text, chunk }) =>
    compilation.updateAsset(file, new sources.RawSource(edit(text, chunk))),
  );
const MINIMIZING = 400;

const open = (build, name) => openTags(browser, build.folder, '', tagsOf(build.urls([name])));

describe('a plugin that takes a stylesheet for a whole page', () => {
  const files = {
    ...kit('@keyframes fade { to { opacity: 0 } } .x { color: blue; z-index: 30 }'),
    'src/a.css': '.x { color: red; animation: fade 2s -1s linear paused }',
  };
  const dropUnused = (css) =>
    css.includes('animation:') ? css : css.replace(/@keyframes.*?} }/, '');

  test.each([
    ['drops unused keyframes', () => editing(MINIMIZING, /css$/, dropUnused), '@keyframes fade'],
    ['does so in the emit hook', () => editing('emit', /css$/, dropUnused), '@keyframes fade'],
    [
      'numbers z-index anew',
      () => editing(MINIMIZING, /css$/, (css) => css.replace('30 }', '1 }')),
      'z-index: 30',
    ],
    [
      "edits one page's",
      () => editing(0, /^a\..*css$/, (css) => css.replace(/red|blue/g, 'pink')),
      'MadeUp edits a.',
    ],
    [
      "looks in one page's for a rule that has moved",
      () => editing(0, /^a\..*css$/, (css) => css.replace('blue', 'pink')),
      'and no bundle',
    ],
    [
      "copies one page's",
      () =>
        forEachFile(700, /^a\..*css$/, ({ compilation, text }) =>
          compilation.emitAsset('a.dark.css', new sources.RawSource(text.replace('blue', 'white'))),
        ),
      'makes a.dark.css',
    ],
    [
      'inlines and removes it',
      () => forEachFile(700, /css$/, ({ compilation, file }) => compilation.deleteAsset(file)),
      'removes',
    ],
  ])('and %s gets the files that it got', async (_, plugin, cause) => {
    const plugins = () => [plugin(), new WebpackManifestPlugin({})];
    const site = siteWithStyles(files, { plugins });
    const { control, build } = await site.both(ADAPTIVE);
    const sheetsOf = ({ output }) =>
      Object.entries(output).filter(([file]) => file.endsWith('.css'));
    expect(sheetsOf(build)).toEqual(sheetsOf(control));
    expect(bundlesOf(build)).toEqual(['core-libraries']);
    expect(build.read('manifest.json')).not.toContain('core-styles');
    expect(build.log).toContain(cause);
    expect(build.log).toContain("shareDespite: ['edited-stylesheets']");
    expect(site.read('core-library.json')).not.toContain('core-styles');
    expect((await site.build(ADAPTIVE)).output).toEqual(build.output);
  });

  test('can be overruled, and only warns of files that an option asks for', async () => {
    const site = siteWithStyles(files, {
      plugins: () => [editing(MINIMIZING, /css$/, dropUnused)],
    });
    const overruled = await site.build({ ...ADAPTIVE, shareDespite: ['edited-stylesheets'] });
    expect(bundlesOf(overruled)).toContain('core-styles');
    const asked = await site.attempt({ ...ADAPTIVE, css: 'libraries' });
    expect(asked.warnings).toEqual([expect.stringMatching(/CSS_EDITED.*@keyframes fade/)]);
  });

  test('is not suspected for a comment, or for minifying', async () => {
    let compilations = 0;
    const plugins = () => [
      new BannerPlugin('licence'),
      editing(MINIMIZING, /css$/, (css) => css.replace(/ ?([{}:;]) ?/g, '$1')),
      (compiler) => compiler.hooks.thisCompilation.tap('test', () => void compilations++),
    ];
    const build = await siteWithStyles(files, { plugins, devtool: 'source-map' }).build(ADAPTIVE);
    expect(bundlesOf(build)).toEqual(['core-libraries', 'core-styles']);
    expect(compilations).toBe(1);
  });
});

describe('the manifest', () => {
  const adding = (stage, nameOf, edit) =>
    forEachFile(stage, /^(a|b|core-styles)\..*css$/, ({ compilation, chunk, file, text }) => {
      const name = nameOf(file);
      compilation.emitAsset(
        name,
        new sources.RawSource(edit(text)),
        compilation.getAsset(file).info,
      );
      chunk.files.add(name);
    });
  const mirror = (css) => css.replace('left', 'right');

  test.each([
    [0, (file) => `rtl-${file}`],
    [1000, (file) => file.replace('.css', '.rtl.css')],
    ['emit', (file) => `rtl/${file}`],
  ])('leaves out a mirrored copy that is made at %s', async (stage, nameOf) => {
    const build = await siteWithStyles(
      {},
      { plugins: () => [adding(stage, nameOf, mirror)] },
    ).build(ADAPTIVE);
    expect(build.manifest.entries.a.css).toEqual([expect.stringMatching(/^a\.\w+\.css$/)]);
    // A page that links the copy by its name has all its rules in it.
    expect(build.read(build.files.find((file) => /rtl.*\ba\.|^a\..*rtl/.test(file)))).toContain(
      'right',
    );
    await open(build, 'a');
    expect(await styleOf(browser, 'float')).toBe('left');
  });

  test('lists a file that is no copy', async () => {
    const settings = forEachFile(0, /^a\..*js$/, ({ compilation, chunk }) => {
      compilation.emitAsset('settings.js', new sources.RawSource('top.locale = "fr_CA";'));
      chunk.files.add('settings.js');
    });
    const build = await scriptSite({}, { plugins: [settings] }).build(ADAPTIVE);
    expect(build.manifest.entries.a.js).toContain('settings.js');
  });

  test.each([3000, 5000, 'emit'])('lists files that are replaced by a .gz at %s', async (stage) => {
    const compress = forEachFile(stage, /(js|css)$/, ({ compilation, file, text }) => {
      compilation.emitAsset(`${file}.gz`, new sources.RawSource(zlib.gzipSync(text)));
      compilation.deleteAsset(file);
    });
    const build = await siteWithStyles({}, { plugins: () => [compress] }).build(ADAPTIVE);
    expect(build.log).toMatch(/core-libraries\.\w+\.js {2}4\d\.\d kB/);
    for (const file of build.files.filter((each) => each.endsWith('.gz'))) {
      const zipped = fs.readFileSync(`${build.folder}/${file}`);
      fs.writeFileSync(`${build.folder}/${file.slice(0, -3)}`, zlib.gunzipSync(zipped));
    }
    expect(bundlesOf(build)).toEqual(['core-libraries', 'core-styles']);
    expect((await open(build, 'a')).logged).toEqual(['a lib']);
    expect([await styleOf(browser), await styleOf(browser, 'float')]).toEqual([RED, 'left']);
  });

  test.each([
    ['renameAsset', ({ compilation, file }) => compilation.renameAsset(file, `v2/${file}`)],
    [
      'hand',
      ({ compilation: { assets }, file }) => (
        (assets[`v2/${file}`] = assets[file]),
        delete assets[file]
      ),
    ],
  ])('follows files that are renamed by %s in the emit hook', async (_, rename) => {
    const build = await scriptSite({}, { plugins: [forEachFile('emit', /js$/, rename)] }).build(
      ADAPTIVE,
    );
    expect(build.bundle().file).toMatch(/^v2\//);
    expect((await open(build, 'a')).logged).toEqual(['a lib']);
  });
});

describe('code that a plugin adds to scripts', () => {
  const COUNT = `log('banner');`;
  const rendering = (hook, edit) => (compiler) =>
    compiler.hooks.compilation.tap('MadeUp', (compilation) => {
      const { javascript, sources } = compiler.webpack;
      const hooks = javascript.JavascriptModulesPlugin.getCompilationHooks(compilation);
      hooks[hook].tap('MadeUp', (source) => new sources.RawSource(edit(source.source())));
    });

  test.each([
    ['a banner for entries', () => new BannerPlugin({ raw: true, entryOnly: true, banner: COUNT })],
    [
      'a footer with a name',
      () => new BannerPlugin({ raw: true, footer: true, banner: `log('[name]');` }),
    ],
    [
      'a constant',
      () => new BannerPlugin({ raw: true, banner: 'const VERSION = 1;', stage: 4500 }),
    ],
    ['a line while minifying', () => new BannerPlugin({ raw: true, banner: COUNT, stage: 400 })],
    ['a line in the emit hook', () => editing('emit', /js$/, (text) => COUNT + text)],
    ['a line in the render hook', () => rendering('render', (text) => COUNT + text)],
    ['a line in renderContent', () => rendering('renderContent', (text) => `${text};${COUNT}`)],
  ])('runs as often as it did: %s', async (_, plugin) => {
    await expectSameResult(async (options) => {
      const build = await scriptSite({}, { plugins: () => [plugin()] }).build(options);
      if (options) expect(bundlesOf(build)).toEqual(['core-libraries']);
      if (options) expect(build.log).toContain('is kept out of the bundles');
      return (await open(build, 'a')).logged;
    });
  });

  test.each([
    ['terser', () => new TerserPlugin({ terserOptions: { format: { preamble: COUNT } } })],
    ['esbuild', () => new EsbuildPlugin({ footer: COUNT })],
  ])('runs as often as it did if %s adds it', async (_, minimizer) => {
    await expectSameResult(async (options) => {
      const optimization = { minimize: true, minimizer: [minimizer()] };
      const build = await scriptSite({}, { optimization }).build(options);
      if (options) expect(bundlesOf(build)).toEqual(['core-libraries']);
      return (await open(build, 'a')).logged;
    });
  });

  test('stays if it is a comment, is for the bundles alone, or is asked for', async () => {
    const textWith = async (options, more) => {
      const site = scriptSite({}, { plugins: [new BannerPlugin({ raw: true, ...options })] });
      return (await site.build({ ...ADAPTIVE, ...more })).bundle().text;
    };
    expect(await textWith({ banner: '/*! MIT */' })).toMatch(/^\/\*! MIT/);
    expect(await textWith({ banner: COUNT, test: /^core-/ })).toContain(COUNT);
    expect(await textWith({ banner: COUNT }, { shareDespite: ['edited-scripts'] })).toContain(
      COUNT,
    );
  });

  const wrap = (text) => `(function (given) { ${COUNT} ${text}\n})('given');`;

  test.each([
    ['as files', () => editing(0, /js$/, wrap)],
    ['as they are rendered', () => rendering('render', wrap)],
  ])(
    'keeps libraries in the entries if it wraps them %s, also with a warm cache',
    async (_, plugin) => {
      const logged = await expectSameResult(async (options) => {
        const site = scriptSite(lib('export const v = () => given;'), {
          plugins: () => [plugin()],
        });
        const cache = { type: 'filesystem', cacheDirectory: site.path('cache') };
        await site.build(options, { cache });
        const build = await site.build(options, { cache });
        if (options) expect(build.log).toContain('since MadeUp puts code around each file');
        return (await open(build, 'a')).logged;
      });
      expect(logged).toEqual(['banner', 'a given']);
    },
  );
});

describe("a plugin that picks the entries' scripts by name", () => {
  const files = lib(`export const v = () => (typeof given == 'string' ? given : '__API__');`);
  const buildWith = (edit, options, more) =>
    scriptSite({ ...files, ...more }, { plugins: [editing(0, /^[ab]\./, edit)] }).build(options);

  test.each([
    ['fills in a placeholder', (text) => text.replaceAll('__API__', 'given')],
    ['wraps them', (text) => `(function (given) { ${text}\n})('given');`],
  ])('and %s still reaches the libraries', async (_, edit) => {
    const logOf = async (options) => (await open(await buildWith(edit, options), 'a')).logged;
    expect(await expectSameResult(logOf)).toEqual(['a given']);
  });

  test('leaves the bundles if what it replaces is not in them', async () => {
    const pages = { 'pages/a.js': page('__PAGE__'), 'pages/b.js': page('__PAGE__') };
    const build = await buildWith((text) => text.replace('__PAGE__', 'a'), ADAPTIVE, pages);
    expect(bundlesOf(build)).toEqual(['core-libraries']);
  });
});

test('a minimizer that is set to work across a file gets whole files', async () => {
  const bundlesWith = async (minimizer) => {
    const optimization = { minimize: true, minimizer: [minimizer] };
    return bundlesOf(await siteWithStyles({}, { optimization }).build(ADAPTIVE));
  };
  const csso = (minimizerOptions) =>
    new CssMinimizerPlugin({ minify: CssMinimizerPlugin.cssoMinify, minimizerOptions });
  expect(await bundlesWith(csso({}))).toContain('core-styles');
  expect(await bundlesWith(csso({ forceMediaMerge: true }))).toEqual(['core-libraries']);
  const minify = (file) => require('terser').minify(file, { mangle: { properties: true } });
  expect(await bundlesWith(new TerserPlugin({ minify }))).toEqual([]);
});

test("a template that takes an entry's first file for all of it gets one file", async () => {
  const templateContent = ({ htmlWebpackPlugin: { files } }) => tagsOf({ js: [files.js[0]] });
  const html = new HtmlWebpackPlugin({ chunks: ['a'], inject: false, templateContent });
  const build = await scriptSite({}, { plugins: [html] }).build(ADAPTIVE);
  expect((await openTags(browser, build.folder, build.read('index.html'))).logged).toEqual([
    'a lib',
  ]);
});

test("an entry that a page has inline keeps its libraries, and one that it links doesn't", async () => {
  const templateContent =
    (inlined) =>
    ({ compilation, htmlWebpackPlugin: { files } }) =>
      files.js
        .map((url) =>
          inlined.test(url)
            ? `<script>${compilation.assets[url.slice(1)].source()}</script>`
            : tagsOf({ js: [url] }, 'defer'),
        )
        .join('');
  const buildWith = (inlined) => {
    const html = new HtmlWebpackPlugin({
      chunks: ['a'],
      inject: false,
      minify: false,
      templateContent: templateContent(inlined),
    });
    return scriptSite({}, { plugins: [html], optimization: { runtimeChunk: 'single' } }).build(
      ADAPTIVE,
    );
  };
  expect((await buildWith(/^\/a\./)).log).toContain(
    'index.html would link a bundle and not its entry',
  );
  expect(bundlesOf(await buildWith(/runtime/))).toEqual(['core-libraries']);
  expect(bundlesOf(await buildWith(/./))).toEqual(['core-libraries']);
});

test('a plugin that prints warnings in the done hook sees that the state was not saved', async () => {
  const printed = [];
  const print = (compiler) =>
    compiler.hooks.done.tap({ name: 'test', stage: -100 }, ({ compilation }) =>
      printed.push(...compilation.warnings),
    );
  const { renameSync } = fs;
  fs.renameSync = () => {
    throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
  };
  try {
    await scriptSite({}, { plugins: [print] }).attempt(ADAPTIVE);
  } finally {
    fs.renameSync = renameSync;
  }
  expect(printed.map(String)).toEqual([
    expect.stringMatching(/STATE_UNWRITABLE.*core-library\.json/s),
  ]);
});
