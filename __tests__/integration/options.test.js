const webpack = require('webpack');
const { CoreLibraryPlugin } = require('core-library-webpack-plugin');
const { optionsSchema } = require('../../dist/shared/options/schema');

test.each([
  [{ profil: 'all' }, "unknown property 'profil'"],
  [{ mode: 'frozen' }, '"learn" | "manual" | "bypass" | "off"'],
  [{ onStale: 'warn' }, '"error" | "rebuild" | "ignore"'],
  [{ profile: 'smart' }, '"adaptive" | "shared" | "all"'],
  [{ visits: { pages: 0 } }, 'options.visits.pages should be >= 1'],
  [{ visits: { returning: 60 } }, 'options.visits.returning should be >= 0 and <= 1'],
  [{ visits: { requestCost: '10kB' } }, 'options.visits.requestCost should be a number'],
  [{ minPages: 0 }, 'options.minPages should be > 0'],
  [{ minPages: 1.5 }, 'a whole number of pages, or a share below 1'],
  [{ firstParty: true }, 'options.firstParty should be'],
  [{ rules: [{ group: 'a' }] }, 'rules[0] selects no module'],
  [{ rules: [{ package: 'a' }] }, 'rules[0] has no effect'],
  [{ rules: [{ test: 'src/a', group: 'a' }] }, 'is not an absolute path'],
  [{ rules: [{ package: 'a', group: 'Big Libs' }] }, 'options.rules[0].group should'],
  [{ rules: [{ package: 'a', group: 'locale-fr' }] }, 'is reserved'],
  [{ rules: [{ package: 'a', group: 'theme' }] }, 'needs a name'],
  [{ rules: [{ package: 'a', media: 'print' }] }, 'Add a named group'],
  [{ rules: [{ package: 'a', locale: 'French!' }] }, 'is not a language tag'],
  [{ css: true }, '"safe" | "libraries" | "merge" | false'],
  [{ themes: { '../dark': {} } }, 'cannot be part of a file name'],
  [{ themes: { dark: /dark/ } }, 'The theme "dark" needs'],
  [{ themes: { dark: { entry: 'a' } } }, "unknown property 'entry'"],
  [{ locales: { keep: 'fr' } }, 'options.locales.keep should be an array'],
  [{ locales: { keep: ['fr,de'] } }, '"fr,de" in locales.keep is not a language tag'],
  [{ minify: { html: true } }, "unknown property 'html'"],
  [{ patches: 3 }, 'options.patches should be'],
  [{ patches: { keep: 0 } }, 'options.patches.keep should be >= 1'],
  [{ patches: { keep: 1.5 } }, 'options.patches.keep should be an integer'],
  [{ patches: { folder: 'old' } }, "unknown property 'folder'"],
  [{ budget: { pageBytes: '30kB' } }, 'options.budget.pageBytes should be'],
  [{ budget: { requests: 3 } }, "unknown property 'requests'"],
  [{ routes: { 'item/:id': 'item' } }, '"item/:id" in "routes" is not the path of a URL'],
  [{ routes: { '/search?q': 'search' } }, 'with no host and no query'],
  [{ routes: { '/': [] } }, 'should be a non-empty array'],
  [{ collect: { production: 'yes' } }, 'options.collect.production should be a boolean'],
  [{ pages: { checkout: 'cart' } }, 'options.pages.checkout should be an array'],
  [{ manifest: '/tmp/manifest.json' }, 'is an absolute path'],
  ['learn', 'options should be an object'],
  [null, 'options should be an object'],
  [[], 'should be an object'],
])('%j is refused', (options, message) => {
  expect(() => new CoreLibraryPlugin(options)).toThrow(message);
});

test('an option that is undefined takes its default', () => {
  expect(() => new CoreLibraryPlugin({ mode: undefined, rules: undefined })).not.toThrow();
});

test('every option has a description', () => {
  const { properties } = optionsSchema;
  const all = Object.entries({ ...properties, ...properties.rules.items.properties });
  expect(all.filter(([, { description }]) => !description)).toEqual([]);
});

test('two plugins in one config are refused', () => {
  const plugins = [new CoreLibraryPlugin(), new CoreLibraryPlugin()];
  expect(() => webpack({ plugins })).toThrow('lists CoreLibraryPlugin twice');
});
