// Configs that others wrote. Each is tried in learn mode, and from a store.
const fs = require('node:fs');
const { SourceMap } = require('node:module');
const { VueLoaderPlugin } = require('vue-loader');
const { adopt, styledShop } = require('../support/adoption');
const { useBrowser } = require('../support/browser');
const { bypass } = require('../support/frozen');
const { shop } = require('../support/shop');
const { Site, npmPackage } = require('../support/site');
const { extracting } = require('../support/styles');

const browser = useBrowser();

/** What the pages log, and what they ask for in vain. */
const logsOf = (pages, options) => async (build) => {
  const seen = [];
  for (const page of pages) {
    const { logged, requests } = await browser.visit(build, page, { publicPath: '/', ...options });
    expect(requests.filter((file) => !build.files.includes(file))).toEqual([]);
    seen.push(logged);
  }
  return seen;
};

/** The file and line that a bundle's source map gives for a word. */
function originOf(word, build, name) {
  const { file, text: whole } = build.bundle(name);
  const call = whole.split('\n').find((line) => line.startsWith('eval(') && line.includes(word));
  const text = call ? new Function('eval', `return ${call}`)(String) : whole;
  const inline = /sourceMappingURL=data:[^,]*,([\w+/=]+)/.exec(text)?.[1];
  const map = JSON.parse(
    inline ? Buffer.from(inline, 'base64') : build.read(file.replace(/$|\?/, '.map$&')),
  );
  const lines = text.split('\n');
  const line = lines.findIndex((each) => each.includes(word));
  const found = new SourceMap(map).findEntry(line, lines[line].indexOf(word));
  return `${/node_modules\/([^?]*)/.exec(found.originalSource)?.[1]}:${found.originalLine + 1}`;
}

async function expectToOutlastNewPage(site, build) {
  site.write({ 'pages/about.js': `import { bar } from 'charts'; log(bar(3));` });
  const entry = { ...site.pageEntries(), ...site.defaults.entry };
  expect((await site.build({}, { entry })).bundle()).toEqual(build.bundle());
}

test.each([
  ['eval', 'no hash in names', { output: { filename: '[name].js' } }],
  ['eval-source-map', 'one runtime', { optimization: { runtimeChunk: 'single' } }],
  ['eval-cheap-module-source-map', 'named ids', { optimization: { moduleIds: 'named' } }],
  ['hidden-source-map', 'a query', { output: { filename: '[name].js?v=[contenthash]' } }],
  ['inline-source-map', 'a folder', { output: { filename: 'js/[name].[contenthash].js' } }],
  ['cheap-module-source-map', 'no hash in names', { output: { filename: '[name].js' } }],
])('devtool: %s, with %s', async (devtool, _name, config) => {
  const site = new Site(shop, { config: { devtool, ...config } });
  const { frozen } = await adopt(site, logsOf(['home']));
  if (devtool === 'eval') expect(frozen.bundle().text).toMatch(/sourceURL=\S*charts\/index\.js/);
  else expect(originOf('PIE_CHART', frozen)).toBe('charts/index.js:5');
  await expectToOutlastNewPage(site, frozen);
});

const inFolder = (page, folder) => ({
  import: `./pages/${page}.js`,
  filename: `${folder}/[name].[contenthash:8].js`,
});

test.each([
  ['source-map', 'ES modules', { experiments: { outputModule: true }, output: { module: true } }],
  [
    'nosources-source-map',
    "a file name for each entry, and publicPath: 'auto'",
    {
      entry: {
        home: inFolder('home', 'shop/front'),
        cart: './pages/cart.js',
        plain: inFolder('plain', 'other'),
      },
      output: { publicPath: 'auto', filename: 'js/[name].[contenthash:8].js' },
    },
  ],
])('devtool: %s, with stylesheets, lazy code and %s', async (devtool, _name, config) => {
  const styles = extracting({ filename: 'css/[name].[contenthash:8].css' });
  const site = new Site(styledShop, { config: { ...styles, devtool, ...config } });
  const { frozen } = await adopt(site, logsOf(['home', 'plain'], { module: config.output.module }));
  expect(originOf('PIE_CHART', frozen)).toBe('charts/index.js:5');
  expect(originOf('--grid', frozen, 'core-styles')).toBe('grid/index.css:1');
  await expectToOutlastNewPage(site, frozen);
});

describe('rules that go by the importer', () => {
  const files = {
    ...shop,
    'stamp.js': `module.exports = function (text) {
      return text.replace('_CHART', '_' + this.getOptions().word); };`,
  };
  const stamping = (site, condition, word) => ({
    ...condition,
    test: /charts/,
    loader: site.path('stamp.js'),
    options: { word },
  });
  const STALE = [expect.stringMatching(/loaders for charts\/index\.js changed/)];

  test('layers keep their own builds of a library, and a changed loader is noticed', async () => {
    const site = new Site(files);
    const entries = ['modern', 'legacy'].flatMap((layer) =>
      ['home', 'cart'].map((page) => [`${layer}-${page}`, { import: `./pages/${page}.js`, layer }]),
    );
    const configWith = (word) => ({
      experiments: { layers: true },
      entry: Object.fromEntries(entries),
      module: { rules: [stamping(site, { issuerLayer: 'legacy' }, word)] },
    });
    const see = logsOf(['modern-home', 'legacy-home']);
    const { seen, frozen } = await adopt(site, see, { config: configWith('OLD') });
    expect(seen.map((log) => /BAR_\w+/.exec(log)[0])).toEqual(['BAR_CHART', 'BAR_OLD']);
    expect(frozen.parsed).toEqual([]);
    expect((await bypass(site, {}, configWith('OLDER'))).errors).toEqual(STALE);
  });

  test.each([{ issuer: /pages/ }, { dependency: 'commonjs' }])('so is one for %p', async (when) => {
    const page = `log(require('charts').bar(1));`;
    const site = new Site({ ...files, 'pages/home.js': page, 'pages/cart.js': page });
    const configWith = (word) => ({ module: { rules: [stamping(site, when, word)] } });
    await site.build({}, configWith('OLD'));
    expect((await bypass(site, {}, configWith('OLD'))).bundle().text).toContain('BAR_OLD');
    expect((await bypass(site, {}, configWith('NEW'))).errors).toEqual(STALE);
  });
});

test('Babel, TypeScript and Vue, in the site and in packages', async () => {
  const component = (name, color) => `
    <template><p>{{ text }}</p></template>
    <script setup>const text = '${name}';</script>
    <style scoped>p { color: ${color} }</style>`;
  const page = `
    import { createApp, h } from 'vue';
    import Badge from 'widgets/Badge.vue';
    import Card from '../src/Card.vue';
    import { Counter } from 'modern';
    import { Size } from 'typed';
    import { twice } from '../src/twice';
    createApp(() => [h(Badge), h(Card)]).mount(document.body.appendChild(document.createElement('div')));
    log(twice(new Counter().next()), Size.Large);
    document.querySelectorAll('p').forEach((p) => log(p.textContent, getComputedStyle(p).color));`;
  const tsconfig = (target) => JSON.stringify({ compilerOptions: { target, module: 'esnext' } });
  const site = new Site({
    ...npmPackage('widgets', { 'Badge.vue': component('PACKAGE_BADGE', 'red') }),
    ...npmPackage('modern', {
      'index.js': `export class Counter { #n = 1; next() { return this.#n ?? 0; } }`,
    }),
    ...npmPackage('typed', { 'index.ts': `export enum Size { Large = 'TYPED_LARGE' }` }),
    'src/Card.vue': component('OWN_CARD', 'blue'),
    'src/twice.ts': 'export const twice = (n: number): number => n * 2;',
    'pages/home.js': page,
    'pages/cart.js': page,
    'tsconfig.json': tsconfig('es2020'),
  });
  const presets = [[require.resolve('@babel/preset-env'), { targets: 'ie 11' }]];
  const config = {
    ...extracting({
      plugins: () => [new VueLoaderPlugin()],
      rules: [
        { test: /\.vue$/, loader: 'vue-loader' },
        { test: /\.js$/, loader: 'babel-loader', options: { presets, configFile: false } },
        { test: /\.ts$/, loader: 'ts-loader', options: { transpileOnly: true } },
      ],
    }),
    resolve: { extensions: ['.ts', '.js'] },
    // Compiling Vue itself would take most of the time.
    externals: { vue: 'Vue' },
  };
  const see = async (build) => {
    const vue = require.resolve('vue/dist/vue.runtime.global.prod.js');
    fs.copyFileSync(vue, `${build.folder}/vue.js`);
    const { js, css } = build.urls(['home']);
    return (await browser.open(build.folder, { js: ['/vue.js', ...js], css })).logged;
  };
  const { seen, frozen } = await adopt(site, see, { config });
  expect(seen).toEqual([
    '2 TYPED_LARGE',
    'PACKAGE_BADGE rgb(255, 0, 0)',
    'OWN_CARD rgb(0, 0, 255)',
  ]);
  for (const word of ['_classCallCheck', 'TYPED_LARGE', 'PACKAGE_BADGE'])
    expect(frozen.bundle().text).toContain(word);
  expect(frozen.bundle('core-styles').text).toContain('red');
  // vue-loader reaches a stylesheet through a module of one line.
  expect(frozen.parsed.filter((file) => !file.includes('type=style'))).toEqual([]);

  site.write({ 'tsconfig.json': tsconfig('es5') });
  expect((await bypass(site, {}, config)).errors).toEqual([
    expect.stringContaining('loaders for typed/index.ts changed'),
  ]);
});

test("a workspace's linked package is the site's own code, and its libraries are kept", async () => {
  const inUi = { folder: '../../packages/ui' };
  const page = `import ui from 'ui'; import { rare } from 'rare'; log(ui, rare());`;
  const site = new Site(
    {
      ...npmPackage('ui', { 'index.js': `import icon from 'icons'; export default icon();` }, inUi),
      ...npmPackage(
        'icons',
        { 'index.js': `export default () => 'UI_ICON';` },
        { folder: `${inUi.folder}/node_modules/icons` },
      ),
      '../../node_modules/rare/index.js': shop['node_modules/rare/index.js'],
      'pages/home.js': page,
      'pages/cart.js': page,
    },
    { folder: 'apps/shop' },
  );
  fs.symlinkSync(site.path(inUi.folder), site.path('../../node_modules/ui'), 'junction');
  const { frozen } = await adopt(site, logsOf(['home']));
  expect(site.learned()).toEqual(['icons/index.js', 'rare/index.js']);

  // Only the linked package can see the library that falls out of use.
  site.write({ [`${inUi.folder}/index.js`]: `export default String('edited');` });
  for (const build of [await bypass(site), await site.build()]) {
    expect(build.bundle()).toEqual(frozen.bundle());
    expect(await browser.logOf(build, 'home')).toContain('edited RARE_LIBRARY');
  }
});
