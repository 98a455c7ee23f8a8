const fs = require('node:fs');
const path = require('node:path');
const { useBrowser } = require('../support/browser');
const { builderOf, copyExample, frozenFilesOf } = require('../support/example');

const browser = useBrowser();
let control, build, frozen;

beforeAll(async () => {
  const example = copyExample('site');
  const buildIn = builderOf(example);
  control = await buildIn('off', (config) => (config.optimization = { minimize: false }));
  build = await buildIn('learn');
  frozen = await buildIn('bypass');
  for (const { folder } of [control, build, frozen]) {
    fs.cpSync(path.join(example, 'public'), folder, { recursive: true });
  }
});

/** What a visitor sees, before and after pressing the page's button. */
async function look({ folder }, file, afterClick) {
  const tab = browser.tab();
  const errors = [];
  const onError = (error) => errors.push(error.message);
  tab.on('pageerror', onError);
  const requests = await browser.openFile(folder, file);
  await tab.waitForSelector('body[data-ready]');
  const read = () =>
    tab.evaluate(() => [document.body.innerHTML, document.querySelector('canvas')?.toDataURL()]);
  const seen = [await read()];
  if (afterClick) {
    await tab.click('button');
    await tab.getByText(afterClick).last().waitFor();
    seen.push(await read());
  }
  tab.off('pageerror', onError);
  return { seen, errors, requests, text: await tab.innerText('main') };
}

test.each([
  ['index.html', 'Tuesday 7 April'],
  ['orders.html', '€132.00', 'Sort by date'],
  ['sales.html', 'Sales so far: €808.90'],
  ['stock.html', 'Croissant: 95'],
  ['notes.html', 'Feed the starter', 'Proof for 5 hours'],
  ['deliveries.html', 'Flour on Monday 2 March', 'Flour on Monday 9 March'],
])(
  '%s gives the same results as without the plugin',
  async (file, text, afterClick = undefined) => {
    const expected = await look(control, file, afterClick);
    for (const each of [build, frozen]) {
      const actual = await look(each, file, afterClick);
      expect(actual.errors).toEqual([]);
      expect(actual.text).toContain(text);
      expect(actual.seen).toEqual(expected.seen);
      expect(actual.requests).toContainEqual(expect.stringMatching(/^core-libraries\./));
    }
  },
);

test('the frozen files are those that it learns', () => {
  expect(frozen.stdout).toMatch(/core-libraries\S+ .* frozen now, unchanged$/m);
  expect(frozenFilesOf(frozen)).toEqual(frozenFilesOf(build));
});

test('the committed state is what the example learns', () => {
  expect(build.stdout).toMatch(/core-libraries\S+ .* gzip\)/);
  expect(build.stdout).not.toContain('Saved');
});
