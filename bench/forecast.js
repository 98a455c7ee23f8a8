// What the plugin's log says a visit loads, beside what Chromium transfers.
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const path = require('node:path');
const { gzipSync } = require('node:zlib');
const { chromium } = require('playwright-core');
const { findBrowser } = require('../__tests__/support/find-browser');
const { tags } = require('core-library-webpack-plugin/server');
const { printTable, ratio } = require('./tables');

const FORECAST = /about ([\d.]+) kB in ([\d.]+) requests at first/;

/** Each set of pages that a visit may see, with its chance. */
function visitsOf(pages, length) {
  let chancesByVisit = new Map([['', 1]]);
  for (let step = 0; step < length; step++) {
    const next = new Map();
    for (const [visit, chance] of chancesByVisit) {
      for (const page of pages) {
        const key = pages
          .filter((each) => each === page || visit.split(' ').includes(each))
          .join(' ');
        next.set(key, (next.get(key) ?? 0) + chance / pages.length);
      }
    }
    chancesByVisit = next;
  }
  return [...chancesByVisit].map(([visit, chance]) => ({ pages: visit.split(' '), chance }));
}

async function serve(folder, manifest) {
  const server = http.createServer(({ url }, response) => {
    const file = path.join(folder, path.basename(url));
    if (manifest.entries[url.slice(1)]) {
      const scripts = tags(manifest, [url.slice(1)]).js.map(
        (src) => `<script src="${src}"></script>`,
      );
      response.setHeader('Content-Type', 'text/html').end(`<body>${scripts.join('')}`);
    } else if (url.endsWith('.js')) {
      response.setHeader('Content-Encoding', 'gzip').setHeader('Cache-Control', 'max-age=3600');
      response.end(gzipSync(fs.readFileSync(file)));
    } else response.writeHead(404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

/** A new visitor's scripts, as Resource Timing has them. */
async function transferred(browser, origin, pages) {
  const tab = await browser.newPage();
  const sizes = [];
  for (const page of pages) {
    await tab.goto(`${origin}/${page}`);
    const timings = await tab.evaluate(() =>
      JSON.stringify(performance.getEntriesByType('resource')),
    );
    sizes.push(
      ...JSON.parse(timings)
        .filter(({ name }) => name.endsWith('.js'))
        .map((each) => each.transferSize),
    );
  }
  await tab.close();
  return {
    bytes: sizes.reduce((sum, size) => sum + size, 0),
    requests: sizes.filter(Boolean).length,
  };
}

async function compare(site, browser, pages) {
  const options = { profile: 'adaptive', visits: { pages }, stateFile: `forecast-${pages}.json` };
  const [, kB, requests] = FORECAST.exec(site.build({ peer: 'plugin', options }).log).map(Number);
  const manifest = JSON.parse(
    fs.readFileSync(site.path('dist/core-library.manifest.json'), 'utf8'),
  );
  const server = await serve(site.path('dist'), manifest);
  const mean = { bytes: 0, requests: 0 };
  for (const visit of visitsOf(Object.keys(manifest.entries), pages)) {
    const load = await transferred(
      browser,
      `http://127.0.0.1:${server.address().port}`,
      visit.pages,
    );
    mean.bytes += visit.chance * load.bytes;
    mean.requests += visit.chance * load.requests;
  }
  server.close();
  return [
    pages,
    `${kB.toFixed(1)} kB in ${requests.toFixed(1)}`,
    `${(mean.bytes / 1000).toFixed(1)} kB in ${mean.requests.toFixed(1)}`,
    ratio((kB * 1000) / mean.bytes),
  ];
}

module.exports = async function forecast(site) {
  const browser = await chromium.launch({ executablePath: findBrowser() });
  const rows = [];
  for (const pages of [1, 3, 10]) rows.push(await compare(site, browser, pages));
  await browser.close();
  printTable(
    'A first visit, in bytes and requests',
    ['pages', 'forecast', 'Chromium', 'ratio of the bytes'],
    rows,
  );
};
