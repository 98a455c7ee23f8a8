// What each contender adds to the config of the site in the current folder.
const fs = require('node:fs');
const path = require('node:path');
const webpack = require('webpack');

const namesPackage = (request) => /^[@a-z]/.test(request);
const DLL_MANIFEST = path.resolve('dll/manifest.json');

/** A hand-written group with exactly the modules that the plugin put in its library bundle. */
function vendorsGroup() {
  const { builds } = JSON.parse(fs.readFileSync('learned.json', 'utf8'));
  const keys = new Set(builds.main.bundles['core-libraries'].modules);
  const keyOf = (module) =>
    module
      .identifier()
      .replaceAll('\\', '/')
      .replace(/^.*\/node_modules\//, '');
  return {
    name: 'vendors',
    chunks: 'all',
    enforce: true,
    test: (module) => keys.has(keyOf(module).replace(/\|[0-9a-f]+$/, '')),
  };
}

/** The packages that the site's `import` statements name. */
function importedPackages() {
  const files = fs.readdirSync('src', { recursive: true }).filter((file) => file.endsWith('.js'));
  const requests = files.flatMap((file) =>
    [...fs.readFileSync(`src/${file}`, 'utf8').matchAll(/ from '(.+)'/g)].map((match) => match[1]),
  );
  return [...new Set(requests.filter(namesPackage))].sort();
}

const cache = { type: 'filesystem', cacheDirectory: path.resolve('cache') };
const splitAll = { optimization: { splitChunks: { chunks: 'all' } } };

module.exports = {
  // `shared` makes one library file, which can be compared with one `vendors` file.
  plugin(options) {
    const { CoreLibraryPlugin } = require('core-library-webpack-plugin');
    return { plugins: [new CoreLibraryPlugin({ profile: 'shared', ...options })] };
  },

  vendors: () => ({ optimization: { splitChunks: { cacheGroups: { vendors: vendorsGroup() } } } }),

  splitAll: () => splitAll,

  cached: () => ({ ...splitAll, cache }),

  cachedPlugin: (options) => ({
    ...module.exports.plugin(options),
    cache: { ...cache, name: 'plugin' },
  }),

  external: () => ({
    externals: ({ request }, done) =>
      namesPackage(request) ? done(null, `libraries[${JSON.stringify(request)}]`) : done(),
  }),

  dllMaker: () => ({
    entry: { vendors: importedPackages() },
    output: { path: path.dirname(DLL_MANIFEST), library: 'dll' },
    plugins: [new webpack.DllPlugin({ path: DLL_MANIFEST, name: 'dll' })],
  }),

  dll: () => ({ plugins: [new webpack.DllReferencePlugin({ manifest: DLL_MANIFEST })] }),
};
