const path = require('node:path');
const CssMinimizerPlugin = require('css-minimizer-webpack-plugin');
const MiniCssExtractPlugin = require('mini-css-extract-plugin');
const { CoreLibraryPlugin } = require('core-library-webpack-plugin');

const pages = ['home', 'menu', 'booking', 'events'];
const extract = [MiniCssExtractPlugin.loader, 'css-loader'];
// theme.scss is built once for each query.
const additionalData = (source, { resourceQuery }) =>
  `$theme: '${resourceQuery.slice(1)}';${source}`;

/** `--env fewest` asks for two sitewide scripts and two sitewide stylesheets a page. */
module.exports = (env = {}) => ({
  mode: 'production',
  context: __dirname,
  entry: Object.fromEntries(pages.map((page) => [page, `./src/pages/${page}.js`])),
  output: {
    path: path.join(__dirname, 'dist'),
    filename: '[name].[contenthash:8].js',
    publicPath: '/static/',
    clean: true,
  },
  module: {
    rules: [
      { test: /\.css$/, use: extract },
      {
        test: /\.scss$/,
        use: [...extract, { loader: 'sass-loader', options: { additionalData } }],
      },
    ],
  },
  optimization: { minimizer: ['...', new CssMinimizerPlugin()] },
  performance: false,
  plugins: [
    new MiniCssExtractPlugin({ filename: '[name].[contenthash:8].css' }),
    new CoreLibraryPlugin({
      themes: { light: { test: /\?light$/ }, dark: { test: /\?dark$/ } },
      locales: { keep: ['en', 'fr', 'de'], select: 'server' },
      ...(env.fewest && {
        profile: 'all',
        css: 'libraries',
        firstParty: 'libraries',
        stateFile: 'core-library.fewest.json',
      }),
    }),
  ],
});
