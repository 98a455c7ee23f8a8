const fs = require('node:fs');
const path = require('node:path');
const Encore = require('@symfony/webpack-encore');
const { CoreLibraryPlugin } = require('core-library-webpack-plugin');
const { NAME, PROJECT, REQUIRE } = require('./project');
const { Site } = require('./site');

const PRINTS = /^(FriendlyErrors|AssetOutputDisplay)/;

/** A Symfony project. `calls` is the rest of its chain of Encore's methods, as text. */
class EncoreSite extends Site {
  constructor(files, calls) {
    super({ ...files, 'package.json': '{ "browserslist": ["chrome 100"] }' });
    const entries = Object.entries(this.pageEntries()).map(
      ([name, file]) => `.addEntry('${name}', '${file}')`,
    );
    this.chain = `Encore.setOutputPath('public/build/').setPublicPath('/build')${entries.join('')}${calls}`;
  }

  /** What `encore production` would build, without the seconds of a new process and of minifying. */
  config(options, { plugins = () => [] } = {}) {
    Encore.configureRuntimeEnvironment('production', { context: this.root });
    try {
      new Function('Encore', this.chain)(Encore);
      if (options) Encore.addPlugin(new CoreLibraryPlugin({ profile: 'shared', ...options }));
      const config = Encore.getWebpackConfig();
      config.optimization.minimize = false;
      const quiet = config.plugins.filter((each) => !PRINTS.test(each.constructor.name));
      return { ...config, plugins: [...quiet, ...plugins()] };
    } finally {
      Encore.clearRuntimeEnvironment();
    }
  }

  /** Writes the same config as a file, with the guard that Symfony's recipe has. */
  install(options) {
    for (const name of [NAME, 'webpack', '@symfony/webpack-encore']) {
      const link = this.path(`node_modules/${name}`);
      fs.mkdirSync(path.dirname(link), { recursive: true });
      const target = name === NAME ? PROJECT : path.join(PROJECT, 'node_modules', name);
      fs.symlinkSync(target, link, 'junction');
    }
    return this.write({
      'webpack.config.js': `const Encore = require('@symfony/webpack-encore'); ${REQUIRE}
        if (!Encore.isRuntimeEnvironmentConfigured())
          Encore.configureRuntimeEnvironment(process.env.NODE_ENV || 'dev');
        ${this.chain}.addPlugin(new CoreLibraryPlugin(${JSON.stringify({ profile: 'shared', ...options })}));
        module.exports = Encore.getWebpackConfig();
        module.exports.optimization.minimize = false;`,
    });
  }
}

module.exports = { EncoreSite, PRINTS };
