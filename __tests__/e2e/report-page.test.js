const { pathToFileURL } = require('node:url');
const { useBrowser } = require('../support/browser');
const { choose, cli, mall, odd, ODD_PAGES, openView, violationsIn } = require('../support/report');
const { Site } = require('../support/site');
const { script } = require('../support/weighty');

const browser = useBrowser();
const VIEWS = ['overview', 'treemap', 'pages', 'libraries', 'orphans', 'modules', 'choices'];
let site, tab, events;

beforeAll(async () => {
  const many = Array.from({ length: 130 }, (_, at) => [`src/parts/${at}.js`, script(`${at}`, 0.1)]);
  site = new Site({
    ...mall,
    ...Object.fromEntries(many),
    'pages/parts.js': many.map(([file]) => `import '../${file}';`).join(''),
  });
  const options = { pages: { both: ['p0', 'p4'] } };
  await site.build(options);
  choose(site, { field: 'group', target: 'geo', value: 'libraries' });
  await site.build(options);
});
afterEach(() => tab?.close());

async function open(project = site) {
  await cli(project, 'report --html report.html');
  [tab, events] = [await browser.newProfile(), []];
  await tab.context().setOffline(true);
  tab.on('request', (request) => request.isNavigationRequest() || events.push(request.url()));
  for (const kind of ['pageerror', 'console', 'dialog'])
    tab.on(kind, (event) => events.push(`${kind} ${event.text?.() ?? event}`));
  await tab.goto(pathToFileURL(project.path('report.html')).href);
}

const names = () => tab.locator('tbody th .name').allInnerTexts();
const focused = () =>
  tab.evaluate(
    () =>
      document.activeElement.title ||
      document.activeElement.ariaLabel ||
      document.activeElement.innerText,
  );
const press = async (...keys) => {
  for (const key of keys) await tab.keyboard.press(key);
};
async function tabTo(pattern) {
  for (let presses = 0; !pattern.test(await focused()) || presses === 0; presses++) {
    expect(presses).toBeLessThan(40);
    await press('Tab');
  }
}

test.each([
  ['light', 1280],
  ['dark', 360],
])(
  'each view works offline, fits and passes axe-core, in %s at %i pixels',
  async (colorScheme, width) => {
    await open();
    await tab.emulateMedia({ colorScheme });
    await tab.setViewportSize({ width, height: 700 });
    for (const view of VIEWS) {
      await openView(tab, view);
      // Fewer rows keep axe-core quick.
      if (view === 'modules' || view === 'orphans') await tab.getByRole('searchbox').fill('e 1');
      expect([view, ...(await violationsIn(tab))]).toEqual([view]);
      expect(await tab.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    }
    const ground = () =>
      tab.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)) > 128);
    expect(await ground()).toBe(colorScheme === 'light');
    await tab.getByRole('button', { name: 'Dark theme' }).click();
    expect(await ground()).toBe(colorScheme !== 'light');
    expect(await tab.locator('[type=checkbox]').count()).toBe(0);
    expect(events).toEqual([]);
  },
);

test('a table is searched, sorted and paged by keyboard, and a name gives its reason', async () => {
  await open();
  await tabTo(/^Modules/);
  await press('Enter');
  await tab.getByText(/1–50 of 14\d/).waitFor();
  expect((await names()).slice(0, 2)).toEqual(['frame/index.js', 'maps/index.js']);
  await tabTo(/^Next/);
  await press('Enter', 'Enter', 'Enter');
  await tab.getByText(/101–14\d of/).waitFor();

  await press('Shift+Tab', 'Shift+Tab');
  await tab.keyboard.type('INDEX core-lib');
  expect(await names()).toEqual(['frame/index.js', 'picker/index.js', 'geo/index.js']);
  await tabTo(/^Module$/);
  await press('Enter', 'Space');
  expect(await names()).toEqual(['picker/index.js', 'geo/index.js', 'frame/index.js']);
  expect(await tab.locator('[aria-sort=descending]').innerText()).toBe('Module');

  await tabTo(/^geo/);
  await press('Enter');
  expect(await tab.getByRole('dialog').innerText()).toMatch(
    /core-libraries[^]*saved choice[^]*entry p2[^]*maps\/index.js/,
  );
  expect(await violationsIn(tab)).toEqual([]);
  await press('Escape');
  expect(await focused()).toBe('geo/index.js');
});

test("the treemap's areas follow sizes, and the keyboard opens it", async () => {
  await open();
  await openView(tab, 'treemap');
  const area = async (name) => {
    const { width, height } = await tab.locator(`[title^="${name}/index.js"]`).boundingBox();
    return width * height;
  };
  expect((await area('frame')) / (await area('picker'))).toBeCloseTo(30 / 8, 0);

  await tabTo(/^core-libraries,/);
  await press('Enter');
  expect(await focused()).toMatch(/^frame/);
  await press('ArrowRight', 'Enter');
  expect(await tab.getByRole('dialog').innerText()).toContain('picker/index.js');
  await press('Escape');
  expect(await tab.locator('.trail').innerText()).toContain('core-libraries');
  await press('Escape');
  expect(await tab.locator('.trail').innerText()).toBe('All');
  expect(await focused()).toMatch(/^core-libraries,/);
});

test('the page that a minifying build emits works', async () => {
  const small = new Site({ ...mall, 'pages/p9.js': `import 'maps';` });
  const build = await small.build(
    { report: true, minPages: 3 },
    { optimization: { minimize: true } },
  );
  tab = await browser.newProfile();
  await tab.goto(`${pathToFileURL(build.folder)}/core-library.report.html#treemap`);
  expect(await tab.locator('[title^="maps/index.js"]').innerText()).toMatch(/20\.\d kB × 2/);
});

test('the matrix shows which page loads which bundle', async () => {
  await open();
  await openView(tab, 'pages');
  const row = (page) =>
    tab.locator('.matrix tr', { hasText: page }).locator('td').allTextContents();
  expect(await row('p2')).toEqual(
    [/^42\.\d kB/, /^2\.\d kB/, /^2\d\.\d kB/].map(expect.stringMatching),
  );
  expect(await row('parts')).toEqual(['not loaded', 'not loaded', expect.stringMatching(/kB/)]);
});

describe('odd names stay text', () => {
  const SHOWN = [...ODD_PAGES.with(3, 'e\\x1b[31m\\x07\\x9b\\u202e')].sort();
  const MODULE = odd.module.replace('\x1b', '\\x1b');
  let strange;
  beforeAll(async () => {
    strange = new Site(odd.files, { config: odd.config });
    await strange.build({
      firstParty: false,
      pages: { '- 1. [x](y) <i>z</i> www.example.com :a:': ODD_PAGES.slice(1, 3) },
    });
    strange.write({ 'paired.md': (await cli(strange, 'report --markdown')).stdout });
    await strange.build({ firstParty: false });
  });

  test('in the page', async () => {
    await open(strange);
    await openView(tab, 'pages');
    expect((await tab.locator('.matrix tbody th').allTextContents()).sort()).toEqual(SHOWN);
    await openView(tab, 'treemap');
    await openView(tab, 'orphans');
    expect(await names()).toEqual([MODULE]);
    await tab.locator('tbody .link').click();
    expect(await tab.getByRole('dialog').textContent()).toContain(`entry ${ODD_PAGES[0]}`);
    expect(await tab.locator('img').count()).toBe(0);
    expect(events).toEqual([]);
  });

  test('in Markdown', async () => {
    const { marked } = await import('marked');
    tab = await browser.newProfile();
    const expectOnlyOurTags = async (markdown) => {
      await tab.setContent(marked.parse(markdown));
      const tags = await tab.evaluate(() =>
        [...document.body.querySelectorAll('*')].map(({ localName }) => localName),
      );
      const ours = 'h2 h3 p code table thead tbody tr th td details summary ul li'.split(' ');
      expect(tags.filter((tag) => !ours.includes(tag))).toEqual([]);
    };
    await expectOnlyOurTags((await cli(strange, 'report --markdown')).stdout);
    const firstCells = (table) =>
      tab.locator('table').nth(table).locator('td:first-child').allTextContents();
    expect((await firstCells(1)).sort()).toEqual(SHOWN);
    expect(await firstCells(3)).toEqual([MODULE]);

    await expectOnlyOurTags(strange.read('paired.md'));
    expect(await tab.locator('li').textContent()).toContain(
      '@scope/lib runs twice on - 1. [x](y) <i>z</i> www.example.com :a:,',
    );
    expect(await tab.locator('li code').first().textContent()).toBe('@scope/lib');
  });
});
