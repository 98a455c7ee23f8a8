// Adds the plugin to a config that works without it, as a new user would.
const fs = require('node:fs');
const path = require('node:path');
const { PRELUDE } = require('./browser');
const { IS_FROZEN, frozenBuild } = require('./frozen');
const { shop } = require('./shop');
const { npmPackage } = require('./site');
const { sheet } = require('./styles');

const LOOK = `wait(loaded.then(() => log(...[...document.body.computedStyleMap()].filter(([key]) => /^--(?!padding)/.test(key)).sort())));`;

/** The shop with stylesheets, an image, a lazy import in a library, and a page that fetches a bundle late. */
const styledShop = {
  ...shop,
  ...npmPackage('grid', {
    'index.js': `import './index.css'; export const more = () => import('./more.js');`,
    'more.js': `export default 'GRID_MORE';`,
    'index.css': `${sheet('grid')} body { background: url(./dot.svg) } p::after { content: "→" }`,
    'dot.svg': `<svg xmlns="http://www.w3.org/2000/svg"><!-- ${'x'.repeat(9000)} --></svg>`,
  }),
  'src/base.css': sheet('base'),
  'src/home.css': sheet('home'),
  'src/late.js': `import { bar } from 'charts'; log(bar(5));`,
  'pages/home.js': `import { more } from 'grid'; import '../src/base.css'; import '../src/home.css';
    ${shop['pages/home.js']} wait(more().then((m) => log(m.default)).then(() => { ${LOOK} }));`,
  'pages/cart.js': `import { more } from 'grid'; import '../src/base.css';
    ${shop['pages/cart.js']} log(typeof more);`,
  'pages/help.js': null,
  'pages/plain.js': `log('plain'); wait(import('../src/late.js'));`,
};

/** The bundles of the kinds that are frozen, with their maps, in whatever folder. */
function sitewideFiles(build) {
  const files = build.files.filter((file) => IS_FROZEN.test(path.basename(file)));
  return files.filter((file) => !file.endsWith('.dcz')).map((file) => [file, build.read(file)]);
}

/**
 * Builds without the plugin, in learn mode, and from a store that was made before a page's last edit.
 * `see` must give the same for all three. It is called at once, so they may share an output folder.
 */
async function adopt(site, see, { options = {}, config, edited = 'pages/home.js' } = {}) {
  const control = await site.build(null, config);
  const seen = await see(control);
  expect(JSON.stringify(seen)).not.toMatch(/"(error|rejected) /);

  const learned = await site.build(options, config);
  const bundles = sitewideFiles(learned);
  expect(learned.bundle().text).not.toBe('');
  expect(await see(learned)).toEqual(seen);

  const page = site.read(edited);
  site.write({ [edited]: `log('draft');\n${page}` });
  await frozenBuild(site, options, config);
  site.write({ [edited]: page });
  const frozen = await frozenBuild(site, options, config);
  expect(frozen.log).toMatch(/core-libraries\S* .* frozen$/m);
  expect(sitewideFiles(frozen)).toEqual(bundles);
  expect(await see(frozen)).toEqual(seen);
  return { control, learned, frozen, seen };
}

/** Opens a page of these tags from a web root, and returns what it logged. */
async function logOfHtml(browser, root, html, file = 'page.html') {
  const head = `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><script>${PRELUDE}</script>`;
  fs.mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
  fs.writeFileSync(path.join(root, file), head + html);
  await browser.openFile(root, file);
  return browser.settle();
}

module.exports = { adopt, logOfHtml, styledShop };
