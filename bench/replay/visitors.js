// Seeded visitors with caches. They know nothing of the planner's model, and every contender gets the same ones.
const { seeded } = require('../seeded');

const VISITORS = 20_000;
const RETURNING = 0.6;
const REQUEST_COST = 10_000;

/** Each page's weight. Skewed traffic follows Zipf's law, in an order that is drawn from the names. */
function weightsOf(pages, traffic) {
  const ranked = pages.toSorted((a, b) => seeded(a)() - seeded(b)());
  return new Map(ranked.map((page, rank) => [page, traffic === 'even' ? 1 : 1 / (rank + 1)]));
}

function drawer(pages, traffic, random) {
  const weights = [...weightsOf(pages, traffic)];
  const total = weights.reduce((sum, [, weight]) => sum + weight, 0);
  return () => {
    let left = random() * total;
    return (weights.find(([, weight]) => (left -= weight) < 0) ?? weights[0])[0];
  };
}

/** `release` has the files of each page. A file is `{ name, hash, bytes, patches, isEntry }`. */
function visit(release, pages, cache, onlyEntriesCount) {
  const load = { bytes: 0, requests: 0 };
  for (const { name, hash, bytes, patches, isEntry } of pages.flatMap(
    (page) => release[page] ?? [],
  )) {
    if (cache.has(name)) continue;
    load.bytes += patches?.find(({ from }) => cache.has(from))?.bytes ?? bytes;
    if (isEntry || !onlyEntriesCount) load.requests++;
    cache.add(name).add(hash);
  }
  return load;
}

/**
 * The mean loads over all releases but the first. A returning visitor came once during the release
 * before, and goes to the `same` pages or draws `other` ones. With `isBound`, deploys cost nothing,
 * and only entries take a request.
 */
function replay(releases, { traffic, pages: length }, isBound = false) {
  const [first, same, other] = Array.from({ length: 3 }, () => ({ bytes: 0, requests: 0 }));
  const add = (sum, { bytes, requests }) => {
    sum.bytes += bytes / VISITORS;
    sum.requests += requests / VISITORS;
  };
  const random = seeded(`${traffic} ${length}`);
  const drawers = releases.map((release) => drawer(Object.keys(release), traffic, random));
  for (let visitor = 0; visitor < VISITORS; visitor++) {
    const now = 1 + (visitor % (releases.length - 1));
    const [before, today] = [now - 1, now].map((at) => Array.from({ length }, drawers[at]));
    const cache = new Set();
    visit(releases[isBound ? now : now - 1], before, cache);
    add(first, visit(releases[now], today, new Set(), isBound));
    add(same, visit(releases[now], before, new Set(cache), isBound));
    add(other, visit(releases[now], today, cache, isBound));
  }
  return { first, same, other };
}

/** The average visit's load. `loyal` is the share of returning visitors who go to the same pages. */
function meanOf({ first, same, other }, loyal = 0.5) {
  const mean = (unit) =>
    (1 - RETURNING) * first[unit] + RETURNING * (loyal * same[unit] + (1 - loyal) * other[unit]);
  return { bytes: mean('bytes'), requests: mean('requests') };
}

function costOf(loads, loyal) {
  const { bytes, requests } = meanOf(loads, loyal);
  return bytes + REQUEST_COST * requests;
}

module.exports = { costOf, meanOf, replay, weightsOf };
