// A project with a git history, in which each contender builds release after release.
const { execFileSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { gzipSync } = require('node:zlib');
const { CoreLibraryPlugin } = require('core-library-webpack-plugin');
const webpack = require('webpack');
const { weightsOf } = require('./visitors');

const PROJECT = path.join(__dirname, '../..');
const STATE = 'core-library.json';
const LOGGED_VIEWS = 10_000;

class Stage {
  #release = { files: {} };
  #statesByName = new Map();

  constructor() {
    this.top = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'core-library-replay-')));
    fs.symlinkSync(
      path.join(PROJECT, 'node_modules'),
      path.join(this.top, 'node_modules'),
      'junction',
    );
    this.#write('.gitignore', 'node_modules\n');
    this.#write('package.json', '{ "name": "site" }');
    this.#run('git', ['init', '--quiet']);
  }

  path(file) {
    return path.join(this.top, 'site', file);
  }

  deploy(release) {
    const { files, versions } = release;
    for (const file of Object.keys(this.#release.files))
      if (!(file in files)) fs.rmSync(this.path(file));
    for (const [file, text] of Object.entries(files)) {
      if (this.#release.files[file] !== text) this.#write(file, text);
    }
    const locked = Object.entries(versions).map(([name, version]) => [
      `node_modules/${name}`,
      { version },
    ]);
    this.#write('package-lock.json', JSON.stringify({ packages: Object.fromEntries(locked) }));
    this.#release = release;
  }

  commit() {
    const date = `${this.#release.date}T12:00:00Z`;
    const author = ['-c', 'user.name=bench', '-c', 'user.email=bench@example.com'];
    this.#run('git', ['add', '--all']);
    this.#run(
      'git',
      [...author, 'commit', '--quiet', '--allow-empty', '--no-gpg-sign', '-m', date],
      {
        GIT_AUTHOR_DATE: date,
        GIT_COMMITTER_DATE: date,
      },
    );
  }

  /** Gives the contender a state with the history so far and a table of views, by the real command. */
  teach({ name, learns }) {
    const { entry, pages } = this.#release;
    const weights = [...weightsOf(Object.keys(pages), learns)];
    const total = weights.reduce((sum, [, weight]) => sum + weight, 0);
    const rows = weights.map(
      ([page, weight]) => `/${page},${Math.round((LOGGED_VIEWS * weight) / total)}\n`,
    );
    const routes = Object.fromEntries(weights.map(([page]) => [`/${page}`, pages[page]]));
    this.#write('../views.csv', `url,views\n${rows.join('')}`);
    this.#write(
      'webpack.config.js',
      `const { CoreLibraryPlugin } = require(${JSON.stringify(PROJECT)});
       module.exports = { entry: ${JSON.stringify(entry)}, plugins: [new CoreLibraryPlugin(${JSON.stringify({ routes })})] };`,
    );
    fs.rmSync(this.path(STATE), { force: true });
    for (const source of ['../views.csv', '--git']) {
      this.#run(process.execPath, [path.join(PROJECT, 'dist/cli/bin.js'), 'learn', source]);
    }
    this.#statesByName.set(name, fs.readFileSync(this.path(STATE), 'utf8'));
  }

  /** Returns the files of each page, the plugin's log, and whether the state changed. */
  async build({ name, options, splitChunks }) {
    const { entry, pages } = this.#release;
    const state = this.#statesByName.get(name);
    if (state) this.#write(STATE, state);
    else fs.rmSync(this.path(STATE), { force: true });

    const own = path.join(this.top, Buffer.from(name).toString('hex'));
    const compiler = webpack({
      mode: 'production',
      context: this.path(''),
      entry,
      output: {
        path: path.join(own, 'dist'),
        filename: '[name].[contenthash:8].js',
        publicPath: '/',
        clean: true,
      },
      optimization: splitChunks ? { splitChunks: splitChunks(Object.keys(pages).length) } : {},
      cache: { type: 'filesystem', cacheDirectory: path.join(own, 'cache') },
      performance: false,
      plugins: options
        ? [new CoreLibraryPlugin({ ...options, storeDir: path.join(own, 'store') })]
        : [],
    });
    const stats = await new Promise((resolve, reject) =>
      compiler.run((error, result) =>
        compiler.close(() => (error ? reject(error) : resolve(result))),
      ),
    );
    if (stats.hasErrors() || stats.hasWarnings())
      throw new Error(stats.toString('errors-warnings'));

    if (options) this.#statesByName.set(name, fs.readFileSync(this.path(STATE), 'utf8'));
    const { logging } = stats.toJson({ all: false, logging: 'info' });
    return {
      folder: compiler.outputPath,
      filesByPage: filesByPage(stats.compilation, pages, options?.patches),
      log: (logging.CoreLibraryPlugin?.entries ?? []).map(({ message }) => message).join('\n'),
      hasSaved: this.#statesByName.get(name) !== state,
    };
  }

  remove() {
    fs.rmSync(this.top, { recursive: true });
  }

  #write(file, text) {
    fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
    fs.writeFileSync(this.path(file), text);
  }

  #run(program, words, env) {
    execFileSync(program, words, {
      cwd: this.path(''),
      env: { ...process.env, ...env },
      stdio: ['ignore', 'ignore', 'inherit'],
    });
  }
}

function filesByPage({ entrypoints, chunks, outputOptions }, pages, hasPatches) {
  const read = (name) => fs.readFileSync(path.join(outputOptions.path, name));
  const patchesByFile = hasPatches ? JSON.parse(read('core-library.manifest.json')).patches : {};
  const describe = (chunk) => {
    const [name] = chunk.files;
    return {
      name,
      hash: createHash('sha256').update(read(name)).digest('hex'),
      bytes: gzipSync(read(name)).length,
      patches: patchesByFile?.[name]?.map(({ from, file }) => ({ from, bytes: read(file).length })),
      isEntry: entrypoints.has(chunk.name),
    };
  };
  const filesByChunk = new Map([...chunks].map((chunk) => [chunk, describe(chunk)]));
  const filesOf = (entry) => entrypoints.get(entry).chunks.map((chunk) => filesByChunk.get(chunk));
  return Object.fromEntries(
    Object.entries(pages).map(([page, entries]) => [page, entries.flatMap(filesOf)]),
  );
}

/** Learns on the earlier half of the releases. Returns each contender's builds, from the last of those on. */
async function play(releases, contenders) {
  const stage = new Stage();
  const learned = releases.length / 2;
  const buildsByName = new Map(contenders.map(({ name }) => [name, []]));
  try {
    for (const release of releases.slice(0, learned)) {
      stage.deploy(release);
      stage.commit();
    }
    for (const contender of contenders) if (contender.learns) stage.teach(contender);
    for (const release of releases.slice(learned - 1)) {
      stage.deploy(release);
      for (const each of contenders) buildsByName.get(each.name).push(await stage.build(each));
    }
  } finally {
    stage.remove();
  }
  return buildsByName;
}

module.exports = { play, Stage };
