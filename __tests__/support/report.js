// The commands that read a build, and the page that they make.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const axe = require('axe-core');
const { run } = require('../../dist/cli/run');
const { applyEdits } = require('../../dist/state/choose');
const { updateState } = require('../../dist/state/file');
const { BIN } = require('./project');
const { npmPackage } = require('./site');
const { library, script, tenPages, ALL } = require('./weighty');

/** Runs a command that needs no config, in this process. */
async function cli(site, words, { env = {}, isTTY = false } = {}) {
  const printed = { stdout: '', stderr: '' };
  const stream = (name) => ({ isTTY, write: (text) => (printed[name] += text) });
  const terminal = {
    stdout: stream('stdout'),
    stderr: stream('stderr'),
    env,
    cwd: () => site.root,
  };
  return {
    status: await run(Array.isArray(words) ? words : words.split(' '), terminal),
    ...printed,
  };
}

async function reportOf(site, flags = '') {
  const { stdout, stderr } = await cli(site, `report --json ${flags}`.trim());
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

const named = (rows, name) => rows.find((row) => row.name === name);

/** Saves edits as the UI does. */
const choose = (site, ...edits) =>
  updateState(site.path('core-library.json'), (state) => applyEdits(state, edits, new Map()));

/** Under `shared`: a library on all pages, one on two, one on one, and one that is loaded lazily. */
const mall = {
  ...library('frame', 30),
  ...library('picker', 8),
  ...library('maps', 20, ['geo']),
  ...library('geo', 4),
  ...library('editor', 10),
  'src/menu.js': script('menu', 2),
  'src/later.js': `window.edit = () => import(/* webpackChunkName: 'editing' */ 'editor');`,
  ...tenPages({
    frame: ALL,
    picker: '01',
    maps: '2',
    '../src/menu.js': ALL,
    '../src/later.js': '3',
  }),
};

/** Names that each form of the report could mistake for its own syntax. */
const ODD_PAGES = [
  '<img src=x onerror=alert(1)>',
  'a|b\\|c',
  '"q" \'r\' `s` & *t* @u #1',
  'e\x1b[31m\x07\x9b\u202e',
  '名前'.repeat(30),
];
const ODD_FILES = ['x<', 'script><b>[a](b)|_c_ `d`\x1b[2J.js'].join('/');
const odd = {
  files: {
    ...npmPackage('@scope/lib', { 'index.js': script('lib', 1) }),
    [`src/${ODD_FILES}`]: script('odd', 1),
    'first.js': `import '@scope/lib'; import ${JSON.stringify(`./src/${ODD_FILES}`)};`,
    'other.js': `import '@scope/lib';`,
  },
  config: {
    entry: Object.fromEntries(
      ODD_PAGES.map((name, at) => [name, at ? './other.js' : './first.js']),
    ),
    output: { filename: '[contenthash:8].js' },
  },
  module: `./src/${ODD_FILES}`,
};

/** Gives the tests of one file a way to start `core-library ui`, which ends with each test. */
function useUi() {
  let stops = [];
  afterEach(async () => {
    await Promise.all(stops.map((stop) => stop()));
    stops = [];
  });
  return async (cwd, ...flags) => {
    const ui = spawn(process.execPath, [BIN, 'ui', ...flags], { cwd });
    const closed = once(ui, 'close');
    const stop = async () => (ui.kill('SIGINT'), (await closed)[0]);
    stops.push(stop);
    let printed = '';
    ui.stderr.on('data', (text) => (printed += text));
    const url = await new Promise((resolve, reject) => {
      ui.stdout.on('data', (text) => {
        const [address] = /http:\S+(?=\n)/.exec((printed += text)) ?? [];
        if (address) resolve(new URL(address));
      });
      closed.then(() => reject(new Error(printed)));
    });
    return { url, stop };
  };
}

async function violationsIn(tab) {
  if (!(await tab.evaluate('Boolean(window.axe)'))) await tab.evaluate(axe.source);
  const { violations } = await tab.evaluate('axe.run({ resultTypes: ["violations"] })');
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
}

async function openView(tab, name) {
  await tab.locator(`nav a[href="#${name}"]`).click();
  await tab.locator(`nav a[href="#${name}"][aria-current]`).waitFor();
}

module.exports = {
  ODD_PAGES,
  choose,
  cli,
  mall,
  named,
  odd,
  openView,
  reportOf,
  useUi,
  violationsIn,
};
