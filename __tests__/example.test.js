const { execFile } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const { useBrowser } = require('./support/browser');
const { temporaryFolder } = require('./support/site');

const PROJECT = path.join(__dirname, '..');
const browser = useBrowser();
let control, build, example;

/** Builds a copy of the example with webpack-cli, so that its committed state is not touched. */
async function buildExample(mode) {
  const folder = path.join(example, mode);
  const command = [require.resolve('webpack-cli/bin/cli.js'), '--output-path', folder];
  const env = { ...process.env, CORE_LIBRARY_MODE: mode };
  const { stdout } = await promisify(execFile)(process.execPath, command, { cwd: example, env });
  fs.cpSync(path.join(example, 'public'), folder, { recursive: true });
  return { folder, stdout };
}

beforeAll(async () => {
  const root = temporaryFolder();
  example = path.join(root, 'site');
  fs.cpSync(path.join(PROJECT, 'examples/site'), example, { recursive: true });
  fs.symlinkSync(path.join(PROJECT, 'node_modules'), path.join(root, 'node_modules'), 'junction');
  fs.mkdirSync(path.join(example, 'node_modules'));
  fs.symlinkSync(
    PROJECT,
    path.join(example, 'node_modules/core-library-webpack-plugin'),
    'junction',
  );
  control = await buildExample('off');
  build = await buildExample('learn');
}, 300_000);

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
    const actual = await look(build, file, afterClick);
    expect(actual.errors).toEqual([]);
    expect(actual.text).toContain(text);
    expect(actual.seen).toEqual(expected.seen);
    expect(actual.requests).toContainEqual(expect.stringMatching(/^core-libraries\./));
  },
);

test('the committed state is what the example learns', () => {
  expect(build.stdout).toMatch(/core-libraries\S+ .* gzip\)/);
  expect(build.stdout).not.toContain('Saved');
});
