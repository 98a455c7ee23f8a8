// Sites whose modules have a weight, which is what the adaptive profile goes by.
const { createHash } = require('node:crypto');
const { npmPackage } = require('./site');

const ADAPTIVE = { profile: undefined };

/** Text that gzip cannot make smaller than about `kB`. */
const ballast = (name, kB) =>
  createHash('shake256', { outputLength: Math.round(kB * 1000) })
    .update(name)
    .digest('base64');

const script = (name, kB, imports = []) =>
  [
    ...imports.map((each) => `import '${each}';`),
    `log('<${name}>', (window.kept = '${ballast(name, kB)}').length);`,
  ].join('\n');

const library = (name, kB, imports, fields) =>
  npmPackage(name, { 'index.js': script(name, kB, imports) }, fields);

/** Ten pages, `p0` to `p9`. Each request is imported by the pages whose digits it is given. */
function tenPages(digitsByRequest) {
  const pages = [...ALL].map((digit) => {
    const imports = Object.keys(digitsByRequest).filter((request) =>
      digitsByRequest[request].includes(digit),
    );
    return [`pages/p${digit}.js`, script(`p${digit}`, 0.1, imports)];
  });
  return Object.fromEntries(pages);
}
const ALL = '0123456789';

/** The bundle that has each of these modules, or `pages`. */
function placesOf(build, ...names) {
  const bundles = Object.keys(build.manifest.bundles);
  return names.map(
    (name) => bundles.find((each) => build.bundle(each).text.includes(`<${name}>`)) ?? 'pages',
  );
}

/** Puts page views or a history into the state, as `core-library learn` does. */
function teach(site, { views, visits, files, packages }) {
  const state = site.has('core-library.json') ? site.state : { version: 1, builds: {} };
  if (views) {
    const pages = Object.entries(views).map(([entry, count]) => ({
      build: 'main',
      entries: [entry],
      views: count,
    }));
    state.traffic = {
      sources: { '0123456789abcdef': { lines: 1, visits, views: pages } },
      replaced: [],
    };
  }
  if (files ?? packages)
    state.history = { commits: 200, days: 364, files: files ?? {}, packages: packages ?? {} };
  return site.write({ 'core-library.json': JSON.stringify(state) });
}

module.exports = { ADAPTIVE, ALL, ballast, library, placesOf, script, teach, tenPages };
