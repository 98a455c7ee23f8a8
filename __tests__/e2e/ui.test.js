const { once } = require('node:events');
const http = require('node:http');
const { text: textOf } = require('node:stream/consumers');
const { useBrowser } = require('../support/browser');
const { installedIn, REQUIRE } = require('../support/project');
const { choose, cli, mall, openView, reportOf, useUi, violationsIn } = require('../support/report');

const browser = useBrowser();
const startUi = useUi();
const STATE = 'core-library.json';
const RULES = [{ package: 'geo', group: false }];
const ADOPT = { field: 'group', target: 'maps', value: 'libraries' };

async function project() {
  const site = installedIn(mall);
  site.write({
    'webpack.config.js': `${REQUIRE} module.exports = {
      mode: 'production',
      entry: ${JSON.stringify(site.pageEntries())},
      output: { uniqueName: 'site' },
      optimization: { minimize: false },
      plugins: [new CoreLibraryPlugin({ profile: 'shared', rules: ${JSON.stringify(RULES)} })],
    };`,
  });
  await site.build({ rules: RULES });
  return site;
}

async function ask(url, route, { body, ...headers } = {}) {
  const [method, path] = route.split(' ');
  const given = { 'x-core-library-token': url.searchParams.get('token'), ...headers };
  const sent = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null));
  const request = http.request(url.origin + path, { method, headers: sent, agent: false });
  const [response] = await once(
    request.end(typeof body === 'object' ? JSON.stringify(body) : body),
    'response',
  );
  return { status: response.statusCode, headers: response.headers, text: await textOf(response) };
}

test('the server answers only its own page, and saves only sound edits of the current state', async () => {
  const site = await project();
  const { url, stop } = await startUi(site.root);
  expect(url.hostname).toBe('127.0.0.1');
  const { stateVersion } = JSON.parse((await ask(url, 'GET /api/report')).text);
  const state = site.read(STATE);
  const body = { edits: [ADOPT], stateVersion };

  const strangers = [
    { 'x-core-library-token': null },
    { 'x-core-library-token': 'x'.repeat(32) },
    { host: `rebound.example:${url.port}` },
    { host: '127.0.0.1:1' },
    { origin: 'http://other.example' },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
  ];
  for (const route of [
    'GET /api/report',
    'GET /api/status',
    'POST /api/save',
    'POST /api/rebuild',
    'POST /api/predict',
  ]) {
    for (const headers of strangers) {
      const { status } = await ask(url, route, {
        ...headers,
        body: route.startsWith('POST') ? body : undefined,
      });
      expect([route, headers, status]).toEqual([route, headers, 403]);
    }
  }
  expect((await ask(url, 'GET /')).status).toBe(403);
  expect((await ask(url, `GET /${url.search}`, { host: 'rebound.example' })).status).toBe(403);
  expect(
    (await ask(url, `GET /${url.search}`, { host: `localhost:${url.port}` })).headers,
  ).toMatchObject({
    'content-security-policy': "frame-ancestors 'none'",
    'cache-control': 'no-store',
  });

  for (const [bad, status] of [
    ['{', 400],
    [{ stateVersion }, 400],
    [{ stateVersion, edits: [ADOPT, { ...ADOPT, value: '../up' }] }, 400],
    [{ stateVersion, edits: [{ field: 'mode', value: 'off' }] }, 400],
    [{ ...body, padding: 'x'.repeat(1e6) }, 413],
    [{ ...body, stateVersion: 'old' }, 409],
  ]) {
    expect((await ask(url, 'POST /api/save', { body: bad })).status).toBe(status);
  }
  expect((await ask(url, 'GET /core-library.json')).status).toBe(404);
  expect(site.read(STATE)).toBe(state);

  site.write({ [STATE]: `<<<<<<< ours\n${state}` });
  expect(await ask(url, 'POST /api/save', { body })).toMatchObject({
    status: 503,
    text: expect.stringContaining('merge conflict'),
  });
  site.write({ [STATE]: state });
  expect((await ask(url, 'POST /api/save', { body, origin: url.origin })).status).toBe(200);
  expect(site.state.choices).toEqual({ group: { maps: { value: 'libraries', revision: 1 } } });

  expect(await cli(site, `ui --port ${url.port}`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('CANNOT_LISTEN'),
  });
  expect(await stop()).toBe(0);
});

describe('the page', () => {
  let site, tab, ui;
  beforeEach(async () => {
    site = await project();
    ui = await startUi(site.root);
    tab = await browser.newProfile();
    await tab.goto(ui.url.href);
  });
  afterEach(() => tab.close());

  const button = (name) => tab.getByRole('button', { name, exact: true });
  const says = (text) =>
    tab
      .locator('.bar')
      .getByText(text)
      .first()
      .waitFor()
      .catch(async () => expect(await tab.innerText('.bar')).toMatch(text));

  test('edits by keyboard, predicts, saves, freezes and undoes', async () => {
    await openView(tab, 'orphans');
    await tab.getByLabel('maps is sitewide').press('Space');
    await says(/Costs the average visit [\d.]+ kB/);
    await says(/core-libraries 38\.\d kB → 5[89]\.\d kB/);
    await tab.getByLabel('geo is sitewide').press('Space');
    await tab.getByText('overruled by rules[0]').waitFor();
    await tab.getByLabel('Minify maps').press('Space');

    await openView(tab, 'libraries');
    await tab.getByLabel('Group of picker').press('End');
    await tab.keyboard.type('Dates\n');
    expect(await tab.locator('input:invalid').count()).toBe(1);
    await tab.getByLabel('Name of the new group').fill('dates');
    await tab.keyboard.press('Enter');
    await says(/core-dates new, 8\.\d kB/);
    expect(await violationsIn(tab)).toEqual([]);

    await openView(tab, 'choices');
    await tab.getByRole('radio', { name: /^bypass/ }).press('Space');
    await tab.getByRole('radio', { name: /^all/ }).press('Space');
    await tab.getByRole('group', { name: 'Profile' }).getByText('overruled').waitFor();
    expect(site.state.choices).toBeUndefined();
    await button('Save and rebuild').press('Enter');
    await tab.getByRole('progressbar').waitFor();
    await says(/^Built$/);

    expect(site.read('dist/core-libraries.js')).toContain('<maps>');
    const { bundles, choices } = await reportOf(site);
    expect(bundles.filter(({ frozen }) => frozen).map(({ name }) => name)).toEqual([
      'core-libraries',
      'core-dates',
    ]);
    expect(choices.filter(({ status }) => status !== 'applied')).toMatchObject([
      { target: 'geo' },
      { field: 'profile' },
    ]);
    await tab.getByRole('row', { name: /^geo .* overruled rules\[0\]/ }).waitFor();
    await tab.emulateMedia({ colorScheme: 'dark' });
    await tab.setViewportSize({ width: 360, height: 700 });
    expect(await violationsIn(tab)).toEqual([]);

    await button('Undo maps in the group libraries').press('Enter');
    await says(/core-libraries 5\d\.\d kB → 3\d\.\d kB/);
    await button('Save and rebuild').press('Enter');
    await tab.getByRole('progressbar').waitFor();
    await says(/^Built$/);
    expect(site.read('dist/core-libraries.js')).not.toContain('<maps>');
  });

  test('keeps edits when the state has changed meanwhile, and tells of a failed build and a lost server', async () => {
    await openView(tab, 'orphans');
    await tab.getByLabel('maps is sitewide').check();
    choose(site, { field: 'group', target: 'picker', value: false });
    const changed = site.read(STATE);
    await button('Save').click();
    await says(/state has changed since you began/);
    expect(site.read(STATE)).toBe(changed);
    await button('Save').click();
    await says('Saved in core-library.json');
    expect(Object.keys(site.state.choices.group)).toEqual(['maps', 'picker']);

    await tab.getByLabel('maps is sitewide').uncheck();
    await button('Discard').click();
    expect(await tab.getByLabel('maps is sitewide').isChecked()).toBe(true);

    site.write({ 'pages/p0.js': `import '<b>absent</b>';` });
    await button('Rebuild').click();
    await says(/Can't resolve '<b>absent<\/b>'/);
    expect(site.has('dist/p0.js')).toBe(false);
    await ui.stop();
    await says(/has stopped/);
  });
});
