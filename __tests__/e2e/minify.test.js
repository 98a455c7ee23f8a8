const { createHash } = require('node:crypto');
const { SourceMap } = require('node:module');
const CssMinimizerPlugin = require('css-minimizer-webpack-plugin');
const TerserPlugin = require('terser-webpack-plugin');
const { CoreLibraryPlugin } = require('core-library-webpack-plugin');
const { useBrowser } = require('../support/browser');
const { useThreads } = require('../support/cores');
const { Site, WEBPACKS, npmPackage } = require('../support/site');
const { expectSameLook, extracting } = require('../support/styles');

const browser = useBrowser();
useThreads();

const library = (name) =>
  npmPackage(name, {
    'index.js': `/*! ${name} licence */
import { helper } from './helper.js';
import './index.css';
export function ${name}Function(${name}Argument) {
  console.log('${name} speaks');
  return helper(${name}Argument) + '${name} result';
}`,
    'helper.js': `export function helper(${name}HelperArgument) {\n  return ${name}HelperArgument * Math.PI;\n}`,
    'index.css': `body {\n  --${name}: 1;\n  color:   #ff0000;\n  z-index: ${name.length};\n}`,
  });
const page = (
  name,
) => `import { plainFunction } from 'plain'; import { fragileFunction } from 'fragile';
const ${name}Variable = plainFunction(1) + fragileFunction(2);
log(${name}Variable, ${name}Variable.length);`;
const files = {
  ...library('plain'),
  ...library('fragile'),
  'pages/a.js': page('a'),
  'pages/b.js': page('b'),
};

const minimizing = (terser = {}) => ({
  minimize: true,
  minimizer: [
    new TerserPlugin({
      parallel: false,
      terserOptions: { compress: { drop_console: true } },
      ...terser,
    }),
    new CssMinimizerPlugin({ parallel: false }),
  ],
});
const FRAGILE = { rules: [{ test: /fragile[\\/]index\.(js|css)$/, minify: false }] };

/** The source file and line that a file's map gives for `text`. */
function originOf(build, file, text) {
  const lines = build.read(file).split('\n');
  const line = lines.findIndex((each) => each.includes(text));
  const map = JSON.parse(build.read(`${file}.map`));
  const entry = new SourceMap(map).findEntry(line, lines[line].indexOf(text));
  const content = map.sourcesContent[map.sources.indexOf(entry.originalSource)];
  return [
    entry.originalSource.replace(/.*node_modules\//, ''),
    content.split('\n')[entry.originalLine].trim(),
  ];
}

describe.each(WEBPACKS)('minify: false in a rule, on %s', (name) => {
  const siteWith = (more) =>
    new Site({ ...files, ...more }, { webpack: require(name), config: extracting() });

  test('keeps one module as it is in its bundle, with maps, licences and hashes right', async () => {
    const output = { hashFunction: 'sha256' };
    const builds = await siteWith().both(FRAGILE, {
      optimization: minimizing(),
      devtool: 'hidden-source-map',
      output,
    });
    const { build } = builds;
    const [script, styles] = [build.bundle(), build.bundle('core-styles')];

    expect(script.text).toContain(
      "fragileFunction(fragileArgument) {\n  console.log('fragile speaks');",
    );
    expect(script.text).not.toMatch(
      /plainArgument|HelperArgument|plain speaks|core.library_|as-is/,
    );
    expect(styles.text).toMatch(
      /^body\{[^}]*color:red[^}]*\}\s*body \{\n {2}--fragile: 1;\n {2}color: {3}#ff0000;/,
    );

    expect(originOf(build, script.file, "console.log('fragile")).toEqual([
      'fragile/index.js',
      "console.log('fragile speaks');",
    ]);
    expect(originOf(build, script.file, '"plain result"')[1]).toContain("'plain result'");
    expect(originOf(build, styles.file, 'color:   #ff0000')).toEqual([
      'fragile/index.css',
      'color:   #ff0000;',
    ]);
    expect(originOf(build, styles.file, 'color:red')).toEqual([
      'plain/index.css',
      'color:   #ff0000;',
    ]);

    expect(build.read(`${script.file}.LICENSE.txt`)).toContain('plain licence');
    expect(script.text).toContain('/*! fragile licence */');
    expect(styles.file).toContain(
      createHash('sha256').update(styles.text).digest('hex').slice(0, 8),
    );
    await expectSameLook(browser, builds, ['a']);
  });

  test("keeps an entry's own module, whose globals the minifier must not hide", async () => {
    const globals = [...'abcdefghijklmnopqrstuvwxyz$_'];
    const site = siteWith({
      'src/globals.js': `for (const name of ${JSON.stringify(globals)}) window[name] = name;`,
      'pages/c.js': `import '../src/globals.js';\nconst keptVariable = [${globals}];\nlog(keptVariable.join(''));`,
    });
    const builds = await site.both(
      { rules: [{ test: /c\.js$/, minify: false }] },
      { optimization: { minimize: true } },
    );
    const text = builds.build.read(builds.build.manifest.entries.c.js[0]);
    expect(text).toContain('const keptVariable = [a,b');
    expect(text).not.toContain('const name of');
    expect((await browser.expectSame(builds, 'c')).logged).toEqual([globals.join('')]);
  });

  test('a module that breaks the minifier is named, with a rule that cures it', async () => {
    const minify = (input, ...rest) => {
      if (Object.values(input)[0].includes('fragileHelperArgument')) throw new Error('Too odd');
      return TerserPlugin.terserMinify(input, ...rest);
    };
    const site = siteWith();
    const failed = await site.attempt(
      {},
      { optimization: { ...minimizing({ minify }), emitOnErrors: true } },
    );
    expect(failed.errors).toEqual([
      expect.stringMatching(/cannot handle fragile\/helper\.js\.[^]*Too odd/),
    ]);
    expect(failed.files.join()).not.toContain('probe');

    const rule = new Function(`return ${/\{ test: .* \}/.exec(failed.errors[0])[0]}`)();
    const cured = await site.build({ rules: [rule] }, { optimization: minimizing({ minify }) });
    expect(cured.bundle().text.match(/\w+Argument/g)).toEqual([
      'fragileHelperArgument',
      'fragileHelperArgument',
    ]);
  });
});

const siteWith = (more) => new Site({ ...files, ...more }, { config: extracting() });

test.each([
  [
    'script',
    {
      'node_modules/fragile/raw.js': 'var a = 1;\nvar b = @;',
      'pages/c.js': `require('fragile/raw.js');`,
    },
    /fragile\/raw\.js.*\[fragile\/raw\.js:2/s,
  ],
  [
    'stylesheet',
    { 'node_modules/fragile/index.css': 'a:nth-child(2n { top: 0 }) {} a::: { top: 0 }' },
    /cannot handle fragile\/index\.css/,
  ],
])('a %s that the real minimizer refuses is named', async (_kind, more, message) => {
  const module = { ...extracting().module, noParse: /raw\.js/ };
  const { errors } = await siteWith(more).attempt(
    { profile: 'all' },
    { optimization: minimizing(), module },
  );
  expect(errors).toEqual([expect.stringMatching(message)]);
});

test("webpack's own minimizer, a whole package and the loader's mark", async () => {
  const mark = { test: /fragile/, loader: CoreLibraryPlugin.loader, options: { minify: false } };
  const module = extracting({ rules: [mark] }).module;
  const site = siteWith();
  const optimization = { minimize: true };
  const builds = {
    control: await site.build(null, { optimization }),
    build: await site.build({}, { optimization, module }),
  };
  expect(new Set(builds.build.bundle().text.match(/\w+Argument/g))).toEqual(
    new Set(['fragileArgument', 'fragileHelperArgument']),
  );
  expect(builds.build.bundle('core-styles').text).toContain('color:   #ff0000');
  await expectSameLook(browser, builds, ['a']);
});

test.each([true, false])(
  'a warm cache follows the marks, with realContentHash: %s',
  async (realContentHash) => {
    const site = siteWith();
    const cache = { type: 'filesystem', cacheDirectory: site.path('cache') };
    const texts = new Map();
    for (const options of [{}, FRAGILE, FRAGILE, { minify: false }, {}]) {
      const config = () => ({
        optimization: { ...minimizing(), realContentHash },
        devtool: 'source-map',
      });
      const cached = await site.build(options, { ...config(), cache });
      expect(cached.output).toEqual((await site.build(options, config())).output);
      for (const { file, text } of [cached.bundle(), cached.bundle('core-styles')]) {
        expect(text).toBe(texts.get(file) ?? text);
        texts.set(file, text);
      }
    }
  },
);

describe('the minify option', () => {
  const areMinified = (build) => ({
    js: !build.bundle().text.includes('plainArgument'),
    css: !build.bundle('core-styles').text.includes('color:   #ff0000'),
    page: !build.read(build.manifest.entries.a.js.at(-1)).includes('aVariable'),
  });

  test.each([
    ['auto', false, { js: false, css: false, page: false }],
    ['auto', true, { js: true, css: true, page: true }],
    [true, false, { js: true, css: true, page: false }],
    [false, true, { js: false, css: false, page: true }],
    [{ js: false, css: true }, false, { js: false, css: true, page: false }],
    [{ css: false }, true, { js: true, css: false, page: true }],
  ])('%j with minimize: %s gives %j', async (minify, minimize, expected) => {
    const build = await siteWith().build(
      { minify },
      { optimization: { ...minimizing(), minimize } },
    );
    expect(areMinified(build)).toEqual(expected);
    expect((await browser.visit(build, 'a')).logged).toEqual([
      expect.stringContaining('fragile result'),
    ]);
  });

  test('nothing is minified twice', async () => {
    const minify = (input) => ({ code: `${Object.values(input)[0]}\n// once` });
    const build = await siteWith().build(
      { minify: true },
      { optimization: minimizing({ minify }) },
    );
    expect(build.bundle().text).toMatch(/plainArgument[^]*\/\/ once$/);
  });

  test('an exempt module is kept from our minimizers too', async () => {
    const build = await siteWith().build({ ...FRAGILE, minify: true });
    expect(new Set(build.bundle().text.match(/\w+Argument/g))).toEqual(
      new Set(['fragileArgument']),
    );
  });
});

test('a minimizer that loses the placeholder is an error, not a lost module', async () => {
  const optimization = minimizing({ minify: () => ({ code: '0' }) });
  const { errors } = await siteWith().attempt(FRAGILE, { optimization });
  expect(errors).toEqual([expect.stringContaining('did not keep the place of a module')]);
});

test("an exempt sheet in a page's own file keeps its encoding", async () => {
  const site = siteWith({
    'src/first.css': 'body { top: 0 }',
    'src/accent.css': '@charset "UTF-8"; body::after { content: "é" }',
    'pages/c.js': `import '../src/first.css'; import '../src/accent.css';`,
  });
  const options = { rules: [{ test: /accent/, minify: false }] };
  const builds = await site.both(options, { optimization: minimizing() });
  await expectSameLook(browser, builds, ['c'], { charset: 'windows-1252' });
});

describe('a minimizer that renames properties', () => {
  const more = {
    'src/shared.js': 'export const box = window.box = { _first: 1, _second: 2 };',
    'pages/a.js': `import { box } from '../src/shared.js'; log(box._second);`,
    'pages/b.js': `import { box } from '../src/shared.js'; log(box._first);`,
  };
  const renaming = (nameCache) => ({
    optimization: minimizing({
      terserOptions: { mangle: { properties: { regex: /^_[^_]/ } }, nameCache },
    }),
  });

  test('keeps each entry in one file, and the log says why', async () => {
    const build = await siteWith(more).build({}, renaming());
    expect((await browser.visit(build, 'a')).logged).toEqual(['2']);
    expect(build.log).toMatch(/Self-contained: a, b .*nameCache/);
  });

  test('gets bundles if it has one name for each property', async () => {
    const build = await siteWith(more).build({}, renaming({}));
    expect(build.bundle('core-site').text).not.toContain('_second');
    expect((await browser.visit(build, 'a')).logged).toEqual(['2']);
  });
});
