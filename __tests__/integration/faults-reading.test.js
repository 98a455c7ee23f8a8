const fs = require('node:fs');
const path = require('node:path');
const { gzipSync } = require('node:zlib');
const fc = require('fast-check');
const { advance } = require('../../dist/features/patches/file-history');
const { readState } = require('../../dist/state/file');
const { formatState, parseState } = require('../../dist/state/format');
const { mergeStates } = require('../../dist/state/merge');
const { emptyState } = require('../../dist/state/types');
const { BrowsingFolder } = require('../../dist/usage/hits/folder');
const { readRegister } = require('../../dist/state/store/frozen-list');
const { ReleasesFolder } = require('../../dist/features/patches/releases');
const { applyTraffic, learnTraffic } = require('../../dist/usage/logs');
const { SiteEntries } = require('../../dist/usage/logs/site-entries');
const { summarise } = require('../../dist/usage/logs/summary');
const { changedBytes, damagedJson, editedJson, sealed, search } = require('../support/damage');
const { STORE, bypass } = require('../support/frozen');
const { DAY, WITHOUT_REFERRERS, WRITERS } = require('../support/logs');
const { fixture, siteWithStore } = require('../support/stored-shop');
const { Site } = require('../support/site');
const { shelfIn } = require('../support/writers');

const INDEX = `${STORE}/index.json`;
const STATES = ['', '-styles', '-usage', '-choices'].map((kind) => fixture(`state-v1${kind}.json`));
const OURS = /^\[CORE_LIBRARY_[A-Z_]+\] /;
/** webpack's own words, for an index that leaves out an export. */
const MISSING_EXPORT = /^export .* was not found in/;

/** Each content is read, or refused with one of our messages. Both must happen. */
async function expectReadOrRefused(contents, runs, read, check = () => {}) {
  const outcomes = new Set();
  const property = fc.asyncProperty(contents, async (content) => {
    let result;
    try {
      result = await read(content);
    } catch (error) {
      if (!OURS.test(error.message)) throw error;
      return void outcomes.add('refused');
    }
    outcomes.add('read');
    check(result, content);
  });
  await fc.assert(property, search(runs));
  expect([...outcomes].sort()).toEqual(['read', 'refused']);
}

function expectSavable(state) {
  const text = formatState(state);
  expect(formatState(parseState(text, 'saved'))).toBe(text);
}

describe('whatever the damage, it is read or refused', () => {
  test('the state, which can then be merged and saved', async () => {
    const site = new Site({});
    const whole = parseState(STATES[2], 'whole');
    await expectReadOrRefused(
      fc.oneof(...STATES.map(damagedJson)),
      800,
      (content) => readState(site.write({ state: content }).path('state')),
      (state) => [state, mergeStates([state, whole])].forEach(expectSavable),
    );
  });

  test('the frozen index, even under a new checksum', async () => {
    const site = siteWithStore();
    const text = site.read(INDEX);
    await expectReadOrRefused(
      fc.oneof(editedJson(text).map(sealed), changedBytes(text)),
      400,
      (content) => shelfIn(site.write({ [INDEX]: content }).root).read(),
    );
  });

  test('the register, which never loses its only name unnoticed', async () => {
    const site = new Site({});
    const text = fixture('store-v1/core-library.frozen');
    const read = (content) => readRegister(site.write({ list: content }).path('list'));
    await expectReadOrRefused(changedBytes(text), 200, read, (names) => expect(names.size).toBe(1));
    for (let length = 0; length < text.trimEnd().length; length++) {
      expect(() => read(text.slice(0, length))).toThrow(/STORE_DAMAGED.*cut short/);
    }
    const conflict = '<<<<<<< HEAD\n-a-production\n=======\nb%20c-none\n>>>>>>> theirs\n';
    expect([...read(conflict)]).toEqual(['-a-production', 'b%20c-none']);
  });

  test('the releases, which then age out', async () => {
    const site = new Site({});
    const other = (n) => new Map([['b', { current: { name: `b${n}`, sha256: '' }, deployed: [] }]]);
    await expectReadOrRefused(
      damagedJson(fixture('releases-v1/index.json')),
      400,
      (content) => new ReleasesFolder(site.write({ 'index.json': content }).root).readHistory(),
      (history) => {
        const later = [1, 2].reduce((each, n) => advance(each, other(n), 1), history);
        expect([...later.keys()]).toEqual(['b']);
      },
    );
  });

  test('the hits, of which no line is lost', async () => {
    const site = new Site({});
    await expectReadOrRefused(
      damagedJson(fixture('hits-v1.json')),
      400,
      (content) =>
        new BrowsingFolder(site.write({ 'browsing/hits.json': content }).root).readHits(),
      (hits, content) => {
        if (typeof content === 'string') expect(hits.size).toBe(JSON.parse(content).pages.length);
      },
    );
  });

  test('a log in any format, whose views can then be saved', async () => {
    const routes = { '/': 'home', '/cart': 'cart' };
    const options = { pages: {}, everyPage: [], excludeEntries: [], themes: {}, routes };
    const entries = ['home', 'item', 'cart'].map((name) => ({
      name,
      dependOn: [],
      files: [`${name}.[hash].js`],
    }));
    const outline = new SiteEntries([{ name: 'main', publicPath: '/static/', entries, options }]);
    const logs = [
      ...Object.values({ ...WRITERS, ...WITHOUT_REFERRERS }).map((write) => write(DAY.slice(0, 6))),
      'url,views\n/,"1,200"\n/cart,3\n',
      'Report\n\nPage\tViews\tUsers\n/\t12\t3\n/cart\t4\t1\n',
    ];
    const withEditedLine = (log) => editedJson(log.split('\n')[0]).map((line) => `${log}${line}\n`);
    const contents = fc.oneof(
      fc.oneof(...logs.map(changedBytes)),
      fc.oneof(...logs.filter((log) => log.startsWith('{')).map(withEditedLine)),
      changedBytes(gzipSync(logs[0])),
    );
    const learn = async (content) => {
      const state = emptyState();
      async function* open() {
        yield Buffer.from(content);
      }
      const lesson = await learnTraffic({ logs: [{ name: 'log', open }] }, outline, state.traffic);
      applyTraffic(lesson, state.traffic);
      summarise(lesson);
      return state;
    };
    await expectReadOrRefused(contents, 400, learn, expectSavable);

    for (const status of ['{"toString":0}', '[200]', 'true']) {
      const { traffic } = await learn(`{"uri":"/"}\n{"uri":"/","status":${status}}`);
      expect([...traffic.sources.values()]).toMatchObject([{ lines: 1 }]);
    }
  });
});

describe('an edit that passes the reader builds, or ends in a message of ours', () => {
  const passing = (contents, read) =>
    contents.filter((content) => {
      try {
        return read(content);
      } catch {
        return false;
      }
    });
  // Shrinking would take hundreds of builds.
  const assert = (property) => fc.assert(property, { ...search(6), endOnFailure: true });
  const foreign = ({ errors, warnings }) =>
    [...errors, ...warnings].filter((each) => !OURS.test(each) && !MISSING_EXPORT.test(each));

  test('in the state', async () => {
    const site = siteWithStore();
    const texts = [site.read('core-library.json'), ...STATES];
    const states = passing(fc.oneof(...texts.map(editedJson)), (text) => parseState(text, ''));
    const settings = fc.record({
      mode: fc.constantFrom('learn', 'manual'),
      profile: fc.constantFrom('adaptive', 'all'),
    });
    await assert(
      fc.asyncProperty(states, settings, async (state, options) => {
        site.write({ 'core-library.json': state, dist: null });
        expect(foreign(await site.attempt({ ...options, report: 'report.json' }))).toEqual([]);
      }),
    );
  });

  test('in the frozen index', async () => {
    const site = siteWithStore();
    const read = (text) => shelfIn(site.write({ [INDEX]: text }).root).read();
    const indexes = passing(editedJson(site.read(INDEX)).map(sealed), read);
    await assert(
      fc.asyncProperty(indexes, fc.constantFrom('ignore', 'error'), async (index, onStale) => {
        site.write({ [INDEX]: index, dist: null });
        const options = { profile: 'all', onStale, report: 'report.json' };
        expect(foreign(await bypass(site, options))).toEqual([]);
      }),
    );
  });
});

test.each([
  ['modules[0].edges[0].to names what the index lacks', '"to":"scales', '"to":"other'],
  ['modules[0].edges[0].block names what the index lacks', '"order":1', '"block":0'],
  ['modules[0].bundle names what the index lacks', '"bundle":"core-lib', '"bundle":"lib'],
  ['bundles[1].sheets[0] names what the index lacks', '"sheets":["grid', '"sheets":["other'],
  ['packages[0].route must be names of packages', '"route":["charts"]', '"route":[]'],
  ['replays[0].emitted[0].info.contenthash must be', /"contenthash":"\w+"/, '"contenthash":9'],
  ['twins is missing', '"twins": [],', ''],
  ['inputs[22][1] must be a request', '"[\\"scales', '"[scales'],
])('a frozen index under a new checksum is refused if %s', (cause, from, to) => {
  const site = siteWithStore();
  site.write({ [INDEX]: sealed(site.read(INDEX).replace(from, to)) });
  expect(() => shelfIn(site.root).read()).toThrow(`in its index, ${cause}`);
});

test('a frozen index that is nested without end is refused', () => {
  const site = siteWithStore();
  site.write({ [INDEX]: `{"version":1,"a":${'['.repeat(20_000)}${']'.repeat(20_000)}}` });
  expect(() => shelfIn(site.root).read()).toThrow('its index was edited');
});

test('a number too large to save is refused in a state', () => {
  const text = STATES[0].replace('"minPages": 2', '"minPages": 1e999');
  expect(() => parseState(text, 'state')).toThrow('minPages must be a number above 0');
});

test('a stored patch that was cut to nothing is not taken for one that saves nothing', () => {
  const { root } = new Site({});
  const store = new ReleasesFolder(root);
  store.write(new Map(), new Map([['a.patch', Buffer.alloc(0)]]), false);
  expect(store.readPatch('a.patch')).toHaveLength(0);
  fs.truncateSync(path.join(root, 'files/a.patch'));
  expect(store.readPatch('a.patch')).toBeUndefined();
});
