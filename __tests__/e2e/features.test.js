// Each feature is a sub-plugin: with its folder and its lines in the plugin deleted, the rest works.
const fs = require('node:fs');
const path = require('node:path');
const { useBrowser } = require('../support/browser');
const { shop } = require('../support/shop');
const { Site, npmPackage, temporaryFolder } = require('../support/site');
const { extracting } = require('../support/styles');

const PROJECT = path.join(__dirname, '../..');
const browser = useBrowser();

const head = `import 'grid/index.css'; import fr from 'words/locale/fr.js'; log(fr);`;
const files = {
  ...shop,
  ...npmPackage('grid', { 'index.css': 'body { --grid: 1 }' }),
  ...npmPackage('words', { 'locale/fr.js': `export default { yes: 'oui' }.yes + window.length;` }),
  'pages/home.js': head + shop['pages/home.js'],
  'pages/cart.js': head + shop['pages/cart.js'],
};
const options = {
  profile: 'shared',
  minify: false,
  patches: true,
  collect: { production: true },
  report: 'report.json',
};

/** What shows that a feature has done its work. */
const SIGNS = {
  collect: (build) => build.read(build.manifest.entries.home.js.at(-1)).includes('sendBeacon'),
  freeze: (build, site) => site.has('.core-library/frozen'),
  locales: (build) => 'core-locale-fr' in build.manifest.bundles,
  minify: (build) => build.bundle().text.includes('function bar(n)'),
  patches: (build) => 'hashed' in build.manifest,
  report: (build) => build.files.includes('report.json'),
  styles: (build) => 'core-styles' in build.manifest.bundles,
};

function pluginWithout(feature) {
  const root = temporaryFolder();
  fs.cpSync(path.join(PROJECT, 'dist'), path.join(root, 'dist'), { recursive: true });
  fs.symlinkSync(path.join(PROJECT, 'node_modules'), path.join(root, 'node_modules'), 'junction');
  fs.rmSync(path.join(root, 'dist/features', feature), { recursive: true });
  const file = path.join(root, 'dist/plugin.js');
  const lines = new RegExp(`^.*(features/${feature}"|\\.${feature}Plugin,).*$`, 'gm');
  fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(lines, ''));
  return require(path.join(root, 'dist')).CoreLibraryPlugin;
}

test('each feature has a sign', () => {
  expect(Object.keys(SIGNS)).toEqual(fs.readdirSync(path.join(PROJECT, 'lib/features')).sort());
});

test.each(Object.keys(SIGNS))(
  'without %s, the others work and pages are the same',
  async (gone) => {
    const Plugin = pluginWithout(gone);
    const site = new Site(files, { config: { optimization: { minimize: true } } });
    const buildIn = (mode) =>
      site.build(null, extracting({ plugins: () => [new Plugin({ ...options, mode })] }));
    const control = await site.build(null, extracting());
    await buildIn('learn');
    const build = await buildIn('bypass');

    const working = Object.keys(SIGNS).filter((name) => SIGNS[name](build, site));
    expect(working).toEqual(Object.keys(SIGNS).filter((name) => name !== gone));
    const logOf = async (each) => (await browser.open(each.folder, each.urls(['home']))).logged;
    expect(await logOf(build)).toEqual(await logOf(control));
  },
);
