// A made-up site of any size: libraries with a few favourites, shared components, and pages in sections.
const { seeded } = require('./seeded');

const MODULES_A_PAGE = 40;
const MODULES_A_PACKAGE = 25;
const PAGES_A_SECTION = 25;

/** Half the modules are libraries, a quarter are shared components, and the rest belong to one page. */
function largeSite(pages) {
  const random = seeded('large');
  const files = {};
  const word = () => Math.floor(random() * 36 ** 4).toString(36);
  const add = (file, requests, most = 40) => {
    const imports = [...new Set(requests)].map((request) => `import '${request}';\n`);
    const lines = Array.from(
      { length: 1 + most * random() ** 2 },
      () => `use('${word()}', { _${word()}: 1 });\n`,
    );
    files[file] = [...imports, ...lines].join('');
  };
  const favourite = (count) => Math.floor(count * random() ** 3);
  const times = (length, make) => Array.from({ length }, (_, index) => make(index));

  const packages = (pages * MODULES_A_PAGE) / 2 / MODULES_A_PACKAGE;
  for (const name of times(packages, (index) => `library-${index}`)) {
    files[`node_modules/${name}/package.json`] = JSON.stringify({ name, version: '1.0.0' });
    const parts = times(MODULES_A_PACKAGE - 1, (index) => `${index}.js`);
    for (const part of parts) add(`node_modules/${name}/${part}`, []);
    add(
      `node_modules/${name}/index.js`,
      parts.map((part) => `./${part}`),
      8000,
    );
  }

  const quarter = MODULES_A_PAGE / 4;
  for (let index = 0; index < pages * quarter; index++) {
    add(`shared/${index}.js`, random() < 0.2 ? [`library-${favourite(packages)}`] : []);
  }
  for (let page = 0; page < pages; page++) {
    const own = times(quarter - 1, (index) => `${page}/${index}.js`);
    for (const file of own) add(`pages/${file}`, []);
    const section = page - (page % PAGES_A_SECTION);
    const components = [
      ...times(quarter, (index) => page * quarter + index),
      ...times(
        quarter,
        () => section * quarter + favourite(Math.min(pages, PAGES_A_SECTION) * quarter),
      ),
      ...times(quarter, () => favourite(pages * quarter)),
    ];
    add(`pages/${page}.js`, [
      `library-${page % packages}`,
      `library-${(section + PAGES_A_SECTION - 1) % packages}`,
      ...times(4, () => `library-${favourite(packages)}`),
      ...components.map((index) => `../shared/${index}.js`),
      ...own.map((file) => `./${file}`),
    ]);
  }
  return {
    files,
    entry: Object.fromEntries(times(pages, (page) => [`page-${page}`, `./pages/${page}.js`])),
  };
}

/** Writes it into a workspace, and returns its folder. */
function writeLargeSite(workspace, pages) {
  const { files, entry } = largeSite(pages);
  const all = { ...files, 'entry.json': JSON.stringify(entry), 'package.json': '{}' };
  for (const [file, text] of Object.entries(all)) workspace.write(`large-${pages}/${file}`, text);
  return workspace.path(`large-${pages}`);
}

module.exports = { writeLargeSite };
