const webpack = require('webpack');
const { useBrowser } = require('../support/browser');
const { shop } = require('../support/shop');
const { Site } = require('../support/site');
const { extracting, sheet, styledSite } = require('../support/styles');
const { useWatch } = require('../support/watch');

const browser = useBrowser();
const watch = useWatch();

test('a production watch keeps the bundle, and neither writes nor watches the state', async () => {
  const site = new Site(shop);
  const learned = await site.build();
  const state = site.read('core-library.json');
  const next = watch(site);
  const { compilation } = await next();
  const watched = [...compilation.fileDependencies, ...compilation.missingDependencies];
  expect(watched).toContain(site.path('pages/home.js'));
  expect(watched).not.toContain(site.path('core-library.json'));

  site.write({ 'pages/cart.js': `log('NO_LIBRARIES');` });
  const kept = await next((build) =>
    build.read(build.entrypoints.cart.files.at(-1)).includes('NO_LIB'),
  );
  expect(kept.bundle()).toEqual(learned.bundle());

  site.write({ 'pages/plain.js': `require('rare');` });
  const grown = await next((build) => build.log.includes('added rare'));
  expect(grown.bundle().text).toContain('RARE_LIBRARY');
  expect(site.read('core-library.json')).toBe(state);
});

test('mending a damaged state starts a build', async () => {
  const site = new Site({ ...shop, 'core-library.json': '{' });
  const next = watch(site);
  expect((await next()).errors).toEqual([expect.stringContaining('cut short')]);
  site.write({ 'core-library.json': null });
  expect((await next((build) => build.errors.length === 0)).log).toContain('core-libraries');
});

test.each(['single', false])(
  'hot updates apply in two entries, with runtimeChunk %p',
  async (runtimeChunk) => {
    const entry = (name) => `import '../src/${name}.js';
    import.meta.webpackHot.accept('../src/${name}.js');
    (window.hot ??= []).push(import.meta.webpackHot);`;
    const sharing = (name) => `import text from './shared.js'; log('${name}', text);`;
    const site = new Site({
      ...shop,
      'pages/left.js': entry('left'),
      'pages/right.js': entry('right'),
      'src/left.js': sharing('left'),
      'src/right.js': sharing('right'),
      'src/shared.js': `export default 'one';`,
    });
    const next = watch(
      site,
      {},
      {
        mode: 'development',
        output: { filename: '[name].js' },
        optimization: { runtimeChunk },
        plugins: [new webpack.HotModuleReplacementPlugin()],
      },
    );
    expect((await browser.visit(await next(), ['left', 'right'])).logged).toEqual([
      'left one',
      'right one',
    ]);

    // Runtimes of one build share the global through which updates arrive, so only the last listens.
    const update = async (files) => {
      site.write(files);
      await next((build) => build.files.some((file) => file.includes('hot-update')));
      return browser.tab().evaluate(async () => {
        window.logged.length = 0;
        await window.hot.at(-1).check(true);
        return window.logged.toSorted();
      });
    };
    const expected = runtimeChunk ? ['left two', 'right two'] : ['right two'];
    expect(await update({ 'src/shared.js': `export default 'two';` })).toEqual(expected);

    // One library is in a bundle already, and the other now qualifies for it.
    const libraries = `import $ from 'dom'; import { rare } from 'rare'; log($(rare()));`;
    expect(await update({ 'src/right.js': libraries })).toEqual([
      'DOM_NODE RARE_LIBRARY',
      'ran dom',
      'ran rare',
    ]);
  },
);

test.each(['safe', 'merge'])('a hot update restyles an open page under css: %s', async (css) => {
  const hot = () => [new webpack.HotModuleReplacementPlugin()];
  const site = styledSite(
    { a: 'grid base dark one', b: 'grid base dark' },
    { 'src/dark.css': sheet('dark'), 'src/hot.js': 'window.hot = import.meta.webpackHot;' },
    { config: extracting({ filename: '[name].css', plugins: hot }) },
  );
  const entry = { a: ['./src/hot.js', './pages/a.js'], b: './pages/b.js' };
  const config = { mode: 'development', entry, output: { filename: '[name].js' } };
  const next = watch(site, { css, themes: { dark: { test: /dark/ } } }, config);
  const first = await next();
  expect(first.urls(['a']).css).toContain('/core-theme-dark.css');
  expect((await browser.visit(first, 'a')).logged).toEqual(['a']);

  for (const [file, name] of [
    ['base', 'edited'],
    ['dark', 'night'],
  ]) {
    site.write({ [`src/${file}.css`]: sheet(name) });
    await next((build) => build.urls(['a']).css.some((url) => build.read(url).includes(name)));
    await browser.tab().evaluate(async () => void (await window.hot.check(true)));
    await browser
      .tab()
      .waitForFunction((key) => getComputedStyle(document.body).getPropertyValue(key), `--${name}`);
  }
});
