const path = require('node:path');
const webpack = require('webpack');
const { npmPackage } = require('../../support/site');
const { htmlPlugins, jsonOf, onDisk, subject, textOf } = require('./site');

const BOTH = ['js', 'css'];
const CODE = /\.(js|css)$/;

/** Installs the service worker, and opens the page again with nothing but that to serve it. */
async function visitFromCache({ tab, open, settle }) {
  await open();
  await settle();
  try {
    await tab.evaluate(async () => {
      const { installing } = await navigator.serviceWorker.register('/service-worker.js');
      while (!['activated', 'redundant'].includes(installing.state))
        await new Promise((resolve) => (installing.onstatechange = resolve));
    });
    const requests = await open();
    await settle();
    const missed = requests.filter(
      (file) => file !== 'service-worker.js' && !/^workbox-/.test(file),
    );
    await tab.evaluate((files) => window.log('from the server:', files.length), missed);
  } finally {
    await tab.evaluate(async () => {
      for (const each of await navigator.serviceWorker.getRegistrations()) await each.unregister();
      for (const name of await caches.keys()) await caches.delete(name);
    });
  }
}
const OFFLINE = {
  visit: visitFromCache,
  bundles: BOTH,
  proof: ({ logged }) => expect(logged).toContain('from the server: 0'),
};

const federating = (shared) => ({
  plugins: [
    new webpack.container.ModuleFederationPlugin({
      name: 'shop',
      filename: 'remoteEntry.js',
      exposes: { './offer': './src/offer.js' },
      remotes: { shop: 'shop@/remoteEntry.js' },
      shared,
    }),
  ],
});
const FEDERATED = {
  'src/offer.js': `export { Counter } from 'lib';`,
  'src/later.js': `import { Counter } from 'lib';
    export const later = () => import('shop/offer').then((offer) => {
      log('one library:', offer.Counter === Counter);
      return 21;
    });`,
};

module.exports = [
  {
    packages: ['webpack'],
    setup: '`BannerPlugin`, with a comment',
    config: () => ({
      plugins: [
        new webpack.BannerPlugin({
          banner: 'Of the shop',
          stage: webpack.Compilation.PROCESS_ASSETS_STAGE_REPORT,
        }),
      ],
    }),
    bundles: BOTH,
    proof({ build }) {
      for (const file of onDisk(build, CODE))
        expect(build.read(file)).toMatch(/^\/\*! Of the shop/);
    },
  },
  {
    packages: ['webpack'],
    setup: '`BannerPlugin`, with code and `entryOnly`',
    config: () => ({
      plugins: [
        new webpack.BannerPlugin({
          banner: `log('banner');`,
          raw: true,
          entryOnly: true,
          test: /\.js$/,
        }),
      ],
    }),
    bundles: BOTH,
    proof: ({ logged }) => expect(logged).toContain('banner'),
  },
  {
    packages: ['webpack'],
    setup: '`ProvidePlugin`, for a package',
    files: subject(`import 'widget';`, {
      'index.js': `log('provided', new Tally().add(5)._total);`,
    }),
    config: () => ({ plugins: [new webpack.ProvidePlugin({ Tally: ['lib', 'Counter'] })] }),
    bundles: BOTH,
    bundled: ['provided'],
    proof: ({ logged }) => expect(logged).toContain('provided 5'),
  },
  {
    packages: ['webpack'],
    setup: '`DefinePlugin`, for a package',
    files: subject(`import 'widget';`, {
      'index.js': `log(RELEASE); if (DEBUG) require('absent');`,
    }),
    config: () => ({
      plugins: [new webpack.DefinePlugin({ RELEASE: '"release 7"', DEBUG: false })],
    }),
    bundles: BOTH,
    bundled: ['release 7'],
    proof: ({ logged }) => expect(logged).toContain('release 7'),
  },
  {
    packages: ['webpack'],
    setup: '`SourceMapDevToolPlugin`, with maps in a folder',
    config: () => ({
      plugins: [new webpack.SourceMapDevToolPlugin({ filename: 'maps/[file].map' })],
    }),
    bundles: BOTH,
    proof({ build }) {
      for (const file of onDisk(build, CODE)) {
        const [, map] = /sourceMappingURL=(maps\/\S+\.map)/.exec(build.read(file));
        expect(jsonOf(build, map).file).toBe(file);
      }
      expect(textOf(build, /\.js\.map$/)).toContain('export class Counter');
    },
  },
  {
    packages: ['webpack'],
    setup: '`ModuleFederationPlugin`, with nothing shared',
    files: FEDERATED,
    config: () => federating(),
    bundles: BOTH,
    proof: ({ logged }) => expect(logged).toContain('one library: false'),
  },
  {
    packages: ['webpack'],
    setup: '`ModuleFederationPlugin`, with an eager singleton',
    files: FEDERATED,
    config: () => federating({ lib: { eager: true, singleton: true, requiredVersion: '^1.0.0' } }),
    bundles: BOTH,
    proof: ({ logged }) => expect(logged).toContain('one library: true'),
  },
  {
    packages: ['dotenv-webpack'],
    setup: 'a variable that a package reads',
    files: {
      ...subject(`import 'widget';`, { 'index.js': 'log(process.env.SHOP_GREETING);' }),
      '.env': 'SHOP_GREETING=welcome in',
    },
    config: ({ site }) => ({
      plugins: [new (require('dotenv-webpack'))({ path: site.path('.env') })],
    }),
    bundles: BOTH,
    bundled: ['welcome in'],
    proof: ({ logged }) => expect(logged).toContain('welcome in'),
  },
  {
    packages: ['moment-locales-webpack-plugin'],
    setup: '`localesToKeep`',
    files: {
      'src/subject.js': `import moment from 'moment';
        log(['fr', 'de'].map((name) => moment.utc(0).locale(name).format('MMMM')));`,
    },
    config: () => ({
      resolve: { alias: { moment: path.dirname(require.resolve('moment/package.json')) } },
      plugins: [new (require('moment-locales-webpack-plugin'))({ localesToKeep: ['fr'] })],
    }),
    bundles: BOTH,
    bundled: ['Invalid date'],
    proof: ({ logged }) => expect(logged).toContain('janvier,January'),
  },
  {
    packages: ['webpack-retry-chunk-load-plugin'],
    setup: 'a lazy chunk that fails once',
    config: () => ({
      plugins: [new (require('webpack-retry-chunk-load-plugin').RetryChunkLoadPlugin)()],
    }),
    async visit({ tab, open, settle }) {
      // To webpack, a script that does not hold its chunk has failed.
      const empty = (route) => route.fulfill({ contentType: 'text/javascript', body: '' });
      await tab.route(/\/lazy\.\w+\.js$/, empty);
      try {
        const requests = await open();
        await settle();
        const retries = requests.filter((url) => url.includes('retry-attempt'));
        await tab.evaluate((count) => window.log('retries:', count), retries.length);
      } finally {
        await tab.unrouteAll();
      }
    },
    bundles: BOTH,
    proof: ({ logged }) => expect(logged).toContain('retries: 1'),
  },
  {
    packages: ['workbox-webpack-plugin'],
    setup: '`GenerateSW`',
    config() {
      const { GenerateSW } = require('workbox-webpack-plugin');
      // Minifying Workbox's own code would take seconds.
      return { plugins: [...htmlPlugins(), new GenerateSW({ mode: 'none' })] };
    },
    ...OFFLINE,
  },
  {
    packages: ['workbox-webpack-plugin'],
    setup: '`InjectManifest`, with `chunks`',
    files: {
      'src/service-worker.js': `import { keep } from 'keeper'; keep(self.__WB_MANIFEST.map(({ url }) => url));`,
      ...npmPackage('keeper', {
        'index.js': `export function keep(urls) {
          const all = [...urls, '/home.html', '/cart.html'];
          oninstall = (event) => event.waitUntil(caches.open('site').then((cache) => cache.addAll(all)));
          onfetch = (event) => event.respondWith(caches.match(event.request).then((hit) => hit ?? fetch(event.request)));
        }`,
      }),
    },
    config({ site }) {
      const { InjectManifest } = require('workbox-webpack-plugin');
      const options = {
        swSrc: site.path('src/service-worker.js'),
        chunks: ['home', 'cart', 'lazy'],
      };
      return { plugins: [...htmlPlugins(), new InjectManifest(options)] };
    },
    ...OFFLINE,
  },
  {
    packages: ['@sentry/webpack-plugin'],
    setup: 'debug ids and a release, with no upload',
    files: { 'src/subject.js': `log('release', window.SENTRY_RELEASE.id);` },
    config() {
      // These settings keep it off the network, whatever the environment holds.
      const plugin = require('@sentry/webpack-plugin').sentryWebpackPlugin({
        telemetry: false,
        authToken: '',
        silent: true,
        sourcemaps: { upload: false, delete: false },
        release: {
          name: 'seven',
          create: false,
          finalize: false,
          setCommits: false,
          deploy: false,
        },
      });
      return { devtool: 'source-map', plugins: [plugin] };
    },
    bundles: BOTH,
    proof({ build, logged }) {
      expect(logged).toContain('release seven');
      for (const file of onDisk(build, /\.js$/))
        expect(build.read(file)).toContain('_sentryDebugIds');
    },
  },
];
