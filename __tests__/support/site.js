const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { CoreLibraryPlugin } = require('core-library-webpack-plugin');
const { tags } = require('core-library-webpack-plugin/server');

const MANIFEST = 'core-library.manifest.json';
const LOCKFILE = path.join(__dirname, '../../package-lock.json');

const temporaryFolder = () => fs.mkdtempSync(path.join(process.env.TEST_FOLDER, 'site-'));

/** The files of a made-up package, ready to be spread into a site. */
function npmPackage(name, files, { folder = `node_modules/${name}`, ...fields } = {}) {
  const all = { 'package.json': JSON.stringify({ name, version: '1.0.0', ...fields }), ...files };
  return Object.fromEntries(Object.entries(all).map(([file, text]) => [`${folder}/${file}`, text]));
}

/** A project in a temporary folder. Unless a build says otherwise, each `pages/*.js` is an entry. */
class Site {
  builds = 0;

  constructor(files, { webpack = require('webpack'), folder = '', config = {} } = {}) {
    this.root = path.join(temporaryFolder(), folder);
    this.webpack = webpack;
    this.defaults = config;
    this.write(files);
  }

  path(file) {
    return path.join(this.root, file);
  }

  /** `null` deletes. */
  write(files) {
    for (const [file, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
      if (content === null) fs.rmSync(this.path(file), { recursive: true, force: true });
      else fs.writeFileSync(this.path(file), content);
    }
    return this;
  }

  read(file) {
    return fs.readFileSync(this.path(file), 'utf8');
  }

  has(file) {
    return fs.existsSync(this.path(file));
  }

  /** Runs Node in the project's folder, and returns what it printed. */
  node(...args) {
    return String(execFileSync(process.execPath, args, { cwd: this.root }));
  }

  get state() {
    return JSON.parse(this.read('core-library.json'));
  }

  /** The keys of a bundle's modules in the state. */
  learned(bundle = 'core-libraries', build = 'main') {
    return this.state.builds[build].bundles[bundle]?.modules ?? [];
  }

  pageEntries() {
    const files = this.has('pages') ? fs.readdirSync(this.path('pages')) : [];
    return Object.fromEntries(files.map((file) => [path.parse(file).name, `./pages/${file}`]));
  }

  /**
   * `options` are the plugin's, or `null` for a build without it. Made-up packages are too small
   * for the default profile to bundle, so a test that wants it passes `profile: undefined`.
   */
  config(options = {}, overrides = {}) {
    const { output, optimization, plugins = [], ...rest } = { ...this.defaults, ...overrides };
    return {
      mode: 'production',
      context: this.root,
      entry: this.pageEntries(),
      devtool: false,
      performance: false,
      resolveLoader: {
        modules: [this.path('node_modules'), require.resolve.paths('webpack')].flat(),
      },
      output: {
        path: this.path(`dist/${++this.builds}`),
        filename: '[name].[contenthash:8].js',
        publicPath: '/',
        uniqueName: 'site',
        ...output,
      },
      optimization: { minimize: false, ...optimization },
      plugins: [
        ...(typeof plugins === 'function' ? plugins() : plugins),
        ...(options ? [new CoreLibraryPlugin({ profile: 'shared', ...options })] : []),
      ],
      ...rest,
    };
  }

  /** Builds, and returns the result whatever its errors. */
  async attempt(options, overrides) {
    const compiler = this.webpack(this.config(options, overrides));
    // A filesystem cache would otherwise trace every file of webpack and its loaders, on each build.
    compiler.hooks.done.tap('test', ({ compilation: { buildDependencies } }) => {
      buildDependencies.clear();
      buildDependencies.add(LOCKFILE);
    });
    const stats = await new Promise((resolve, reject) => {
      compiler.run((error, result) =>
        compiler.close(() => (error ? reject(error) : resolve(result))),
      );
    });
    return new Result(stats);
  }

  /** Builds, and expects neither errors nor warnings. */
  async build(options, overrides) {
    const result = await this.attempt(options, overrides);
    expect([...result.errors, ...result.warnings]).toEqual([]);
    return result;
  }

  /** Builds without the plugin and with it. */
  async both(options, overrides) {
    const control = await this.build(null, overrides);
    return { control, build: await this.build(options, overrides) };
  }
}

/** Keeps only plain data: a compilation is large. */
class Result {
  constructor(stats) {
    const { compilation } = stats;
    const json = stats.toJson({ all: false, errors: true, warnings: true, logging: 'log' });
    const entries = json.logging.CoreLibraryPlugin?.entries ?? [];
    this.folder = compilation.outputOptions.path;
    this.errors = json.errors.map(({ message }) => message);
    this.warnings = json.warnings.map(({ message }) => message);
    this.log = entries.flatMap(({ type, message }) => (type === 'log' ? [] : message)).join('\n');
    this.details = entries
      .flatMap(({ type, message }) => (type === 'log' ? message : []))
      .join('\n');
    this.files = Object.keys(compilation.assets).sort();
    this.moduleCount = compilation.modules.size;
    this.entrypoints = Object.fromEntries(
      [...compilation.entrypoints].map(([name, entrypoint]) => [
        name,
        { files: entrypoint.getFiles(), dependOn: entrypoint.options.dependOn ?? [] },
      ]),
    );
  }

  read(file) {
    return fs.readFileSync(path.join(this.folder, file.replace(/\?.*/, '')), 'utf8');
  }

  get manifest() {
    return JSON.parse(this.read(MANIFEST));
  }

  /** Every emitted file's text, by name. */
  get output() {
    return Object.fromEntries(this.files.map((file) => [file, this.read(file)]));
  }

  bundle(name = 'core-libraries') {
    const [file] = this.manifest.bundles[name]?.files ?? [];
    if (!file) throw new Error(`The build has no ${name}. Its log:\n${this.log}`);
    return { file, text: this.read(file) };
  }

  /** The files that webpack lists for an entry, without hashes or extensions. */
  chunksOf(entry) {
    return this.entrypoints[entry].files.map((file) => file.replace(/\..*/, ''));
  }

  /** From the manifest if there is one, else as a template would list webpack's entrypoints. */
  urls(entries, options) {
    if (this.files.includes(MANIFEST)) return tags(this.manifest, entries, options);
    const filesOf = (name) => [
      ...this.entrypoints[name].dependOn.flatMap(filesOf),
      ...this.entrypoints[name].files,
    ];
    const urls = [...new Set(entries.flatMap(filesOf))]
      .filter((file) => !file.includes('hot-update'))
      .map((file) => `/${file}`);
    return {
      js: urls.filter((url) => !url.endsWith('.css')),
      css: urls.filter((url) => url.endsWith('.css')),
    };
  }
}

/** Real folders in a store, and links to them. A package in `ownersByName` only its owner can see. */
function toPnpm(site, ownersByName) {
  const store = (name, inside = name) => `node_modules/.pnpm/${inside}@1.0.0/node_modules/${name}`;
  const names = fs.readdirSync(site.path('node_modules'));
  for (const name of names) {
    fs.mkdirSync(site.path(`${store(name)}/..`), { recursive: true });
    fs.renameSync(site.path(`node_modules/${name}`), site.path(store(name)));
  }
  for (const name of names) {
    const link = ownersByName[name] ? store(name, ownersByName[name]) : `node_modules/${name}`;
    fs.symlinkSync(site.path(store(name)), site.path(link), 'junction');
  }
  return site;
}

/** The releases that the core tests run on. */
const WEBPACKS = ['webpack', 'webpack-5.97', 'webpack-5.75'];

module.exports = { WEBPACKS, Site, Result, npmPackage, temporaryFolder, toPnpm };
