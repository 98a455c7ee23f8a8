const { useBrowser } = require('../support/browser');
const { Site, npmPackage, toPnpm } = require('../support/site');
const { extracting, sheet } = require('../support/styles');

const browser = useBrowser();

const LAYOUT = `import 'grid/index.css'; import '../src/base.css';`;
const site = {
  ...npmPackage('grid', {
    'index.css': `@import 'reset/index.css'; ${sheet('grid', 100)} a { background: url(./dot.png) }`,
    'dot.png': 'DOT',
  }),
  ...npmPackage('reset', { 'index.css': sheet('reset') }),
  ...npmPackage('dates', {
    'index.js': `import './index.css'; export const today = (words) => 'TODAY ' + words();`,
    'index.css': `${sheet('dates')} b { background: url(./arrow.png) }`,
    'arrow.png': 'ARROW',
    'locale/fr.js': `export const days = () => 'JOURS'; export const months = () => 'MOIS';`,
    'locale/de.js': `export const days = () => 'TAGE';`,
  }),
  ...npmPackage('clock', { 'locale/fr.js': `log('HEURES');` }),
  'src/base.css': sheet('base'),
  'pages/home.js': `${LAYOUT} import 'clock/locale/fr.js'; import { days } from 'dates/locale/fr.js'; log(days());`,
  'pages/cart.js': `${LAYOUT} import { today } from 'dates'; import { months } from 'dates/locale/fr.js'; log(today(months));`,
  'pages/help.js': `${LAYOUT} const tag = location.hash || 'de'; wait(import('dates/locale/' + tag + '.js').then(({ days }) => log(days())));`,
};

const EDITS = {
  'a page is edited': { 'pages/home.js': `${site['pages/home.js']} log('edited');` },
  'an own sheet is edited': { 'src/base.css': sheet('edited') },
  'a page is added': { 'pages/about.js': `${LAYOUT} import 'clock/locale/fr.js';` },
  'a page with its own order is added': {
    'pages/about.js': `import '../src/base.css'; import 'grid/index.css';`,
  },
  'a page is removed': { 'pages/cart.js': null },
  '1,000 modules are added': {
    ...Object.fromEntries(
      Array.from({ length: 1000 }, (_, n) => [`src/many/${n}.js`, `exports.n = ${n};`]),
    ),
    'pages/many.js': `log(require.context('../src/many')('./999.js').n);`,
  },
  'an import moves to another file': {
    'src/layout.js': LAYOUT,
    'pages/home.js': site['pages/home.js'].replace(LAYOUT, `import '../src/layout.js';`),
  },
  'an import moves into a lazy chunk': {
    'src/cart.js': site['pages/cart.js'],
    'pages/cart.js': `wait(import('../src/cart.js'));`,
  },
  'an export falls out of use': {
    'pages/cart.js': site['pages/cart.js'].replace('today(months)', 'today(String)'),
  },
  'a package falls out of use': {
    'pages/home.js': site['pages/home.js'].replace(`import 'clock/locale/fr.js';`, ''),
  },
};

const thirdParty = (build) =>
  ['core-styles', 'core-locale-fr', 'core-locale-de'].map((name) => build.bundle(name));

describe.each([
  ['webpack', 'safe', true],
  ['webpack', 'libraries', true],
  ['webpack-5.75', 'safe', false],
])(
  'on %s with css: %s and cache: %s, library styles and languages keep their bytes',
  (name, css, isCached) => {
    const options = { css, profile: 'all' };
    const start = (folder) => {
      const made = new Site(site, { webpack: require(name), folder });
      const cache = isCached && { type: 'filesystem', cacheDirectory: made.path('cache') };
      made.defaults = { ...extracting(), cache, ignoreWarnings: [/CORE_LIBRARY_CSS_CHANGED/] };
      return made;
    };

    // That edit is slow, and slower still with a cache to write.
    const edits = Object.keys(EDITS).filter((edit) => !isCached || !edit.startsWith('1,000'));
    test.each(edits)('when %s', async (edit) => {
      const project = start();
      const before = await project.build(options);
      const builds = await project.write(EDITS[edit]).both(options);
      expect(thirdParty(builds.build)).toEqual(thirdParty(before));
      expect(builds.build.log).toMatch(/^core-styles\.\S+ .* {2}unchanged$/m);
      for (const [, image] of before.bundle('core-styles').text.matchAll(/url\(\/(.*?)\)/g)) {
        expect(builds.build.files).toContain(image);
      }
      await browser.expectSameLogs(builds, Object.keys(project.pageEntries()));
    });

    test('from the first build to the second, and when the pages are reordered', async () => {
      const project = start();
      const first = await project.build(options);
      const state = project.read('core-library.json');
      expect((await project.build(options)).output).toEqual(first.output);
      const entry = Object.fromEntries(Object.entries(project.pageEntries()).reverse());
      expect(thirdParty(await project.build(options, { entry }))).toEqual(thirdParty(first));
      expect(project.read('core-library.json')).toBe(state);
    });

    test("in another folder, under pnpm's layout", async () => {
      const minified = { optimization: { minimize: true } };
      const [here, there] = [start(), toPnpm(start('deeper/with space'), { reset: 'grid' })];
      expect(thirdParty(await there.build(options, minified))).toEqual(
        thirdParty(await here.build(options, minified)),
      );
      expect(there.read('core-library.json')).toBe(here.read('core-library.json'));
    });
  },
);

describe('under safe', () => {
  const both = `import 'grid/index.css'; import 'dates/index.css';`;
  const start = () =>
    new Site(
      {
        ...site,
        'pages/home.js': both,
        'pages/cart.js': both,
        'pages/help.js': `import 'grid/index.css';`,
      },
      { config: extracting() },
    );

  test('the run stays when the page that kept it short is removed', async () => {
    const project = start();
    const before = await project.build();
    expect(before.bundle('core-styles').text).not.toContain('dates');
    const after = await project.write({ 'pages/help.js': null }).build();
    expect(after.bundle('core-styles')).toEqual(before.bundle('core-styles'));
  });

  test('a new library that all pages import joins it', async () => {
    const project = start();
    await project.build();
    const page = `import 'grid/index.css'; import 'icons/index.css';`;
    project.write({
      ...npmPackage('icons', { 'index.css': sheet('icons') }),
      'pages/home.js': page,
      'pages/cart.js': page,
      'pages/help.js': page,
    });
    expect((await project.build()).log).toMatch(/core-styles\..*changed: added icons/);
  });
});
