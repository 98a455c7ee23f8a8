const MiniCssExtractPlugin = require('mini-css-extract-plugin');
const { Site, npmPackage } = require('./site');

const EXTRACT = [MiniCssExtractPlugin.loader, 'css-loader'];

/** A config that extracts CSS. */
function extracting({ filename = '[name].[contenthash:8].css', rules = [], plugins } = {}) {
  return {
    // Pages that disagree on an order are the point of many tests.
    plugins: () => [
      new MiniCssExtractPlugin({ filename, ignoreOrder: true }),
      ...(plugins?.() ?? []),
    ],
    module: { rules: [{ test: /\.css$/, use: EXTRACT }, ...rules] },
  };
}

/** A sheet that sets `--<name>` for itself, and contests `--winner` with every other. */
const sheet = (name, padding = 0) =>
  `body { --${name}: 1; --winner: ${name}; --padding: "${'x'.repeat(padding)}" }`;

/** Three libraries with a sheet each, and three sheets of the site's own. */
const sheets = {
  ...npmPackage('grid', { 'index.css': sheet('grid', 100) }),
  ...npmPackage('dates', { 'index.css': sheet('dates') }),
  ...npmPackage('maps', { 'index.css': sheet('maps') }),
  ...Object.fromEntries(['base', 'one', 'two'].map((name) => [`src/${name}.css`, sheet(name)])),
};

const requestFor = (name) =>
  ['grid', 'dates', 'maps'].includes(name)
    ? `${name}/index.css`
    : `../src/${name.includes('.') ? name : `${name}.css`}`;

/** `{ a: 'grid one' }` gives a page that imports those sheets, in that order. */
const pagesWith = (importsByPage) =>
  Object.fromEntries(
    Object.entries(importsByPage).map(([page, names]) => {
      const imports = names
        .split(' ')
        .flatMap((name) => (name ? `import '${requestFor(name)}';` : []));
      return [`pages/${page}.js`, [...imports, `log('${page}');`].join('\n')];
    }),
  );

const styledSite = (importsByPage, files = {}, { config, ...settings } = {}) =>
  new Site(
    { ...sheets, ...pagesWith(importsByPage), ...files },
    { config: { ...extracting(), ...config }, ...settings },
  );

const namesIn = (text) => [...text.matchAll(/--winner: ?([\w-]+)/g)].map(([, name]) => name);

/** A page's stylesheets as `file: sheet sheet`, in link order. */
const linksOf = (build, entries, options) =>
  build
    .urls([entries].flat(), options)
    .css.map((url) => `${url.slice(1).replace(/\..*/, '')}: ${namesIn(build.read(url)).join(' ')}`);

/** Every computed property of every element and of each pseudo-element, custom ones included. */
const computedStyles = (tab) =>
  tab.evaluate(() => {
    const isCustom = (key) => key.startsWith('--');
    const standard = [...getComputedStyle(document.body)].filter((key) => !isCustom(key));
    return [...document.querySelectorAll('html, body, body :not(script)')].flatMap((element) => {
      const keys = [...element.computedStyleMap().keys()].filter(isCustom).concat(standard).sort();
      return ['', '::before', '::after'].map((pseudo) => {
        const style = getComputedStyle(element, pseudo);
        // Without content there is no pseudo-element, and its other properties are slow to read.
        const read = pseudo && style.content === 'none' ? ['content'] : keys;
        const values = read.map((key) => `${key}: ${style.getPropertyValue(key)}`);
        return [element.tagName + pseudo, ...values].join('; ');
      });
    });
  });

/** The first properties in which two results of `computedStyles` differ. */
function differences(before, after) {
  if (before.length !== after.length) return ['the number of elements'];
  const all = after.flatMap((style, index) => {
    if (style === before[index]) return [];
    const had = before[index].split('; ');
    const changed = style.split('; ').filter((each) => !had.includes(each));
    return [`${had[0]} ${changed.slice(0, 5).join('; ')}`];
  });
  return all.slice(0, 5);
}

/** Checks that each page looks, and logs, the same in both builds. */
async function expectSameLook(browser, { control, build }, pages, options) {
  for (const entries of pages) {
    const { logged } = await browser.visit(control, entries, options);
    const expected = await computedStyles(browser.tab());
    expect((await browser.visit(build, entries, options)).logged).toEqual(logged);
    const changes = differences(expected, await computedStyles(browser.tab()));
    expect({ entries, changes }).toEqual({ entries, changes: [] });
  }
}

module.exports = {
  EXTRACT,
  computedStyles,
  differences,
  expectSameLook,
  extracting,
  linksOf,
  namesIn,
  pagesWith,
  sheet,
  sheets,
  styledSite,
};
