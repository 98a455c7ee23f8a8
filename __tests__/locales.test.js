const path = require('node:path');
const { CoreLibraryPlugin } = require('core-library-webpack-plugin');
const { useBrowser } = require('./support/browser');
const { Site, WEBPACKS, npmPackage } = require('./support/site');

const browser = useBrowser();
const TAGS = 'ar bg cs da de el es fi fr fr-ca he hu it ja ko nl pl pt pt-br zh-tw'.split(' ');
const REAL_PACKAGES = {
  resolve: { modules: ['node_modules', path.join(__dirname, '../node_modules')] },
};

const eachLanguage = (tags, write) => Object.fromEntries(tags.map(write));

/** `clock` loads its languages as moment does, and the site has translations for some of them. */
const translations = {
  ...npmPackage('clock', {
    'index.js': `exports.word = 'CLOCK_en';
      exports.use = (tag) => { try { require('./locale/' + tag); } catch (error) { log(error.code); } return exports.word; };`,
    ...eachLanguage(TAGS, (tag) => [
      `locale/${tag}.js`,
      `require('../index.js').word = 'CLOCK_${tag}';`,
    ]),
  }),
  ...npmPackage('picker', {
    'index.js': `export const picker = () => 'PICKER';`,
    ...eachLanguage(TAGS, (tag) => [`l10n/${tag}.js`, `export default () => 'PICKER_${tag}';`]),
  }),
  ...eachLanguage(['de', 'fr', 'pt_BR'], (tag) => [
    `src/locales/${tag}.json`,
    `{ "hello": "SITE_${tag}" }`,
  ]),
};

const languagesOf = ({ manifest }) =>
  Object.values(manifest.bundles).flatMap(({ locale }) => locale ?? []);
const languageFilesIn = (files) =>
  files.flatMap((file) => /core-locale-([^.]+)/.exec(file)?.[1] ?? []);
const usesClock = (...tags) =>
  `import { use } from 'clock'; for (const tag of ${JSON.stringify(tags)}) log(use(tag));`;

describe.each(WEBPACKS)('on %s', (name) => {
  const webpack = require(name);
  const siteWith = (files) => new Site({ ...translations, ...files }, { webpack });

  test('pages that import French, German and nothing speak French, German and English', async () => {
    const page = (tag) =>
      `import clock from 'clock'; ${tag ? `import 'clock/locale/${tag}.js';` : ''} log(clock.word);`;
    const site = siteWith({
      'node_modules/clock/index.js': `exports.word = 'CLOCK_en';`,
      'pages/a.js': page('fr'),
      'pages/b.js': page('de'),
      'pages/c.js': page(),
    });
    const builds = await site.both();
    for (const [entry, tag] of Object.entries({ a: 'fr', b: 'de', c: 'en' })) {
      const { logged, requests } = await browser.expectSame(builds, entry);
      expect(logged).toEqual([`CLOCK_${tag}`]);
      expect(languageFilesIn(requests)).toEqual(tag === 'en' ? [] : [tag]);
    }
  });

  test('switching language lazily is one request, for libraries and site together', async () => {
    const page = `import { picker } from 'picker'; log(picker());
      const load = (a, b) => Promise.all([import('picker/l10n/' + a + '.js'), import('../src/locales/' + b + '.json')]);
      wait(loaded.then(() => load('pt-br', 'pt_BR')).then(([words, site]) => log(words.default(), site.default.hello)));`;
    const builds = await siteWith({ 'pages/a.js': page, 'pages/b.js': page }).both();
    const { build } = builds;
    const { logged, requests } = await browser.expectSame(builds, 'a');
    expect(logged).toEqual(['PICKER', 'PICKER_pt-br SITE_pt_BR']);
    expect(requests.slice(build.manifest.entries.a.js.length)).toEqual([
      build.bundle('core-locale-pt-BR').file,
    ]);
    expect(build.bundle().text).not.toContain('PICKER_');
    expect(build.log).toMatch(/core-locale-\* .* 20 languages {2}new/);

    // A server that knows the language saves the round trip.
    const given = await browser.expectSame(builds, 'a', { locale: 'pt-BR' });
    expect(languageFilesIn(given.requests)).toEqual(['pt-BR']);
  });

  test('keep drops the other languages of a computed require', async () => {
    const site = siteWith({
      'pages/a.js': usesClock('de', 'fr', 'pt-br'),
      'pages/b.js': usesClock(),
    });
    const build = await site.build({ locales: { keep: ['en', 'fr-FR', 'pt_BR'] } });
    expect((await browser.visit(build, 'a')).logged).toEqual([
      'MODULE_NOT_FOUND',
      'CLOCK_en',
      'CLOCK_fr',
      'CLOCK_pt-br',
    ]);
    expect(
      new Set(
        Object.values(build.output)
          .join()
          .match(/CLOCK_[\w-]+/g),
      ),
    ).toEqual(new Set(['CLOCK_en', 'CLOCK_fr', 'CLOCK_pt-br']));
    expect(build.bundle().text).not.toMatch(/CLOCK_(fr|pt)/);
    expect(build.log).not.toContain('locales.keep');
  });

  test.each([
    ['a runtime each', {}],
    ['one runtime', { optimization: { runtimeChunk: 'single' } }],
    ['an eval devtool', { mode: 'development', devtool: 'eval' }],
  ])(
    "select: 'server' gives a page the language that tags() adds, with %s",
    async (_kind, config) => {
      const site = siteWith({
        'pages/a.js': `${usesClock('fr')}
        const words = require.context('picker/l10n', false, /\\.js$/);
        log(words.keys().filter((key) => key.startsWith('./')).map((key) => words(key).default()));`,
        'pages/b.js': usesClock('de'),
        'pages/plain.js': `log('plain');`,
      });
      const build = await site.build({ locales: { select: 'server' } }, config);
      const visit = async (entry, locale) => {
        const { logged, requests } = await browser.visit(build, entry, { locale });
        return [logged, languageFilesIn(requests)];
      };
      expect(await visit('a', 'FR_fr')).toEqual([['CLOCK_fr', 'PICKER_fr'], ['fr']]);
      expect(await visit('a')).toEqual([['MODULE_NOT_FOUND', 'CLOCK_en', ''], []]);
      expect(await visit('b', 'de')).toEqual([['CLOCK_de'], ['de']]);
      expect(await visit('b', 'sw')).toEqual([['MODULE_NOT_FOUND', 'CLOCK_en'], []]);
      expect(await visit('plain', 'de')).toEqual([['plain'], []]);
      expect(build.bundle().text).not.toContain('CLOCK_fr');
    },
  );

  test("under select: 'server', what code imports by name is still there", async () => {
    const site = siteWith({
      'pages/a.js': `import 'clock/locale/fr.js'; ${usesClock()} log(require('clock').word);`,
      'pages/b.js': `${usesClock()} wait(loaded.then(() => import('clock/locale/de.js')).then(() => log(require('clock').word)));`,
      'pages/widget.js': usesClock('ja'),
    });
    const builds = await site.both({ locales: { select: 'server' }, excludeEntries: ['widget'] });
    expect(languageFilesIn((await browser.expectSame(builds, 'a')).requests)).toEqual(['fr']);
    expect(languageFilesIn(builds.build.urls(['b']).js)).toEqual([]);
    expect((await browser.expectSame(builds, 'b')).logged).toEqual(['CLOCK_de']);
    expect((await browser.expectSame(builds, 'widget')).logged).toEqual(['CLOCK_ja']);
  });

  test('builds that keep a language each have one library file', async () => {
    const site = siteWith({ 'pages/a.js': usesClock('fr'), 'pages/b.js': usesClock('de') });
    const [french, german] = [
      await site.build({ locales: { keep: ['fr'] } }, { name: 'fr' }),
      await site.build({ locales: { keep: ['de'] } }, { name: 'de' }),
    ];
    expect(german.bundle()).toEqual(french.bundle());
    expect((await browser.visit(german, 'b')).logged).toEqual(['CLOCK_de']);
  });
});

const siteWith = (files, settings) => new Site({ ...translations, ...files }, settings);

test('by default a computed require keeps every language, and the log names the saving', async () => {
  const builds = await siteWith({
    'pages/a.js': usesClock('ja', 'fr'),
    'pages/b.js': usesClock(),
  }).both();
  expect((await browser.expectSame(builds, 'a')).logged).toEqual(['CLOCK_ja', 'CLOCK_fr']);
  expect(languagesOf(builds.build)).toEqual([]);
  expect(builds.build.log).toMatch(
    /all 20 languages of clock\/locale, about \d+ B gzip.*locales\.keep.*'server'/,
  );
});

test('a file that imports many languages does not turn into as many requests', async () => {
  const all = TAGS.map(
    (tag, index) => `import t${index} from 'picker/l10n/${tag}.js'; log(t${index}());`,
  ).join('\n');
  expect(languagesOf(await siteWith({ 'pages/a.js': all }).build())).toEqual([]);
});

test('a regional language comes with the plain one where a context has only that', async () => {
  const page = `${usesClock('fr-ca')} const tag = location.hash || 'fr'; log(require('../src/locales/' + tag + '.json').hello);`;
  const build = await siteWith({ 'pages/a.js': page }).build({ locales: { select: 'server' } });
  const { logged } = await browser.visit(build, 'a', { locale: 'fr-CA' });
  expect(logged).toEqual(['CLOCK_fr-ca', 'SITE_fr']);
  expect(languageFilesIn(build.urls(['a'], { locale: 'pt-BR' }).js)).toEqual(['pt-BR']);
  expect(languageFilesIn(build.urls(['a'], { locale: '<script>' }).js)).toEqual([]);
});

test.each([
  ['src/locales/fr.json', undefined, 'fr'],
  ['src/i18n/zh_hant_tw/cart.json', undefined, 'zh-Hant-TW'],
  ['src/i18n/locales/es-419.json', undefined, 'es-419'],
  ['src/locale/de-CH-1996.js', undefined, 'de-CH-1996'],
  ['src/i18n/lib/plural.js', undefined, undefined],
  ['src/i18n/index.js', undefined, undefined],
  ['src/words/fr.json', undefined, undefined],
  ['src/words/fr.json', /words/, 'fr'],
  ['src/words/cart.pt_BR.json', /words/, 'pt-BR'],
  ['src/words/cart_de.json', /words/, 'de'],
  ['src/words/it/no.json', /words[\\/](\w+)/, 'it'],
])('%s with test %p is in the language %p', async (file, test, tag) => {
  const text = file.endsWith('.json') ? '{}' : 'module.exports = {};';
  // The folders above a project say nothing of it.
  const site = new Site(
    { [file]: text, 'pages/a.js': `log(require('../${file}'));` },
    { folder: 'i18n/ja' },
  );
  expect(languagesOf(await site.build({ locales: { test } }))).toEqual(tag ? [tag] : []);
});

test('a rule or the loader names a language, or says that there is none', async () => {
  const marked = JSON.stringify(`${CoreLibraryPlugin.loader}?locale=nl_BE!../src/flemish.js`);
  const site = siteWith({
    'src/french.js': 'log(1);',
    'src/flemish.js': 'log(2);',
    'pages/a.js': `import '../src/french.js'; import ${marked}; log(require('../src/locales/de.json'));`,
  });
  const rules = [
    { test: /french/, locale: 'fr' },
    { test: /de\.json/, locale: false },
  ];
  expect(languagesOf(await site.build({ rules }))).toEqual(['fr', 'nl-BE']);
  expect(languagesOf(await site.build({ rules, locales: false }))).toEqual([]);
});

test('the log points out a test or a kept language that finds nothing', async () => {
  const { log } = await siteWith({ 'pages/a.js': usesClock() }).build({
    locales: { test: /words/, keep: ['fr', 'sw'] },
  });
  expect(log).toContain('locales.test matches no script');
  expect(log).toContain('locales.keep lists sw,');
});

test("ES module output ignores select: 'server', and says so", async () => {
  const config = { experiments: { outputModule: true }, output: { module: true } };
  const site = siteWith({ 'pages/a.js': usesClock('fr'), 'pages/b.js': usesClock() });
  const builds = await site.both({ locales: { select: 'server' } }, config);
  expect(builds.build.log).toContain('which ES module output cannot do');
  expect((await browser.expectSame(builds, 'a', { module: true })).logged).toEqual(['CLOCK_fr']);
});

test('a warm cache follows a change of keep or select', async () => {
  const site = siteWith({ 'pages/a.js': usesClock('fr'), 'pages/b.js': usesClock() });
  const cache = { type: 'filesystem', cacheDirectory: site.path('cache') };
  for (const locales of [
    {},
    { keep: ['fr'] },
    { keep: ['de'] },
    { keep: ['de'], select: 'server' },
    {},
  ]) {
    const cached = await site.build({ locales }, { cache });
    expect(cached.output).toEqual((await site.build({ locales })).output);
  }
});

describe('real libraries', () => {
  test('dayjs, date-fns and flatpickr share a file, and a default language stays a library', async () => {
    const page = `import dayjs from 'dayjs'; import 'dayjs/locale/de-at';
      import { format } from 'date-fns/format'; import { deAT } from 'date-fns/locale/de-AT';
      import { Austria } from 'flatpickr/dist/l10n/at.js';
      const day = new Date(2026, 0, 5);
      log(dayjs(day).locale('de-at').format('MMMM'), format(day, 'MMMM', { locale: deAT }), Austria.months.longhand[0]);`;
    const site = new Site({ 'pages/a.js': page, 'pages/b.js': page });
    const builds = await site.both({}, REAL_PACKAGES);
    expect((await browser.expectSame(builds, 'a')).logged).toEqual(['Jänner Jänner Jänner']);
    expect(languagesOf(builds.build)).toEqual(['de', 'de-AT']);
    expect(site.learned('core-locale-de-AT')).toEqual(
      expect.arrayContaining([
        'dayjs/locale/de-at.js',
        'date-fns/locale/de-AT.js',
        'flatpickr/dist/l10n/at.js',
      ]),
    );
    expect(site.learned()).toContain('date-fns/locale/en-US.js');
  });

  test("moment speaks the server's language, and falls back without one", async () => {
    const page = `import moment from 'moment'; moment.locale('pt-BR'); log(moment('2026-03-02').format('MMMM'));`;
    const site = new Site({ 'pages/a.js': page, 'pages/b.js': page });
    const build = await site.build({ locales: { select: 'server' } }, REAL_PACKAGES);
    expect((await browser.visit(build, 'a', { locale: 'pt-BR' })).logged).toEqual(['março']);
    expect((await browser.visit(build, 'a')).logged).toEqual(['March']);
    expect(site.learned().filter((key) => /locale\//.test(key))).toEqual([]);
  });
});
