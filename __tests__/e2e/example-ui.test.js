const fs = require('node:fs');
const path = require('node:path');
const { collect } = require('core-library-webpack-plugin/server');
const express = require('express');
const { useBrowser } = require('../support/browser');
const { buildExample, copyExample } = require('../support/example');
const { openView, useUi } = require('../support/report');
const { listen, stopServers } = require('../support/servers');

const browser = useBrowser();
const startUi = useUi();
afterEach(stopServers);

test("browsing the example raises an orphan's hits, and adopting it puts it in the bundle", async () => {
  const example = copyExample('site');
  const at = (file) => path.join(example, file);
  const config = fs.readFileSync(at('webpack.config.js'), 'utf8');
  // Minifying would treble the time, and is not the subject.
  fs.writeFileSync(
    at('webpack.config.js'),
    config
      .replace(
        'new CoreLibraryPlugin()',
        'new CoreLibraryPlugin({ collect: { production: true } })',
      )
      .replace('performance: false', '$&, optimization: { minimize: false }'),
  );
  fs.rmSync(at('dist'), { recursive: true, force: true });
  fs.renameSync((await buildExample(example, 'learn')).folder, at('dist'));
  const { origin } = await listen(
    express().use(
      collect({ storeDir: at('.core-library') }),
      express.static(at('dist')),
      express.static(at('public')),
    ),
  );
  const visitor = browser.tab();
  const visit = async () => {
    const reported = visitor.waitForResponse(/collect$/);
    await visitor.goto(`${origin}/stock.html`);
    await reported;
    await visitor.waitForSelector('body[data-ready]');
    return visitor.innerHTML('main');
  };

  const tab = await browser.newProfile();
  await tab.goto((await startUi(example)).url.href);
  await openView(tab, 'orphans');
  const row = tab.getByRole('row', { name: /^d3-selection / });
  const hitsBecome = (hits) =>
    row.locator('[data-head=Hits]', { hasText: new RegExp(`^${hits}$`) }).waitFor();
  await hitsBecome(0);
  const before = await visit();
  await hitsBecome(1);
  await visit();
  await hitsBecome(2);

  const bundle = () => {
    const { bundles } = JSON.parse(fs.readFileSync(at('dist/core-library.manifest.json'), 'utf8'));
    return fs.readFileSync(at(`dist/${bundles['core-libraries'].files[0]}`), 'utf8');
  };
  expect(bundle()).not.toContain('d3js.org/d3-selection');
  await tab.getByLabel('d3-selection is sitewide').check();
  await tab.getByLabel('Predicted effect').waitFor();
  await tab.getByRole('button', { name: 'Save and rebuild' }).click();
  await tab.waitForFunction(() => document.querySelector('progress')?.value > 0);
  await tab.getByText('Built', { exact: true }).waitFor({ timeout: 180_000 });

  await row.waitFor({ state: 'detached' });
  await openView(tab, 'libraries');
  expect(await row.locator('[data-head=Bundle]').innerText()).toBe('core-libraries');
  expect(bundle()).toContain('d3js.org/d3-selection');
  expect(await visit()).toBe(before);
});
