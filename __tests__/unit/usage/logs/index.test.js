const { gzipSync } = require('node:zlib');
const fc = require('fast-check');
const { emptyState } = require('../../../../lib/state/types');
const { learnTraffic } = require('../../../../lib/usage/logs');
const { json } = require('../../../../lib/usage/logs/formats/json');
const { readByShortcut } = require('../../../../lib/usage/logs/formats/json-shortcuts');
const { learn, siteEntriesOf } = require('../../../support/learning');
const { DAY, WITHOUT_REFERRERS, WRITERS, file, request } = require('../../../support/logs');

const ROUTES = { '/': 'home', '/item/:id': 'item', '/cart': ['cart'] };
const HITS = { home: 2, item: 2, cart: 2 };
const log = WRITERS.combined;

describe('formats', () => {
  test.each(Object.entries(WRITERS))('%s', async (_, write) => {
    expect(await learn(write(DAY))).toMatchObject({
      lines: 15,
      skipped: 0,
      hits: HITS,
      entryFiles: 3,
      leftOut: { crawlers: 1, errors: 1, redirects: 1, otherMethods: 1, otherFiles: 1 },
      whyUnplaced: [{ reason: 'noReferrer', views: 1, examples: ['/api/stock'] }],
      visits: { count: 3, pages: 2, returning: 0.33 },
    });
  });

  test.each(Object.entries(WITHOUT_REFERRERS))(
    '%s has no referrers, and needs routes',
    async (_, write) => {
      const text = write(DAY.slice(0, -1));
      expect(await learn(text)).toMatchObject({
        hits: {},
        unplaced: 7,
        entryFilesWithoutReferrer: 3,
      });
      expect(await learn(text, { routes: ROUTES })).toMatchObject({
        hits: HITS,
        unplaced: 1,
        visits: { count: 3 },
      });
    },
  );

  test('a method may be in lower case, and a status that is no number is malformed', async () => {
    const odd = [request(9, 0, '/cart', { method: 'get' }), request(9, 1, '/', { status: 'n/a' })];
    const { hits, skipped } = await learn(WRITERS.Traefik([...DAY, ...odd]));
    expect({ hits, skipped }).toEqual({ hits: { ...HITS, cart: 3 }, skipped: 1 });
  });

  test.each(['Caddy', 'Traefik'])(
    "the quick way to read %s's lines equals the parser's",
    (name) => {
      const text = fc.string({ unit: fc.constantFrom(...'a/"\\,:[}é\n', '"Referer":["') });
      const fields = fc.record({
        url: text.map((rest) => `/${rest}`),
        referrer: text,
        agent: text,
      });
      let quick = 0;
      const property = fc.property(fields, (more) => {
        const line = WRITERS[name]([request(1, 0, '/', more)]).trim();
        if (readByShortcut(line)) quick++;
        expect(json.read(line)).toEqual(json.read(`{ ${line.slice(1)}`));
      });
      fc.assert(property, { seed: 20261224, numRuns: 500 });
      expect(quick).toBeGreaterThan(10);
    },
  );

  test('logs of several kinds may be joined', async () => {
    const { hits, skipped } = await learn(WRITERS.IIS(DAY) + log(DAY) + WRITERS.Caddy(DAY));
    expect({ hits, skipped }).toEqual({ hits: { home: 6, item: 6, cart: 6 }, skipped: 0 });
  });

  test.each(Object.entries(WRITERS))(
    'a line of %s that is cut short is skipped, and named',
    async (_, write) => {
      const text = write([...DAY, request(9, 0, '/cart')]);
      const { hits, whySkipped } = await learn(text.slice(0, -70));
      expect(hits).toEqual(HITS);
      expect(whySkipped).toEqual([
        { reason: 'malformed', log: 'log0', lines: 1, firstLine: text.split('\n').length - 1 },
      ]);
    },
  );
});

const utf16 = (text) => Buffer.from(text, 'utf16le');
const SAVINGS = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'blank lines': (text) => `\n${text.replaceAll('\n', '\n \n')}`,
  'no last line ending': (text) => text.trimEnd(),
  'UTF-16': (text) => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'UTF-16 BE with no mark': (text) => utf16(text).swap16(),
  gzip: gzipSync,
  'gzipped UTF-16 in two members': (text) =>
    Buffer.concat([text.slice(0, 9), text.slice(9)].map((part) => gzipSync(utf16(part)))),
};
const TABLE = 'url,views\n/,1200\n/item/1,30\nhttps://shop.example/item/2?a=b,4\n/cart,7\n';
const TABLE_HITS = { home: 1200, item: 34, cart: 7 };

test.each(Object.entries(SAVINGS))(
  'with %s, a log is the same log, however it arrives',
  async (_, save) => {
    for (const text of [log(DAY), WRITERS.CloudFront(DAY), TABLE]) {
      for (const size of [1, 7, 65_536]) {
        const { traffic } = emptyState();
        const { logs: ignored, ...clean } = await learn(text, { traffic, routes: ROUTES });
        expect(await learn([save(text)], { traffic, size, routes: ROUTES })).toEqual({
          ...clean,
          logs: [{ ...ignored[0], status: 'known' }],
        });
      }
    }
  },
);

describe('tables', () => {
  test.each([
    ['semicolons and German thousands', 'URL;Aufrufe\n/;1.200\n/item/1;34,0\n/cart;7\n'],
    ['tabs and spaces', 'path\tpageviews\n/\t1\u202f200\n/item/1\t34\n/cart\t 7 \n'],
    ['quotes and a separator line', 'sep=,\n"url", "views"\n"/", "1,200"\n/item/1,34.0\n/cart,7\n'],
    ["a warehouse's name for the count", 'url,f0_\n/,1200\n/item/1,34\n/cart,7\n'],
    [
      'labels, and the URLs last',
      'Label,Pageviews,Metadata: url\n/index,1200,https://a.example/\nitem - /1,34,https://a.example/item/1\n/cart,7,https://a.example/cart\n',
    ],
    ['no header', '/|1’200\n/item/1|34\n/cart|7\n'],
    [
      "an analytics tool's title, other columns and total",
      '# Pages\n# 20260301-20260331\nTop pages, March\n\nPage title,Page path and screen class,Active users,Views,Views per user\n,,9,"1,241",1\n"Bread,\nand ""more""",/,5,1200,2.5\nItem,/item/1,3,34,1.1\n,,,,\nCart,/cart,1,7,1\n',
    ],
    [
      'the views first, and a referrer',
      'count(*),referrer,uri\n1.2E+03,/cart,/\n34,/,shop.example/item/1\n7,/,/cart\n',
    ],
  ])('%s', async (_, text) => {
    expect((await learn(text, { routes: ROUTES })).hits).toEqual(TABLE_HITS);
  });

  test('takes its entries from a log that is learned with it', async () => {
    expect((await learn([TABLE, log(DAY)])).hits).toEqual({ home: 1202, item: 36, cart: 9 });
  });
});

test.each([
  ['url,views\n/,1,200\n', 'line 2 has 3 cells, and the table has 2 columns'],
  ['url,views\n/,3\n/cart,1.2K\n', 'line 3 has "1.2K" for its views'],
  ['url,views\n/,12.5\n', 'line 2 has "12.5" for its views'],
  ['url,views\n/,-4\n', 'line 2 has "-4" for its views'],
  ['url,a,b\n/,1,2\n', 'line 2 has 2 numbers, and no header says which is the views'],
  ['url,views\n/,1\n"/cart,2\n/item/1,3\n', 'line 3 opens a quote that is never closed'],
  ['time,url,status\n2026-03-01T09:00Z,/,200\n', 'its only column of numbers is "status"'],
  ['date,url\n20260301,/\n', 'its only column of numbers is "date"'],
  ['url,views\n', 'it has a header and no rows'],
  ['[{"uri":"/"},{"uri":"/cart"}]', 'it is a JSON document'],
  [JSON.stringify([{ uri: '/' }], null, 2), 'it is a JSON document'],
  ['Dear diary\ntoday nothing happened\n', 'in no known format'],
  [Buffer.from('PK\x03\x04 and so on'), 'a zip archive or an Excel workbook'],
  [Buffer.from('28b52ffd0000', 'hex'), 'zstdcat FILE'],
  [gzipSync(log(DAY)).subarray(0, -20), 'its gzip data is damaged or cut short'],
])('input %# is refused with its cause', async (text, cause) => {
  await expect(learn([text])).rejects.toThrow(cause);
});

test('a line over the limit is skipped, and a file that is one endless line is refused at once', async () => {
  const long = `${log([request(1, 0, `/${'x'.repeat(200_000)}`)])}`;
  expect(await learn(log(DAY) + long + log(DAY))).toMatchObject({
    hits: { home: 4 },
    whySkipped: [{ reason: 'tooLong', lines: 1, firstLine: 16 }],
  });

  let chunks = 0;
  async function* open() {
    for (; ; chunks++) yield Buffer.alloc(65_536, 'x');
  }
  const imported = learnTraffic(
    { logs: [{ name: 'endless', open }] },
    siteEntriesOf(),
    emptyState().traffic,
  );
  await expect(imported).rejects.toThrow('line 1 is over the limit of 65536 characters');
  expect(chunks).toBeLessThan(3);
});

test('a log with any damage is read or refused, and every line is accounted for', async () => {
  const anyText = fc.constantFrom(...Object.values(WRITERS).map((write) => write(DAY)));
  const damage = fc.array(
    fc.tuple(
      fc.nat(),
      fc.nat(30),
      fc.constantFrom('', '"', '\n', '%', '{', '[]', 'null', '\t', '\\'),
    ),
    { maxLength: 8 },
  );
  const property = fc.asyncProperty(anyText, damage, async (clean, edits) => {
    const text = edits.reduce(
      (all, [at, length, put]) =>
        all.slice(0, at % all.length) + put + all.slice((at % all.length) + length),
      clean,
    );
    const found = await learn(text).catch((error) =>
      expect(error.code).toBe('CORE_LIBRARY_BAD_LOG'),
    );
    if (!found) return;
    const parts = [
      found.skipped,
      found.views,
      found.unplaced,
      found.entryFiles,
      ...Object.values(found.leftOut),
    ];
    expect(parts.reduce((a, b) => a + b)).toBe(found.lines);
  });
  await fc.assert(property, { seed: 20261223, numRuns: 300 });
});

describe('matching URLs to entries', () => {
  const view = (url, ...entries) => [
    request(1, 0, url),
    ...entries.map((name) => file(1, 0, `${name}.abcd1234.js`, url)),
  ];
  const hitsOf = async (views, site) => (await learn(log(views.flat()), site)).hits;
  const names = ['layout', 'home', 'item', 'cart'];

  test('entries that load together are learned, though one mostly comes from the cache', async () => {
    const items = [1, 2, 3, 4, 5, 6].map((id) =>
      view(`/item/${id}`, 'item', ...(id === 1 ? ['layout'] : [])),
    );
    const { traffic } = emptyState();
    const { together } = await learn(log([...view('/', 'layout', 'home'), ...items.flat()]), {
      names,
      traffic,
    });
    expect(together.map(({ entries, views }) => [entries.join(), views])).toEqual([
      ['item,layout', 6],
      ['home,layout', 1],
    ]);
    expect(
      [...traffic.sources.values()][0].views.map(({ entries }) => entries.toSorted()),
    ).toContainEqual(['item', 'layout']);
  });

  test('pages, everyPage and dependOn name the page', async () => {
    const views = [view('/', 'layout', 'home'), view('/pay', 'cart'), view('/about', 'layout')];
    expect(
      await hitsOf(views, {
        names,
        pages: { start: ['layout', 'home'], checkout: ['layout', 'cart'] },
      }),
    ).toEqual({ start: 1, checkout: 1 });
    expect(await hitsOf(views, { names, everyPage: ['layout'] })).toEqual({ home: 1, cart: 1 });
    expect(
      await hitsOf(views, { names, dependOn: { home: ['layout'], cart: ['layout'] } }),
    ).toEqual({ home: 1, cart: 1 });
  });

  test('a URL with no referral takes after its siblings only if they agree', async () => {
    expect(
      await hitsOf([view('/blog/rye', 'item'), view('/blog/spelt', 'item'), view('/blog/oats')]),
    ).toEqual({ item: 3 });
    expect(
      await hitsOf([view('/my/cart', 'cart'), view('/my/list', 'item'), view('/my/other')]),
    ).toEqual({ cart: 1, item: 1 });
    expect(await hitsOf([view('/rye', 'item'), view('/spelt', 'item'), view('/about')])).toEqual({
      item: 2,
    });
  });

  test('a stray request does not join a page', async () => {
    expect(await hitsOf([view('/cart', 'home', ...Array(60).fill('cart'))])).toEqual({ cart: 1 });
  });

  test('referrers that hold only the origin place nothing, and say so', async () => {
    const files = ['home', 'item', 'cart'].map((name) => file(1, 0, `${name}.abcd1234.js`, '/'));
    const { hits, whyUnplaced } = await learn(log([...files, ...view('/'), ...view('/cart')]));
    expect([hits, whyUnplaced[0].reason]).toEqual([{}, 'originOnly']);
  });

  test.each([
    ['[name].[hash].js', '/cdn/v2/cart.0011223344556677.js', true],
    ['[name].[hash].js', '/static/cart.abcd1234.0123456789ab.js?v=2', true],
    ['[name].[hash].js', '/static/my-cart.abcd1234.js', false],
    ['[name]-[hash].js', '/static/cart-extra-abcd1234.js', false],
    ['js/[hash]/[name].js', '/static/js/abcd1234/cart.js', true],
    ['[name].js', '/static/cart-0123456789abcdef.js', true],
    ['[name].js', '/plugins/cart.js', false],
  ])('under %s, %s is the entry: %s', async (template, url, isEntry) => {
    const requests = [
      request(1, 0, '/cart'),
      request(1, 0, url, { referrer: 'https://shop.example/cart' }),
    ];
    expect(await hitsOf(requests, { template })).toEqual(isEntry ? { cart: 1 } : {});
  });

  test('routes come first, in order, and may have any characters', async () => {
    const routes = { '/docs/api': 'cart', '/docs/*': 'item', '/café (1)': 'home' };
    const urls = ['/docs/api', '/docs/', '/docs/a/b', '/docsx', '/caf%C3%A9%20(1)'];
    expect(
      await hitsOf(
        urls.map((url) => view(url, ...(url === '/docs/api' ? ['home'] : []))),
        { routes },
      ),
    ).toEqual({ cart: 1, item: 2, home: 1 });
    expect(() => siteEntriesOf({ routes: { '/x': 'crat' } })).toThrow(
      'routes["/x"] names the entry "crat"',
    );
  });

  test('a host can be chosen', async () => {
    const text = WRITERS['combined with a virtual host']([
      ...DAY,
      request(5, 0, '/', { host: 'blog.example' }),
    ]);
    expect(await learn(text)).toMatchObject({
      hits: { home: 3 },
      hosts: { 'shop.example': 7, 'blog.example': 1 },
    });
    expect(await learn(text, { hosts: new Set(['shop.example']) })).toMatchObject({
      hits: HITS,
      leftOut: { otherHosts: 1 },
    });
  });

  test('a folder with more URLs than are kept still counts every view', async () => {
    const views = Array.from({ length: 5000 }, (_, id) =>
      view(`/item/x${id}`, ...(id % 100 ? [] : ['item'])),
    );
    expect(await hitsOf([...views, view('/cart', 'cart')])).toEqual({ item: 5000, cart: 1 });
  });
});

describe('the same lines count once', () => {
  const more = [...DAY, request(4, 0, '/cart')];
  const cartViews = ({ sources }) =>
    [...sources.values()].map(
      ({ views }) => views.find(({ entries }) => entries[0] === 'cart').views,
    );

  test('a log that has grown replaces its start, which stays out', async () => {
    const { traffic } = emptyState();
    const statuses = [];
    for (const requests of [DAY, DAY, more, DAY])
      statuses.push((await learn(log(requests), { traffic })).logs[0].status);
    expect(statuses).toEqual(['new', 'known', 'grown', 'older']);
    expect(cartViews(traffic)).toEqual([3]);
  });

  test('and within one command, while another log with the same first line adds', async () => {
    const { traffic } = emptyState();
    const other = [DAY[0], request(8, 0, '/cart')];
    const { hits, visits } = await learn([log(DAY), gzipSync(log(DAY)), log(more), log(other)], {
      traffic,
    });
    expect([hits.cart, visits.count, cartViews(traffic)]).toEqual([4, 5, [3, 1]]);
  });
});
