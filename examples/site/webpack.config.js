const path = require('node:path');
const HtmlWebpackPlugin = require('html-webpack-plugin');
const { CoreLibraryPlugin } = require('core-library-webpack-plugin');

const pages = ['home', 'orders', 'sales', 'stock', 'notes', 'deliveries'];

module.exports = {
  mode: 'production',
  context: __dirname,
  entry: Object.fromEntries(pages.map((page) => [page, `./src/pages/${page}.js`])),
  output: {
    path: path.join(__dirname, 'dist'),
    filename: '[name].[contenthash:8].js',
    publicPath: '/',
    clean: true,
  },
  performance: false,
  plugins: [
    new CoreLibraryPlugin(),
    ...pages.map(
      (page) =>
        new HtmlWebpackPlugin({
          template: './src/page.html',
          filename: page === 'home' ? 'index.html' : `${page}.html`,
          title: page[0].toUpperCase() + page.slice(1),
          chunks: [page],
        }),
    ),
  ],
};
