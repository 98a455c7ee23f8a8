const HtmlWebpackPlugin = require('html-webpack-plugin');
const { tags } = require('core-library-webpack-plugin/server');
const { shop } = require('../support/shop');
const { sha256 } = require('../../dist/shared/sha256');
const { Site } = require('../support/site');

describe('the manifest', () => {
  test("lists the bundles, and each entry's files with those it depends on, in load order", async () => {
    const entry = {
      help: './pages/help.js',
      home: { import: './pages/home.js', dependOn: 'help' },
      cart: './pages/cart.js',
    };
    const build = await new Site(shop).build(
      {},
      {
        entry,
        output: { filename: 'js/[name].js', publicPath: '/static/' },
        optimization: { runtimeChunk: 'single' },
        devtool: 'source-map',
      },
    );
    const files = (...names) => names.map((name) => `js/${name}.js`);
    expect(build.manifest).toEqual({
      version: 1,
      publicPath: '/static/',
      bundles: {
        'core-libraries': { group: 'libraries', files: files('core-libraries') },
        'core-site': { group: 'site', files: files('core-site') },
      },
      entries: {
        help: { js: files('runtime', 'core-libraries', 'help'), css: [] },
        home: { js: files('runtime', 'core-libraries', 'core-site', 'help', 'home'), css: [] },
        cart: { js: files('runtime', 'core-libraries', 'core-site', 'cart'), css: [] },
      },
      versions: Object.fromEntries(
        files('core-libraries', 'core-site').map((file) => [
          file,
          sha256(build.read(file)).slice(0, 8),
        ]),
      ),
    });
  });

  test('lists no bundle that has become empty, so no template asks for it', async () => {
    const site = new Site(shop);
    expect((await site.build()).chunksOf('home')).toContain('core-site');
    const build = await site
      .write({ 'pages/cart.js': `log('cart');`, 'pages/home.js': `log('home');` })
      .build();
    expect(JSON.stringify([build.files, build.manifest])).not.toContain('core-site');
    expect(build.urls(['home']).js).toEqual([`/${build.entrypoints.home.files[0]}`]);
    expect(() => build.urls(['core-site'])).toThrow('core-site');
  });

  test('has the final names, as html-webpack-plugin does', async () => {
    const build = await new Site(shop).build(
      {},
      { optimization: { minimize: true }, plugins: [new HtmlWebpackPlugin({ chunks: ['home'] })] },
    );
    const sources = [...build.read('index.html').matchAll(/src="?([^" >]+)/g)].map(
      ([, url]) => url,
    );
    expect(sources).toHaveLength(3);
    expect(tags(build.manifest, 'home').js).toEqual(sources);
  });

  test('can be renamed or left out, and never overwrites another file', async () => {
    const site = new Site(shop);
    const json = async (manifest) =>
      (await site.build({ manifest })).files.filter((file) => /json$/.test(file));
    expect(await json('meta/files.json')).toEqual(['meta/files.json']);
    expect(await json(false)).toEqual([]);
    const { errors } = await site.attempt(
      { manifest: 'home.js' },
      { output: { filename: '[name].js' } },
    );
    expect(errors).toEqual([
      expect.stringContaining('Something else in this build emits "home.js"'),
    ]);
  });

  test("has no public path where webpack's is automatic", async () => {
    const build = await new Site(shop).build({}, { output: { publicPath: 'auto' } });
    expect(build.manifest.publicPath).toBe('');
  });
});
