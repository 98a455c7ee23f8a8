// Random sites of stylesheets. Every pair of sheets contests a property, so any swap shows.
const fc = require('fast-check');
const { npmPackage } = require('./site');
const { extracting } = require('./styles');

const SHEETS = 7;
const LIBRARIES = 4;
const anyIndex = fc.nat(SHEETS - 1);

const anySheet = fc.record({
  isLarge: fc.boolean(),
  layer: fc.constantFrom(undefined, undefined, undefined, 'x', 'y'),
  imports: fc.option(anyIndex, { freq: 2, nil: undefined }),
  importsUrl: fc.constantFrom(false, false, false, false, true),
});

/** Most pages of a real site begin alike. */
const anyPage = fc.record({
  common: fc.nat(4),
  first: fc.constantFrom(false, false, false, true),
  own: fc.array(anyIndex, { maxLength: 3 }),
  lazy: fc.option(anyIndex, { freq: 2, nil: undefined }),
  dependsOnFirst: fc.constantFrom(false, false, false, true),
});

const anyStyledSite = fc.record({
  sheets: fc.array(anySheet, { minLength: SHEETS, maxLength: SHEETS }),
  common: fc.shuffledSubarray([...Array(SHEETS).keys()], { minLength: 4, maxLength: 4 }),
  pages: fc.array(anyPage, { minLength: 3, maxLength: 5 }),
  splitChunks: fc.constantFrom(
    undefined,
    undefined,
    { chunks: 'all', minSize: 0 },
    { chunks: 'all', minSize: 0, maxSize: 5000 },
    {
      cacheGroups: { all: { type: 'css/mini-extract', name: 'all', chunks: 'all', enforce: true } },
    },
  ),
  runtimeChunk: fc.constantFrom(false, 'single'),
  firstIsOnEveryPage: fc.constantFrom(false, false, true),
  excludeLast: fc.constantFrom(false, false, false, true),
  options: fc.record({
    profile: fc.constantFrom('shared', 'all'),
    firstParty: fc.constantFrom('site', 'site', 'libraries', false),
    rules: fc.subarray([
      { test: /s1\.css/, group: 'extra' },
      { test: /s2\.css/, weight: -5 },
    ]),
  }),
});

const pathOf = (index) =>
  index < LIBRARIES ? `node_modules/styles/s${index}.css` : `src/s${index}.css`;

const contests = (name, others) =>
  `body { ${others.map((other) => `--${[name, other].sort().join('-')}: ${name};`).join(' ')} }`;

/** The files, webpack config, plugin options and pages of a generated site. `origin` serves `remote`. */
function realiseStyles(shape, origin) {
  const { sheets, common, pages, firstIsOnEveryPage, excludeLast } = shape;
  const names = sheets.flatMap((_sheet, index) => [`s${index}`, `r${index}`]);
  const files = npmPackage('styles', {});
  const remote = {};
  sheets.forEach(({ isLarge, layer, imports, importsUrl }, index) => {
    const up = index < LIBRARIES ? '../..' : '..';
    remote[`r${index}.css`] = contests(`r${index}`, names);
    files[pathOf(index)] = [
      importsUrl ? `@import url("${origin}/r${index}.css");` : '',
      imports < index ? `@import "${up}/${pathOf(imports)}";` : '',
      contests(`s${index}`, names),
      layer ? `@layer ${layer} { body { --layer: s${index} } }` : '',
      `a { content: "${'x'.repeat(isLarge ? 11_000 : 0)}" }`,
    ].join('\n');
  });

  const entry = {};
  pages.forEach((page, index) => {
    const start = common.slice(0, page.common);
    const imported = page.first ? [...page.own, ...start] : [...start, ...page.own];
    const lazy = `wait(loaded.then(() => import('../${pathOf(page.lazy)}')));`;
    files[`pages/p${index}.js`] = [
      ...imported.map((each) => `import '../${pathOf(each)}';`),
      // One lazy import a page: which of two arrives first is up to the network.
      page.lazy === undefined || index === 0 ? '' : lazy,
      `log('p${index}');`,
    ].join('\n');
    const dependOn = index > 0 && page.dependsOnFirst ? { dependOn: 'p0' } : {};
    entry[`p${index}`] = { import: `./pages/p${index}.js`, ...dependOn };
  });

  const entries = Object.keys(entry);
  const everyPage = firstIsOnEveryPage ? ['p0'] : [];
  const { splitChunks, runtimeChunk } = shape;
  return {
    files,
    remote,
    config: { ...extracting(), entry, optimization: { splitChunks, runtimeChunk } },
    options: { ...shape.options, everyPage, excludeEntries: excludeLast ? [entries.at(-1)] : [] },
    pages: entries.map((name) => [...new Set([...everyPage, name])]),
  };
}

module.exports = { anyPage, anyStyledSite, realiseStyles };
