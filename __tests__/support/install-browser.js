// Makes sure that the tests have a Chromium.
const { spawnSync } = require('node:child_process');
const { findBrowser } = require('./find-browser');

const run = (command) => spawnSync(command, { shell: true, stdio: 'inherit' });

if (!findBrowser() && process.getuid?.() === 0) {
  const install = 'DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends';
  run(`apt-get update -qq && (${install} chromium-headless-shell || ${install} chromium)`);
}
if (!findBrowser()) run('npx playwright-core install chromium');
if (!findBrowser()) {
  console.error('The tests need Chromium. Install it, or set CHROME_PATH to its executable.');
  process.exit(1);
}
