// Code that is loaded by something other than a page's tags, in learn mode and from a store.
const { ModuleFederationPlugin } = require('webpack').container;
const { adopt } = require('../support/adoption');
const { useBrowser } = require('../support/browser');
const { shop } = require('../support/shop');
const { Site, npmPackage } = require('../support/site');

const browser = useBrowser();

test('workers, worklets and a library each work alone', async () => {
  const doing = (statement) => `import '../src/quiet.js'; import { double } from 'toolbox';
    import { radar } from 'charts'; const result = radar(double(21)); ${statement}`;
  const processor = (name) =>
    doing(`registerProcessor('${name}', class extends AudioWorkletProcessor {
      constructor() { super(); this.port.postMessage(result); } process() {} });`);
  const site = new Site({
    ...shop,
    'src/quiet.js': `globalThis.log ??= () => {}; globalThis.self ??= globalThis;`,
    'src/job.js': doing('postMessage(result);'),
    'src/hum.js': processor('hum'),
    'src/sdk.js': doing('export default result;'),
    'pages/search.js': doing('self.postMessage(result);'),
    'pages/tone.js': processor('tone'),
    'pages/plain.js': `
      const hear = (port) => new Promise((done, fail) => Object.assign(port, { onmessage: (e) => done(log(e.data)), onerror: fail }));
      const audio = new OfflineAudioContext(1, 128, 44100);
      wait((async () => {
        await hear(new Worker(new URL('../src/job.js', import.meta.url)));
        await hear(new Worker('/search.js'));
        await audio.audioWorklet.addModule(new URL('../src/hum.js', import.meta.url));
        await audio.audioWorklet.addModule('/tone.js');
        for (const name of ['hum', 'tone']) await hear(new AudioWorkletNode(audio, name).port);
        log(Sdk.default);
      })());`,
  });
  const config = {
    entry: {
      ...site.pageEntries(),
      sdk: { import: './src/sdk.js', library: { name: 'Sdk', type: 'umd' } },
    },
    output: { filename: '[name].js' },
    module: { parser: { javascript: { worker: ['*audio.audioWorklet.addModule()', '...'] } } },
  };
  const see = async (build) => {
    const { logged, requests } = await browser.open(build.folder, { js: ['/sdk.js', '/plain.js'] });
    expect(requests.join()).not.toContain('core-');
    return [logged, await browser.logOf(build, 'home')];
  };
  const { seen } = await adopt(site, see, { config });
  expect(seen[0]).toEqual(['ran charts', ...Array(5).fill('RADAR_CHART 42')]);
});

test('Module Federation, with the plugin in host and remote, runs a singleton once', async () => {
  // Being eager, it can be imported by a library in a bundle.
  const shared = { dom: { singleton: true, requiredVersion: false, eager: true } };
  const page = `import { bar } from 'charts'; import '../src/app.js'; log(bar(1));`;
  const files = {
    ...shop,
    ...npmPackage('skin', {
      'index.js': `import $ from 'dom'; export const skin = (a) => $(a);`,
    }),
    'pages/home.js': page,
    'pages/cart.js': page,
    'pages/help.js': null,
  };
  const app = (name) => `import { skin } from 'skin'; import 'charts'; log(skin('${name}'));`;
  const remote = new Site({ ...files, 'src/app.js': app('remote') });
  const host = new Site({ ...files, 'src/app.js': `${app('host')} wait(import('remote/app'));` });
  const federated = (name, options) => ({
    output: { path: host.path(`public/${name}`), publicPath: `/${name}/`, uniqueName: name },
    plugins: () => [new ModuleFederationPlugin({ name, shared, ...options })],
  });
  const hosting = federated('host', { remotes: { remote: 'remote@/remote/entry.js' } });
  const exposing = federated('remote', {
    filename: 'entry.js',
    exposes: { './app': './src/app.js' },
  });

  let hostBuild = await host.build(null, hosting);
  const see = async () => {
    const js = hostBuild.entrypoints.home.files.map((file) => `/host/${file}`);
    const { logged, requests } = await browser.open(host.path('public'), { js });
    expect(requests.join()).not.toContain('remote/core-');
    return logged;
  };
  const { seen } = await adopt(remote, see, { config: exposing });
  expect(seen.filter((line) => /dom/i.test(line))).toEqual([
    'ran dom',
    'DOM_NODE host',
    'DOM_NODE remote',
  ]);
  const hosted = await adopt(host, (build) => see((hostBuild = build)), { config: hosting });
  expect(hosted.seen).toEqual(seen);
});
