const { createHash } = require('node:crypto');
const path = require('node:path');
const { CoreLibraryPlugin } = require('core-library-webpack-plugin');
const { useBrowser } = require('../support/browser');
const { Site, WEBPACKS, npmPackage } = require('../support/site');

const browser = useBrowser();
const TAGS = 'ar bg cs da de el es fi fr fr-ca he hu it ja ko nl pl pt pt-br zh-tw'.split(' ');
const REAL_PACKAGES = {
  resolve: { modules: ['node_modules', path.join(__dirname, '../../node_modules')] },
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

const DEFAULTS = { profile: undefined };
/** Text that does not compress, and that a test can find by its name. */
const bulk = (name, bytes = 20_000) =>
  `<${name}>${createHash('shake256', { outputLength: bytes / 2 })
    .update(name)
    .digest('hex')}`;
const namespace = (name, bytes) => JSON.stringify({ text: bulk(name, bytes) });
const later = (code) => `window.later = ${code};`;

describe("a language's bundle gives a page nothing that it did not ask for", () => {
  /** The names of the texts that the page fetches at start, and then for `later(...args)`. */
  async function fetched(build, entry, args) {
    const { requests } = await browser.visit(build, entry);
    const take = () => {
      const texts = requests.splice(0).map((file) => build.read(file));
      return [...new Set(texts.join().match(/(?<=<)[\w-]+(?=>[\da-f]{20})/g))].sort();
    };
    const start = take();
    if (args) await browser.tab().evaluate((all) => window.later(...all).then(() => {}), args);
    return [start, take()];
  }

  async function expectSameTexts({ control, build }, entry, args, expected) {
    expect(await fetched(control, entry, args)).toEqual(expected);
    expect(await fetched(build, entry, args)).toEqual(expected);
  }

  const NAMES = Array.from({ length: 19 }, (_, index) => `part${index}`);
  const namespaces = (bytes) =>
    eachLanguage(['common', ...NAMES], (name) => [
      `src/locales/en/${name}.json`,
      namespace(name, bytes),
    ]);
  const LAZY = later('(name) => import(`./locales/en/${name}.json`)');
  const COMMON = `import common from './locales/en/common.json'; log(common.text.length);`;
  const twoPages = {
    'pages/a.js': `import '../src/texts.js';`,
    'pages/b.js': `import '../src/texts.js';`,
  };

  test.each([20_000, 20])('lazy namespaces of %d bytes stay lazy, and apart', async (bytes) => {
    const site = new Site({ ...namespaces(bytes), ...twoPages, 'src/texts.js': COMMON + LAZY });
    const builds = await site.both(DEFAULTS);
    await expectSameTexts(builds, 'a', ['part3'], [['common'], ['part3']]);
    expect(site.learned('core-locale-en')).toEqual(['./src/locales/en/common.json']);
    expect((await site.build(DEFAULTS)).output).toEqual(builds.build.output);

    const allLazy = await site.write({ 'src/texts.js': LAZY }).both(DEFAULTS);
    await expectSameTexts(allLazy, 'a', ['part3'], [[], ['part3']]);
    expect(languagesOf(allLazy.build)).toEqual([]);
  });

  test.each(['learn', 'manual'])('in %s mode, whatever the state has there', async (mode) => {
    const site = new Site({ ...namespaces(), ...twoPages, 'src/texts.js': COMMON + LAZY });
    await site.build({ ...DEFAULTS, locales: { test: /locales/ } });
    expect(site.learned('core-locale-en')).toHaveLength(20);
    const builds = await site.both({ ...DEFAULTS, mode });
    await expectSameTexts(builds, 'a', ['part3'], [['common'], ['part3']]);
    expect(languagesOf(builds.build)).toEqual(['en']);
  });

  test("not another page's files, exports or imports", async () => {
    const site = new Site({
      'src/i18n/fr/home.json': namespace('home', 100),
      'src/i18n/fr/admin.json': namespace('admin'),
      'src/i18n/de.json': JSON.stringify({ a: 'kurz', b: 'lang '.repeat(4000) }),
      'src/i18n/es.js': `import { terms } from '../terms.js'; export const a = () => 1, b = () => terms();`,
      'src/terms.js': `export const terms = () => '${bulk('terms')}';`,
      ...eachLanguage(
        [
          ['a', 'home'],
          ['b', 'admin'],
        ],
        ([page, name]) => [
          `pages/${page}.js`,
          `import fr from '../src/i18n/fr/${name}.json'; import de from '../src/i18n/de.json';
        import { ${page} as es } from '../src/i18n/es.js'; window.used = [fr, de.${page}, es];`,
        ],
      ),
    });
    const builds = await site.both(DEFAULTS);
    await expectSameTexts(builds, 'a', undefined, [['home'], []]);
    expect(languagesOf(builds.build)).toEqual(['fr']);
  });

  test("not a library's translations with the site's, unless the same code loads both", async () => {
    const site = new Site({
      ...npmPackage('dates', {
        'locale/fr.js': `export default '${bulk('dates-fr', 100)}';`,
        'locale/de.js': `export default '${bulk('dates-de', 100)}';`,
      }),
      ...eachLanguage(['fr', 'de', 'es'], (tag) => [`src/locales/${tag}.json`, namespace(tag)]),
      ...npmPackage('picker', { 'l10n/es.js': `export default '${bulk('picker-es')}';` }),
      'src/spanish.js': `export { default as a } from 'picker/l10n/es.js'; export { default as b } from './locales/es.json';`,
      'pages/a.js': `import fr from 'dates/locale/fr.js'; window.used = fr;
        ${later(`(name) => ({ fr: () => import('../src/locales/fr.json'), es: () => import('../src/spanish.js'),
          de: () => import('../src/locales/de.json'), dates: () => import('dates/locale/de.js') })[name]()`)}`,
    });
    const builds = await site.both(DEFAULTS);
    await expectSameTexts(builds, 'a', ['fr'], [['dates-fr'], ['fr']]);
    await expectSameTexts(builds, 'a', ['dates'], [['dates-fr'], ['dates-de']]);
    expect(site.learned('core-locale-es')).toEqual(['./src/locales/es.json', 'picker/l10n/es.js']);
  });

  test("not date-fns's lazy French with dayjs's", async () => {
    const page = `import 'dayjs/locale/fr'; ${later(`() => import('date-fns/locale/fr')`)}`;
    const { control, build } = await new Site({ 'pages/a.js': page, 'pages/b.js': page }).both(
      DEFAULTS,
      REAL_PACKAGES,
    );
    for (const each of [control, build]) {
      const start = each.entrypoints.a.files.map((file) => each.read(file)).join();
      expect([start.includes('janvier'), start.includes('demi-minute')]).toEqual([true, false]);
    }
  });

  test('not a lazy file with those that the config names', async () => {
    const site = new Site({ ...namespaces(), ...twoPages, 'src/texts.js': COMMON + LAZY });
    const builds = await site.both({ ...DEFAULTS, rules: [{ test: /common/, locale: 'en' }] });
    await expectSameTexts(builds, 'a', ['part3'], [['common'], ['part3']]);
  });

  test('not a request for each language of one lazy chunk', async () => {
    const page = later('(tag) => import(/* webpackMode: "lazy-once" */ `picker/l10n/${tag}.js`)');
    expect(languagesOf(await siteWith({ 'pages/a.js': page }).build(DEFAULTS))).toEqual([]);
  });
});

describe('a name that is shaped like a tag', () => {
  const view = (name) => `export default function render(root) { root.append('${name}'); }`;
  const words = (tag) => JSON.stringify({ hello: tag, cart: { empty: tag, pay: tag } });
  const files = (pattern, names, write) =>
    eachLanguage(names.split(' '), (name) => [`src/${pattern.replace('*', name)}`, write(name)]);
  const WORDS = 'new id it no to add map is be my art tr to-do my-account';

  test.each(
    [
      ['views', files('translations/*.js', `${WORDS} edit`, view), {}],
      ['views, and nothing else', files('locales/*.js', 'new id', view), {}],
      ['folders of views', files('i18n/*/index.js', WORDS, view), {}],
      ['data', files('locales/*.json', WORDS, words), {}],
      ['namespaces with their languages', files('locales/*/fr.json', WORDS, words), {}],
      ['flags', files('locales/*.svg', 'de fr', () => '<svg/>'), {}],
      [
        'helpers beside languages',
        {
          ...files('i18n/*.js', 'en fr', (tag) => `export default ${words(tag)};`),
          ...files('i18n/*.js', 'is to map', (name) => `export const ${name} = (hello) => hello;`),
          ...files('i18n/*.js', 'id', () => `export default { length: 8, prefix: 'a' };`),
        },
        files('i18n/*.js', 'de it no be', (tag) => `export default ${words(tag)};`),
      ],
      [
        'a helper with the name of a language beside it',
        { ...files('l10n/*.json', 'en', words), ...files('l10n/*.js', 'id', view) },
        files('l10n/*.json', 'id my haw', words),
      ],
      [
        'views that look like the languages beside them',
        files('translations/*.js', 'en edit new id', view),
        files('translations/*.js', 'de', view),
      ],
      [
        'namespaces and views among folders of languages',
        {
          ...files('locales/en/*.json', 'common new it', words),
          ...files('locales/en/translations/*.json', 'new id', words),
          ...files('locales/*/form.js', 'new my', view),
        },
        files('locales/*/common.json', 'de it no it-CH', words),
      ],
      [
        'files that locales.test selects',
        {
          ...files('texts/fr/*.json', 'cart new id', words),
          ...files('texts/*.js', 'map is format', view),
        },
        {
          ...files('texts/*/cart.json', 'de it', words),
          ...files('texts/it/*.json', 'new', words),
        },
        /texts/,
      ],
    ].map(([kind, stay, go, test]) => ({ kind, stay, go, test })),
  )('is no language: $kind', async ({ stay, go, test }) => {
    const page = `log(require.context('../src', true, /^\\.\\/.*\\.\\w+$/).keys().join(' '));`;
    const config = { module: { rules: [{ test: /\.svg$/, type: 'asset/source' }] } };
    const site = new Site({ ...stay, ...go, 'pages/a.js': page }, { config });
    const { control, build } = await site.both({
      ...DEFAULTS,
      locales: { keep: ['en', 'fr'], test },
    });
    const keysIn = async (each) => (await browser.visit(each, 'a')).logged[0].split(' ');
    const keysOf = (some) =>
      Object.keys(some)
        .map((file) => file.replace('src', '.'))
        .sort();
    expect((await keysIn(control)).sort()).toEqual(keysOf({ ...stay, ...go }));
    expect((await keysIn(build)).sort()).toEqual(keysOf(stay));
    expect(languagesOf(build).filter((tag) => !['en', 'fr'].includes(tag))).toEqual([]);
  });

  test('is named in the log, until a rule says what it is', async () => {
    const site = new Site({
      ...files('locales/*.json', 'it id', words),
      'pages/a.js': `const all = require.context('../src/locales'); log(all.keys().filter((key) => key.startsWith('./')));`,
    });
    const options = { ...DEFAULTS, locales: { keep: ['en'] } };
    expect((await site.build(options)).log).toContain(
      'locales.keep has kept ./src/locales/id.json, ./src/locales/it.json: only the name',
    );
    const rules = [
      { test: /it\.json$/, locale: 'it' },
      { test: /id\.json$/, locale: false },
    ];
    const build = await site.build({ ...options, rules });
    expect(build.log).not.toContain('has kept');
    expect((await browser.visit(build, 'a')).logged).toEqual(['./id,./id.json']);
  });

  test.each([{}, { select: 'server' }])(
    'is in no bundle of a language, with %j',
    async (locales) => {
      const page = `import render from '../src/translations/id.js'; log(render.length);
      log(require.context('../src/translations', false, /^\\.\\/.*js$/).keys());`;
      const site = new Site({ ...files('translations/*.js', 'new id', view), 'pages/a.js': page });
      const builds = await site.both({ ...DEFAULTS, locales });
      await browser.expectSame(builds, 'a');
      expect(languagesOf(builds.build)).toEqual([]);
    },
  );

  test("keep leaves a context over one language's own folder", async () => {
    const site = new Site({
      ...files('locales/*/cart.json', 'de en', words),
      'pages/a.js': "log(require(`../src/locales/de/${location.hash || 'cart'}.json`).hello);",
    });
    const builds = await site.both({ ...DEFAULTS, locales: { keep: ['en'] } });
    expect((await browser.expectSame(builds, 'a')).logged).toEqual(['de']);
  });
});
