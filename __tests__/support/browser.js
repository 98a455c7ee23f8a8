const fs = require('node:fs');
const http = require('node:http');
const path = require('node:path');
const { once } = require('node:events');
const { chromium } = require('playwright-core');
const sirv = require('sirv');
const { findBrowser } = require('./find-browser');

const FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--no-first-run',
  '--disable-gpu',
  '--disable-quic',
];

let featuresOff;

/** Pages open faster without RenderDocument. The flag replaces Playwright's, so it repeats that. */
async function launch() {
  const start = (...more) =>
    chromium.launch({ executablePath: findBrowser(), args: [...FLAGS, ...more] });
  if (!featuresOff) {
    const browser = await start();
    const { commandLine } = await (await browser.newBrowserCDPSession()).send('SystemInfo.getInfo');
    await browser.close();
    featuresOff = /--disable-features=\S*/.exec(commandLine)[0];
  }
  return start(`${featuresOff},RenderDocument`);
}

function textOf(folder, request) {
  const file = path.join(folder, request.replace(/\?.*/, ''));
  return fs.existsSync(file) ? fs.readFileSync(file, 'latin1') : null;
}

/** Test modules call `log()` for what they saw, and `wait()` for work that ends later. */
const PRELUDE = `
  window.logged = [];
  window.pending = [];
  window.loaded = new Promise((resolve) => addEventListener('load', resolve));
  window.log = (...values) => void logged.push(values.map(String).join(' '));
  window.wait = (promise) => void pending.push(promise.catch((error) => log('rejected', error.name)));
  addEventListener('error', ({ error, target }) => log('error', error?.name ?? target.src), true);
`;

/** Gives the tests of one file a browser, and a loopback server for the folder being visited. */
function useBrowser() {
  let browser, tab, server, origin, serveFolder, html, requests;
  const visitsByUrls = new Map();

  beforeAll(async () => {
    server = http.createServer((request, response) => {
      response.setHeader('Cache-Control', 'no-store');
      if (request.url === '/') return response.setHeader('Content-Type', 'text/html').end(html);
      requests.push(decodeURIComponent(request.url.slice(1)));
      serveFolder(request, response);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    origin = `http://127.0.0.1:${server.address().port}`;
    browser = await launch();
    tab = await browser.newPage();
  });

  afterAll(async () => {
    await browser?.close();
    server.closeAllConnections();
    server.close();
  });

  /** Opens a page that has these files, and returns what it logged and what it fetched. */
  async function open(folder, { js = [], css = [], module, attribute = '', charset = 'utf-8' }) {
    serveFolder = sirv(folder, { dev: true });
    requests = [];
    html = [
      `<!doctype html><meta charset="${charset}"><link rel="icon" href="data:,">`,
      `<script>${PRELUDE}</script>`,
      ...css.map((url) => `<link rel="stylesheet" href="${url}">`),
      '<body>',
      ...js.map((url) => `<script ${module ? 'type="module"' : attribute} src="${url}"></script>`),
    ].join('\n');
    await tab.goto(origin);
    return { logged: await settle(), requests };
  }

  /** Opens an HTML file of a build, and returns the list of what it fetches. */
  async function openFile(folder, file) {
    serveFolder = sirv(folder, { dev: true });
    requests = [];
    await tab.goto(`${origin}/${file}`);
    return requests;
  }

  const settle = (opened = tab) =>
    opened.evaluate(async () => {
      while (window.pending.length > 0) await window.pending.shift();
      return window.logged;
    });

  /** Opens the page of `entries` in a build. */
  const visit = (build, entries, options) =>
    open(build.folder, { ...build.urls([entries].flat(), options), ...options });

  /** Checks that the page logs the same in both builds, and returns what it logged. */
  async function expectSame({ control, build }, entries, options) {
    const expected = await visit(control, entries, options);
    const actual = await visit(build, entries, options);
    expect(actual.logged).toEqual(expected.logged);
    return actual;
  }

  /** What a page logs. It is not opened again while every file that it fetched is the same. */
  async function logOf(build, entries) {
    const urls = JSON.stringify(build.urls([entries].flat()));
    const earlier = visitsByUrls.get(urls) ?? [];
    const same = earlier.find(({ files }) =>
      files.every(([request, text]) => textOf(build.folder, request) === text),
    );
    if (same) return same.logged;
    const { logged, requests } = await visit(build, entries);
    const files = requests.map((request) => [request, textOf(build.folder, request)]);
    visitsByUrls.set(urls, [...earlier, { files, logged }]);
    return logged;
  }

  /** Checks that each page logs the same in both builds. It may leave the tab as it was. */
  async function expectSameLogs({ control, build }, pages) {
    for (const page of pages) expect(await logOf(build, page)).toEqual(await logOf(control, page));
  }

  return {
    open,
    openFile,
    visit,
    expectSame,
    expectSameLogs,
    logOf,
    settle,
    newProfile: () => browser.newPage(),
    tab: () => tab,
    origin: () => origin,
  };
}

module.exports = { PRELUDE, useBrowser };
