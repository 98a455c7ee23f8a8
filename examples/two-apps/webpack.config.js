const path = require('node:path');
const HtmlWebpackPlugin = require('html-webpack-plugin');
const { CoreLibraryPlugin } = require('core-library-webpack-plugin');

const app = (name, pages) => ({
  name,
  mode: 'production',
  context: __dirname,
  entry: Object.fromEntries(pages.map((page) => [page, `./${name}/${page}.js`])),
  // The same in both apps, so that the library file has one content and one URL.
  output: {
    path: path.join(__dirname, 'dist'),
    filename: '[name].[contenthash:8].js',
    publicPath: '/',
    uniqueName: 'bakery',
  },
  plugins: [
    new CoreLibraryPlugin({
      // The default profile would leave libraries this small in the pages.
      profile: 'shared',
      manifest: `${name}.manifest.json`,
      budget: { pageBytes: 30_000, pageRequests: 3 },
    }),
    ...pages.map(
      (page) =>
        new HtmlWebpackPlugin({
          template: './page.html',
          filename: `${name}/${page}.html`,
          chunks: [page],
        }),
    ),
  ],
});

module.exports = [app('shop', ['breads', 'basket']), app('blog', ['posts', 'draft'])];
