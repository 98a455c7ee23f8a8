const { peerDependencies } = require('../../package.json');
const { shop } = require('../support/shop');
const { Site, WEBPACKS } = require('../support/site');

const floor = peerDependencies.webpack.replace('^', '');

test('the core tests run on the oldest webpack that the package declares', () => {
  expect(WEBPACKS.map((name) => require(name).version)).toContain(floor);
});

/** A real webpack that says it is another release. */
const posingAs = (version) => (config) => {
  const pose = (compiler) =>
    void (compiler.webpack = Object.create(compiler.webpack, { version: { value: version } }));
  return require('webpack-5.75')({ ...config, plugins: [pose, ...config.plugins] });
};

test.each([
  ['a webpack older than 5.1', () => require('webpack-5.0')],
  ['webpack 5.74.0', () => posingAs('5.74.0')],
  ['webpack 5.9.0', () => posingAs('5.9.0')],
  ['webpack 6.0.0', () => posingAs('6.0.0')],
  ['Rspack 1.', () => require('@rspack/core').rspack],
])('%s gets a plain message, unless the plugin is off', (found, load) => {
  const [site, webpack] = [new Site(shop), load()];
  expect(() => webpack(site.config())).toThrow(
    `needs webpack ${floor.replace(/\.0$/, '')} or a later 5, and this build runs ${found}`,
  );
  expect(() => webpack(site.config({ mode: 'off' }))).not.toThrow();
});
