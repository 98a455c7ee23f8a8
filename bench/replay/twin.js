// A twin of a real site: its modules, sizes, entries and changes, with filler for code.
const fs = require('node:fs');
const { gunzipSync, gzipSync } = require('node:zlib');
const { pick, seeded } = require('../seeded');

const LETTERS = [...'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789'];
const WORD = 8;
const CALL = 'use("")'.length;
/** The data says that a module changed, and not how. */
const REWRITTEN = 0.1;

/** Words, of which the share `novelty` are new and the rest repeat a recent one. */
function filler(length, novelty, seed) {
  const random = seeded(seed);
  const words = [];
  while (words.length * WORD < length) {
    const isNew = random() < novelty || words.length === 0;
    const back = 1 + Math.floor(random() ** 4 * Math.min(words.length, 200));
    words.push(
      isNew ? Array.from({ length: WORD }, () => pick(LETTERS, random)).join('') : words.at(-back),
    );
  }
  return words.join('').slice(0, length);
}

function firstVersion(file, { minified, gzip }) {
  const length = Math.max(0, minified - CALL);
  let [low, high] = [0, 1];
  for (let step = 0; step < 10; step++) {
    const middle = (low + high) / 2;
    if (gzipSync(filler(length, middle, file)).length + CALL > gzip) high = middle;
    else low = middle;
  }
  return { novelty: low, text: filler(length, low, file) };
}

function nextVersion({ novelty, text }, file, { minified, version }) {
  const length = Math.max(0, minified - CALL);
  const kept = Math.floor(Math.min(length, text.length) * (1 - REWRITTEN));
  const at = Math.floor(seeded(file + version)() * kept);
  const fresh = filler(length - kept, novelty, version + file);
  return { novelty, text: text.slice(0, at) + fresh + text.slice(text.length - kept + at) };
}

/** A package inside another becomes a package of its own, and every module a plain script. */
const fileOf = (path) => `${path.replace(/(?<=.)\/node_modules\//g, '~')}.js`;
const packageOf = (file) => /^node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file)?.[1];

/** `data` is a gzipped list of `{ release, pages, modules }`, as docs/reference/benchmarks.md describes. */
function twinReleases(data) {
  const known = new Map();
  return JSON.parse(gunzipSync(fs.readFileSync(data))).map(({ release, pages, modules }) => {
    const entry = {};
    for (const chain of Object.values(pages)) {
      chain.forEach(
        (name, at) => (entry[name] = { import: `./entries/${name}.js`, dependOn: chain[at - 1] }),
      );
    }
    const files = Object.fromEntries(Object.keys(entry).map((name) => [`entries/${name}.js`, '']));
    const versions = {};
    for (const [path, module] of Object.entries(modules)) {
      const [file, old] = [fileOf(path), known.get(path)];
      if (old?.version !== module.version) {
        const content = old ? nextVersion(old, file, module) : firstVersion(file, module);
        known.set(path, { ...content, version: module.version });
      }
      files[file] = `use("${known.get(path).text}");\n`;
      const name = packageOf(file);
      if (name) versions[name] = module.version;
      const request = name ? file.slice('node_modules/'.length) : `../${file}`;
      for (const each of module.entries.filter((one) => entry[one])) {
        files[`entries/${each}.js`] += `import '${request}';\n`;
      }
    }
    for (const [name, version] of Object.entries(versions)) {
      files[`node_modules/${name}/package.json`] = JSON.stringify({ name, version });
    }
    const date = /(\d{4})(\d\d)(\d\d)/.exec(release).slice(1).join('-');
    return { date, entry, pages, files, versions };
  });
}

module.exports = { twinReleases };
