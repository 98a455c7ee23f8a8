// How long the report's page takes to answer, from an event to the frame after it.
/* global document, location, requestAnimationFrame, addEventListener */
const { pathToFileURL } = require('node:url');
const { chromium } = require('playwright-core');
const { findBrowser } = require('../../__tests__/support/find-browser');

/** This runs in the page. */
async function act() {
  const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const times = {};
  const time = async (name, action) => {
    const start = performance.now();
    await action();
    await painted();
    times[name] = Math.max(times[name] ?? 0, performance.now() - start);
  };
  const type = (text) => {
    const input = Object.assign(document.querySelector('[type=search]'), { value: text });
    input.dispatchEvent(new Event('input', { bubbles: true }));
  };
  await painted();
  times['open the file'] = performance.now();
  for (const view of ['treemap', 'pages', 'libraries', 'orphans', 'modules']) {
    await time('switch to a view', () => {
      location.hash = view;
      return new Promise((resolve) => addEventListener('hashchange', resolve, { once: true }));
    });
    for (const text of ['l', 'li', '1', '']) await time('a key in a search', () => type(text));
    for (const head of [...document.querySelectorAll('thead button')].slice(0, 6))
      await time('sort', () => head.click());
    await time('open a tile or a reason', () =>
      document.querySelector('.tile, tbody .link')?.click(),
    );
    document.querySelector('dialog')?.close();
  }
  return times;
}

module.exports = async function timePage(file) {
  const browser = await chromium.launch({ executablePath: findBrowser() });
  try {
    const tab = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    await tab.goto(pathToFileURL(file).href);
    return await tab.evaluate(act);
  } finally {
    await browser.close();
  }
};
