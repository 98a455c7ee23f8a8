const fs = require('node:fs');
const path = require('node:path');
const { chromium } = require('playwright-core');

// The headless shell opens a page in half the time.
const NAMES = ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome'];

/** CHROME_PATH, else a Chromium on the PATH, else Playwright's own. */
function findBrowser() {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  return [
    process.env.CHROME_PATH,
    ...NAMES.flatMap((name) => folders.map((folder) => path.join(folder, name))),
    chromium.executablePath(),
  ].find((file) => file && fs.existsSync(file));
}

module.exports = { findBrowser };
