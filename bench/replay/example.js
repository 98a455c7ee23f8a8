// Made-up weekly releases of the example site, from a seed.
const fs = require('node:fs');
const path = require('node:path');
const { pick, seeded } = require('../seeded');

const PROJECT = path.join(__dirname, '../..');
const RELEASES = 20;
const EDITS = 2;
const UPGRADING = 0.25;
/** The packages that may be upgraded, each with a file that the site loads. */
const MAIN_FILES = {
  axios: 'lib/axios.js',
  'chart.js': 'dist/chart.js',
  dompurify: 'dist/purify.es.mjs',
  jquery: 'dist-module/jquery.module.js',
  marked: 'lib/marked.esm.js',
  moment: 'moment.js',
  papaparse: 'papaparse.min.js',
};

function filesIn(folder, prefix) {
  const files = fs.readdirSync(folder, { recursive: true }).sort();
  return files
    .filter(
      (file) => /\.([cm]?js|json)$/.test(file) && fs.statSync(path.join(folder, file)).isFile(),
    )
    .map((file) => [
      `${prefix}/${file.replaceAll('\\', '/')}`,
      fs.readFileSync(path.join(folder, file), 'utf8'),
    ]);
}

function exampleReleases() {
  const random = seeded('releases');
  const sources = filesIn(path.join(PROJECT, 'examples/site/src'), 'src');
  const names = Object.keys(MAIN_FILES);
  const files = Object.fromEntries([
    ...sources,
    ...names.flatMap((name) =>
      filesIn(path.join(PROJECT, 'node_modules', name), `node_modules/${name}`),
    ),
  ]);
  const manifestOf = (name) => JSON.parse(files[`node_modules/${name}/package.json`]);
  const pages = sources.flatMap(([file]) => /^src\/pages\/(.+)\.js$/.exec(file)?.[1] ?? []);

  return Array.from({ length: RELEASES }, (_, week) => {
    const addition = `\n;globalThis.release${week} = ${random()};\n`;
    for (let edit = 0; edit < EDITS; edit++) files[pick(sources, random)[0]] += addition;
    if (random() < UPGRADING) {
      const name = pick(names, random);
      const manifest = manifestOf(name);
      manifest.version = manifest.version.replace(/\d+$/, (patch) => Number(patch) + 1);
      files[`node_modules/${name}/package.json`] = JSON.stringify(manifest);
      files[`node_modules/${name}/${MAIN_FILES[name]}`] += addition;
    }
    return {
      date: new Date(Date.UTC(2026, 0, 5 + 7 * week)).toISOString().slice(0, 10),
      entry: Object.fromEntries(pages.map((page) => [page, `./src/pages/${page}.js`])),
      pages: Object.fromEntries(pages.map((page) => [page, [page]])),
      files: { ...files },
      versions: Object.fromEntries(names.map((name) => [name, manifestOf(name).version])),
    };
  });
}

module.exports = { exampleReleases };
