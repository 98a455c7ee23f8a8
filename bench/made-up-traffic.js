// Seeded traffic for the example site's pages, with the true totals to compare with.
const { CHROME, GOOGLEBOT, HOST, request } = require('../__tests__/support/logs');
const { seeded } = require('./seeded');

const START = Date.UTC(2026, 2, 1);
const AGENTS = 5000;
const IDS = 200_000;
const RETURNING = 0.4;
const STAYING = 2 / 3;
/** Each page, as often as its share of the views. */
const PAGES = Object.entries({ home: 8, orders: 5, stock: 3, notes: 2, sales: 1, deliveries: 1 })
  .map(([page, share]) => Array(share).fill(page))
  .flat();

const addressOf = (number) =>
  [10, (number >> 16) & 255, (number >> 8) & 255, number & 255].join('.');

const line = (visitor, seconds, url, more) =>
  request(visitor, 0, url, {
    address: addressOf(visitor),
    agent: CHROME.replace('140.0.0', `140.0.${visitor % AGENTS}`),
    time: new Date(START + seconds * 1000),
    ...more,
  });

/** A visit starts each second. A first visit loads files, and a return has them cached. */
function* usual(truth) {
  const random = seeded(1);
  const below = (limit) => Math.floor(random() * limit);
  const lastSeen = [];
  for (let now = 0; ; now++) {
    const earlier = below(lastSeen.length);
    const returns = random() < RETURNING && now - lastSeen[earlier] > 7200;
    const visitor = returns ? earlier : lastSeen.length;
    lastSeen[visitor] = now;
    truth.visits++;
    if (returns) truth.returning++;
    let time = now;
    do {
      const page = PAGES[below(PAGES.length)];
      const url = page === 'home' ? `/?utm_id=${now}` : `/${page}/${below(IDS)}`;
      const more = { referrer: `https://${HOST}${url}` };
      truth.hits[page] = (truth.hits[page] ?? 0) + 1;
      yield line(visitor, (time += below(60)), url);
      if (!returns) yield line(visitor, time, `/static/${page}.0a1b2c3d.js`, more);
      yield line(visitor, time, `/media/${below(IDS)}.jpg`, more);
    } while (random() < STAYING);
    yield line(2 ** 24 - 1, now, `/notes/${now}`, { agent: GOOGLEBOT });
  }
}

/** No two lines share an address, an agent or a folder, so nothing that is remembered is used again. */
function* allDifferent() {
  for (let now = 0; ; now++) {
    const agent = `${CHROME} Build/${now}`;
    yield line(now, now, `/p${now.toString(36)}/index-${now}`, { agent });
  }
}

module.exports = { allDifferent, usual };
