const fs = require('node:fs');
const { adopt, styledShop } = require('../support/adoption');
const { useBrowser } = require('../support/browser');
const { STORE, bypass } = require('../support/frozen');
const { BIN, spawn } = require('../support/project');
const { Site, npmPackage } = require('../support/site');
const { extracting } = require('../support/styles');
const { YarnSite } = require('../support/yarn');

const browser = useBrowser();

const any = (...names) => Object.fromEntries(names.map((name) => [name, '*']));
// Yarn gives a virtual path to each package with peers: grid, and the workspace.
const files = {
  ...styledShop,
  ...npmPackage('charts', {}, { dependencies: any('scales') }),
  ...npmPackage('grid', {}, { peerDependencies: any('dom') }),
  ...npmPackage(
    'ui',
    { 'index.js': `import $ from 'dom'; import { rare } from 'rare'; export default $(rare());` },
    { folder: 'packages/ui', dependencies: any('rare'), peerDependencies: any('dom') },
  ),
  'src/layout.js': `import ui from 'ui'; export const layout = (name) => name + ui;`,
};
const manifest = {
  workspaces: ['packages/*'],
  dependencies: { ...any('toolbox', 'charts', 'dom', 'grid'), ui: 'workspace:*' },
};

let site, frozen;
beforeAll(async () => {
  site = new YarnSite(files).install(manifest);
  ({ frozen } = await adopt(site, async (build) => (await browser.visit(build, 'home')).logged));
});
afterAll(() => site.close());

test('libraries come from archives and virtual paths, and the state is that of npm', async () => {
  expect(site.has('node_modules')).toBe(false);
  expect(frozen.bundle().text).toContain('.zip/node_modules/charts/');
  expect(site.read('.pnp.cjs')).toMatch(/__virtual__\/grid-[^]*__virtual__\/ui-/);
  expect(site.learned()).toContain('grid/index.js');
  const npm = new Site(files, { config: extracting() });
  fs.symlinkSync(npm.path('packages/ui'), npm.path('node_modules/ui'), 'junction');
  await npm.build();
  expect(site.read('core-library.json')).toBe(npm.read('core-library.json'));
});

test("the store does not depend on where Yarn's cache is", () => {
  const { packages, inputs } = JSON.parse(site.read(`${STORE}/index.json`));
  expect(packages.map(({ label }) => label)).toContain('grid');
  expect(JSON.stringify([packages, inputs])).not.toMatch(/\.zip|__virtual__/);
});

test('the report needs neither a build nor node_modules', () => {
  expect(spawn(site, ['--require', site.path('.pnp.cjs'), BIN, 'report'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/core-libraries .* frozen/),
    stderr: '',
  });
});

test('with another cache, only a package that was patched is stale', async () => {
  site.write({ 'node_modules/scales/index.js': 'export const scale = (n) => n;' });
  const { errors } = await bypass(site.install(manifest));
  expect(errors).toHaveLength(1);
  expect(errors[0].match(/^ .*/gm)).toEqual(['  scales/index.js changed']);
});
