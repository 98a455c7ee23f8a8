const { tags } = require('../../../lib/server/tags');

const manifest = {
  version: 1,
  publicPath: '/static/',
  bundles: {
    'core-libraries': { group: 'libraries', files: ['libraries.js'] },
    'core-site': { group: 'site', files: ['site.js'] },
  },
  entries: {
    layout: { js: ['runtime.js', 'site.js', 'layout.js'], css: ['layout.css'] },
    cart: {
      js: ['runtime.js', 'libraries.js', 'site.js', 'cart.js'],
      css: ['layout.css', 'cart.css'],
    },
    odd: { js: [`a "b" #'c<.js?v=1`], css: [] },
  },
};

test('joins entries without repeats, bundles by weight, entries in the order given', () => {
  expect(tags(manifest, ['layout', 'cart'])).toEqual({
    js: ['runtime', 'libraries', 'site', 'layout', 'cart'].map((name) => `/static/${name}.js`),
    css: ['/static/layout.css', '/static/cart.css'],
  });
});

test('takes one name, and another public path', () => {
  const { css } = tags(manifest, 'layout', { publicPath: 'https://cdn.example/' });
  expect(css).toEqual(['https://cdn.example/layout.css']);
});

test('encodes file names, and keeps a query', () => {
  expect(tags(manifest, 'odd').js).toEqual(['/static/a%20%22b%22%20%23%27c%3C.js?v=1']);
});

test.each([
  [[manifest, ['crat']], /names the entry "crat".*"layout", "cart"/],
  [[manifest, 'constructor'], /names the entry "constructor"/],
  [[manifest], /the name of an entry/],
  [['dist/core-library.manifest.json', 'cart'], /parsed content/],
  [[{ ...manifest, version: 2 }, 'cart'], /has version 2/],
])('names the cause of bad call %#', (args, message) => {
  expect(() => tags(...args)).toThrow(message);
});
