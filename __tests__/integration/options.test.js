const webpack = require('webpack');
const { CoreLibraryPlugin } = require('core-library-webpack-plugin');

// unit/shared/options/check.test.js has the options that are refused.
test('the constructor checks the options', () => {
  expect(() => new CoreLibraryPlugin({ profil: 'all' })).toThrow("unknown property 'profil'");
  expect(() => new CoreLibraryPlugin(null)).toThrow('options should be an object');
});

test('an option that is undefined takes its default', () => {
  expect(() => new CoreLibraryPlugin({ mode: undefined, rules: undefined })).not.toThrow();
});

test('two plugins in one config are refused', () => {
  const plugins = [new CoreLibraryPlugin(), new CoreLibraryPlugin()];
  expect(() => webpack({ plugins })).toThrow('lists CoreLibraryPlugin twice');
});
