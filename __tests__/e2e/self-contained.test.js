const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { useBrowser } = require('../support/browser');
const { shop, PAGES } = require('../support/shop');
const { Site, npmPackage } = require('../support/site');

const browser = useBrowser();

// It uses a member, a member's internals, and an export that no page uses.
const WORK = `
  import { double, whisper } from 'toolbox';
  import { radar } from 'charts';
  export const result = [double(21), whisper('A'), radar(1)].join();`;
const RESULT = '42,text_helper a,RADAR_CHART 1';
const files = {
  ...shop,
  'src/quiet.js': `globalThis.log ??= () => {};`,
  'src/work.js': `import './quiet.js';${WORK}`,
};
const doing = (statement) => `import { result } from '../src/work.js'; ${statement}`;
const listeningTo = (worker) =>
  `wait(new Promise((done, fail) => Object.assign(${worker}, { onmessage: (e) => done(log(e.data)), onerror: fail })));`;
const unhashed = { output: { filename: '[name].js' } };

describe.each(['webpack', 'webpack-5.97', 'webpack-5.75'])('on %s', (name) => {
  const webpack = require(name);

  test('an excluded entry works alone, and the pages work too', async () => {
    const site = new Site({ ...files, 'pages/embed.js': doing('log(result);') }, { webpack });
    const builds = await site.both({ excludeEntries: ['embed'] });
    expect(builds.build.chunksOf('embed')).toEqual(['embed']);
    expect((await browser.expectSame(builds, 'embed')).logged).toContain(RESULT);
    await browser.expectSameLogs(builds, PAGES);
  });

  test('a worker from new Worker(new URL()) works, and does not shape the bundle again', async () => {
    const site = new Site(
      {
        ...files,
        'src/job.js': doing(`import('./more.js').then((m) => postMessage(result + m.more));`),
        'src/more.js': `import $ from 'dom'; export const more = $('!');`,
        'pages/plain.js': listeningTo(`new Worker(new URL('../src/job.js', import.meta.url))`),
      },
      { webpack },
    );
    const builds = await site.both();
    const page = await browser.expectSame(builds, 'plain');
    expect(page.logged).toEqual([`${RESULT}DOM_NODE !`]);
    expect(page.requests).not.toContain(builds.build.bundle().file);
    expect((await site.write({ 'pages/plain.js': null }).build()).bundle()).toEqual(
      builds.build.bundle(),
    );
  });
});

test.each([
  [
    'its name',
    'search-worker',
    `const { postMessage: send } = self; send(result);`,
    `'/search-' + 'worker.js'`,
  ],
  ['its code', 'search', `self.postMessage(result);`, `'/sea' + 'rch.js'`],
  [
    'the URL that starts it',
    'search',
    `const { postMessage: send } = self; send(result);`,
    `'/search.js'`,
  ],
])('a worker entry is known by %s', async (_, entry, statement, url) => {
  const site = new Site({
    ...files,
    [`pages/${entry}.js`]: doing(statement),
    'pages/plain.js': listeningTo(`new Worker(${url})`),
  });
  const builds = await site.both({}, unhashed);
  expect(builds.build.log).toContain(`Self-contained: ${entry} (looks like a worker`);
  expect((await browser.expectSame(builds, 'plain')).logged).toEqual([RESULT]);
});

test('a name counts only by whole words, and pages overrules it', async () => {
  const workers = ['sw', 'searchWorker', 'workers/search', 'serviceworker', 'paint.worklet'];
  const pages = ['coworker', 'workers-rights', 'news', 'worker-profile'];
  const entry = Object.fromEntries([...workers, ...pages].map((name) => [name, './pages/help.js']));
  const build = await new Site(files).build({ pages: { profile: ['worker-profile'] } }, { entry });
  expect(Object.keys(entry).filter((name) => build.entrypoints[name].files.length === 1)).toEqual(
    workers,
  );
  // The summary shortens a long list.
  expect(build.log).toContain('and 1 more (looks like a worker');
  expect(build.details).toContain('Self-contained: workers/search (looks like a worker');
});

test('a worklet entry works', async () => {
  const site = new Site({
    ...files,
    'pages/tone.js': doing(`registerProcessor('tone', class extends AudioWorkletProcessor {
      constructor() { super(); this.port.postMessage(result); } process() {} });`),
    'pages/plain.js': `const audio = new OfflineAudioContext(1, 128, 44100);
      wait(audio.audioWorklet.addModule('/to' + 'ne.js').then(() => {
        ${listeningTo(`new AudioWorkletNode(audio, 'tone').port`)} }));`,
  });
  expect((await browser.expectSame(await site.both({}, unhashed), 'plain')).logged).toEqual([
    RESULT,
  ]);
});

test.each([
  ['library output', { library: { name: 'Sdk', type: 'umd' } }],
  ['a fixed file name', { filename: 'embed.js' }],
  ['no chunk loading', { chunkLoading: false }],
])('an entry with %s is one file that works', async (_, options) => {
  const site = new Site({ ...files, 'src/sdk.js': doing('log(result);') });
  const entry = { ...site.pageEntries(), sdk: { import: './src/sdk.js', ...options } };
  const builds = await site.both({}, { entry });
  expect(builds.build.entrypoints.sdk.files).toHaveLength(1);
  expect(builds.build.chunksOf('home')).toContain('core-libraries');
  expect((await browser.expectSame(builds, 'sdk')).logged).toContain(RESULT);
});

test('an excluded entry keeps the entries that it depends on self-contained too', async () => {
  const site = new Site({ ...files, 'pages/embed.js': doing('log(result);') });
  const entry = { ...site.pageEntries(), embed: { import: './pages/embed.js', dependOn: 'help' } };
  const builds = await site.both({ excludeEntries: ['embed'] }, { entry });
  expect(builds.build.urls(['embed']).js.join()).not.toContain('core-');
  await browser.expectSame(builds, 'embed');
});

test('a build that is limited to one chunk is left as it is', async () => {
  const plugins = () => [new (require('webpack').optimize.LimitChunkCountPlugin)({ maxChunks: 1 })];
  const { control, build } = await new Site(files).both({ manifest: false }, { plugins });
  expect(build.output).toEqual(control.output);
});

test('a build for Node is left as it is', async () => {
  const site = new Site({ ...files, 'pages/home.js': doing('console.log(result);') });
  const { control, build } = await site.both({ manifest: false }, { target: 'node', ...unhashed });
  expect(build.output).toEqual(control.output);
  expect(site.has('core-library.json')).toBe(false);
  expect(String(execFileSync(process.execPath, [path.join(build.folder, 'home.js')]))).toBe(
    `${RESULT}\n`,
  );
});

test('a Module Federation host needs only the remote entry, and a singleton runs once', async () => {
  const { ModuleFederationPlugin } = require('webpack').container;
  const shared = { dom: { singleton: true, requiredVersion: false } };
  const start = (request) => `wait(import('${request}'));`;
  const site = new Site({
    ...files,
    'src/exposed.js': doing(`import $ from 'dom'; log($(result));`),
    'src/host.js': `import 'dom'; ${start('remote/exposed')}`,
    'host.js': start('./src/host.js'),
    'pages/home.js': `import { double } from 'toolbox'; import { bar } from 'charts'; log(bar(double(1)));`,
    'pages/cart.js': `import { double } from 'toolbox'; import { pie } from 'charts'; log(pie(double(1)));`,
    'pages/help.js': null,
  });
  const output = { path: site.path('public') };
  const exposes = { './exposed': './src/exposed.js' };
  const remote = await site.build(
    {},
    {
      output: { ...output, uniqueName: 'remote' },
      plugins: [
        new ModuleFederationPlugin({ name: 'remote', filename: 'remote.js', exposes, shared }),
      ],
    },
  );
  expect(remote.bundle().text).toContain('BAR_CHART');
  const host = await site.build(null, {
    entry: { host: './host.js' },
    output,
    plugins: [new ModuleFederationPlugin({ remotes: { remote: 'remote@/remote.js' }, shared })],
  });
  const page = await browser.visit(host, 'host');
  expect(page.logged).toEqual(['ran dom', 'ran charts', `DOM_NODE ${RESULT}`]);
  expect(page.requests).not.toContain(remote.bundle().file);
});

test('a lazy chunk that a page and an excluded entry share, each using other exports of it', async () => {
  const lazily = (name) =>
    `wait(import(/* webpackChunkName: "part" */ '../src/part.js').then((m) => log(m.${name}())));`;
  const site = new Site({
    ...npmPackage(
      'pair',
      {
        'index.js': `import { inner } from './inner.js'; export const big = () => inner(); export const small = () => 'small';`,
        'inner.js': `export const inner = () => String(['big']);`,
      },
      { sideEffects: false },
    ),
    'src/part.js': `import * as pair from 'pair'; export const big = () => pair.big(); export const small = () => pair.small();`,
    'pages/home.js': `import { small } from 'pair'; log(small());`,
    'pages/cart.js': lazily('big'),
    'pages/embed.js': lazily('small'),
  });
  const builds = await site.both({ profile: 'all', excludeEntries: ['embed'] });
  expect((await browser.expectSame(builds, 'cart')).logged).toEqual(['big']);
  expect((await browser.expectSame(builds, 'embed')).logged).toEqual(['small']);
});
