const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { tags } = require('core-library-webpack-plugin/server');
const { createServer, LOCALES, PAGES, THEMES } = require('../../examples/themed/server');
const { useBrowser } = require('../support/browser');
const { buildExample, builderOf, copyExample, frozenFilesOf } = require('../support/example');
const { computedStyles, differences } = require('../support/styles');

const browser = useBrowser();
const servers = [];
let control, safe, fewest, frozen;

const readJson = (...parts) => JSON.parse(fs.readFileSync(path.join(...parts), 'utf8'));

/** Serves a build as the example does, and notes each file that reaches the server. */
async function serve(build, filesOf) {
  const server = createServer(build.folder, filesOf);
  const requests = [];
  server.prependListener('request', ({ url }) => requests.push(path.basename(url)));
  servers.push(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const visit = async (page, query) => {
    requests.length = 0;
    await browser.tab().goto(`http://127.0.0.1:${server.address().port}/${page}?${query}`);
    await browser.tab().waitForSelector('h1');
    return requests;
  };
  return { ...build, visit };
}

beforeAll(async () => {
  const example = copyExample('themed');
  const withPlugin = (build) => {
    const manifest = readJson(build.folder, 'core-library.manifest.json');
    return serve(build, (page, options) => tags(manifest, page, options));
  };
  const buildIn = builderOf(example);
  // Only its stylesheets are minified, as that shows in the values of custom properties.
  const plain = await buildIn('off', ({ optimization }) => {
    optimization.minimizer = optimization.minimizer.filter((each) => each !== '...');
  });
  control = await serve(plain, (page) => {
    const urls = plain.entrypoints[page].assets.map(({ name }) => `/static/${name}`);
    return {
      js: urls.filter((url) => url.endsWith('.js')),
      css: urls.filter((url) => url.endsWith('.css')),
    };
  });
  safe = await withPlugin(await buildIn('learn'));
  fewest = await withPlugin(
    await buildExample(example, 'learn', '--env', 'fewest', '--no-optimization-minimize'),
  );
  frozen = await withPlugin(await buildIn('bypass'));
});

afterAll(() => {
  for (const server of servers) {
    server.closeAllConnections();
    server.close();
  }
});

async function look(build, page, query) {
  await build.visit(page, query);
  const tab = browser.tab();
  const styles = await computedStyles(tab);
  // Each build has a port of its own, which shows in the URL of an image.
  return {
    html: await tab.innerHTML('body'),
    styles: styles.map((each) => each.replace(/:\d+\/static/g, '')),
  };
}

// Each page in each language, with the themes taking turns.
const views = PAGES.flatMap((page, first) =>
  LOCALES.map((lang, second) => [page, THEMES[(first + second) % THEMES.length], lang]),
);

test.each(views)(
  '%s in the %s theme and %s looks as it does without the plugin',
  async (page, theme, lang) => {
    const query = `theme=${theme}&lang=${lang}`;
    const expected = await look(control, page, query);
    for (const build of [safe, frozen]) {
      const actual = await look(build, page, query);
      expect(actual.html).toBe(expected.html);
      expect(differences(expected.styles, actual.styles)).toEqual([]);
    }
  },
);

test('the theme and the language are the ones asked for, and the menu opens', async () => {
  await safe.visit('events', 'theme=dark&lang=fr');
  const tab = browser.tab();
  expect(await tab.innerText('main')).toMatch(/Soirées\s+vendredi 9 mai[^]*lun/);
  expect(await tab.$eval('.navbar', (bar) => getComputedStyle(bar).borderBottomColor)).toBe(
    'rgb(242, 181, 68)',
  );
  await tab.click('.dropdown-toggle');
  expect(await tab.isVisible('text=Deutsch')).toBe(true);
});

test('with the fewest files, a page has two scripts and two stylesheets that no other fetches again', async () => {
  const sitewide = (files) =>
    files
      .flatMap((file) => /^(core-[\w-]+)\.\w+(\.\w+)$/.exec(file)?.slice(1).join('') ?? [])
      .sort();
  const four = ['core-libraries.js', 'core-locale-de.js', 'core-styles.css', 'core-theme-dark.css'];
  for (const page of PAGES) {
    const requests = await fewest.visit(page, 'theme=dark&lang=de');
    const linked = await browser
      .tab()
      .$$eval('script, link[rel=stylesheet]', (all) => all.map((tag) => tag.src ?? tag.href));
    expect(sitewide(linked.map((url) => path.basename(url)))).toEqual(four);
    expect(sitewide(requests)).toEqual(page === PAGES[0] ? four : []);
  }
  expect(sitewide(await fewest.visit('booking', 'theme=dark&lang=fr'))).toEqual([
    'core-locale-fr.js',
  ]);
});

test('the frozen files are those that it learns', () => {
  expect(frozen.stdout).toMatch(/core-theme-dark\S+ .* frozen now, unchanged$/m);
  expect(frozenFilesOf(frozen)).toEqual(frozenFilesOf(safe));
});

test('the committed state is what the example learns', () => {
  expect(safe.stdout).toMatch(/core-styles\S+ .* gzip\)/);
  expect(safe.stdout + fewest.stdout).not.toContain('Saved');
});
