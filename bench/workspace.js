const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { gzipSync } = require('node:zlib');

const PROJECT = path.join(__dirname, '..');

/** A copy of the example site that a benchmark may edit. */
class Workspace {
  constructor() {
    this.root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'core-library-bench-')));
    fs.symlinkSync(path.join(PROJECT, 'node_modules'), this.path('node_modules'), 'junction');
    this.resetSources();
  }

  path(file) {
    return path.join(this.root, file);
  }

  resetSources() {
    fs.rmSync(this.path('src'), { recursive: true, force: true });
    fs.cpSync(path.join(PROJECT, 'examples/site/src'), this.path('src'), { recursive: true });
  }

  write(file, text) {
    fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
    fs.writeFileSync(this.path(file), text);
  }

  replace(file, old, replacement) {
    const text = fs.readFileSync(this.path(file), 'utf8');
    const edited = text.replace(old, replacement);
    if (edited === text) throw new Error(`${file} no longer has ${old}. Update bench/edits.js.`);
    this.write(file, edited);
  }

  /** Builds in a process of its own, and measures that process. */
  build(settings) {
    const start = performance.now();
    const script = path.join(__dirname, 'build.js');
    const printed = execFileSync(process.execPath, [script, JSON.stringify(settings)], {
      cwd: this.root,
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    return { seconds: (performance.now() - start) / 1000, ...JSON.parse(printed) };
  }

  /** The last build's shared library file. */
  libraryFile(folder = 'dist') {
    const file = fs
      .readdirSync(this.path(folder))
      .find((name) => /^(core-libraries|vendors)\..*\.js$/.test(name));
    const content = fs.readFileSync(this.path(`${folder}/${file}`));
    return { file, bytes: content.length, gzipBytes: gzipSync(content).length };
  }

  /** The names of the last build's shared library files, as one text. */
  libraryFiles() {
    return fs
      .readdirSync(this.path('dist'))
      .filter((name) => /^(core-libraries|vendors)\b.*\.js$/.test(name))
      .join();
  }

  remove() {
    fs.rmSync(this.root, { recursive: true });
  }
}

module.exports = { Workspace };
