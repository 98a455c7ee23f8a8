const { npmPackage } = require('../../support/site');
const { EXTRACT } = require('../../support/styles');
const { onDisk, subject, textOf } = require('./site');

const BOTH = ['js', 'css'];
const GREEN = 'rgb(0, 128, 0)';
const SVG =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 7 7" width="7" height="7"><path d="M0 0h7v7z"/></svg>';

/** A package's sheet and one of the site's, which a loader must both turn green. */
const greenSheets = (extension, sheet) => ({
  files: {
    ...subject(`import 'widget/index.${extension}'; import './subject.${extension}';`, {
      [`index.${extension}`]: sheet('packaged'),
    }),
    [`src/subject.${extension}`]: sheet('subject'),
  },
  bundles: BOTH,
  bundled: ['.packaged'],
  async proof({ style }) {
    expect([await style('.packaged', 'color'), await style('.subject', 'color')]).toEqual([
      GREEN,
      GREEN,
    ]);
  },
});

const TYPED = {
  files: subject(`import { size } from 'widget/index.ts'; log(size('typed'));`, {
    'index.ts': `enum Unit { Pixel = 'px of widget' }
      export const size = (text: string): string => text.length + Unit.Pixel;`,
  }),
  bundles: BOTH,
  bundled: ['px of widget'],
  proof: ({ logged }) => expect(logged).toContain('5px of widget'),
};

const LOWERED = {
  bundles: BOTH,
  proof({ build }) {
    expect(textOf(build, /\.js$/)).toContain('Cannot call a class as a function');
    expect(textOf(build, /\.js$/)).not.toMatch(/\basync[ (]/);
  },
};
const BABEL = {
  loader: 'babel-loader',
  options: { presets: [[require.resolve('@babel/preset-env'), { targets: 'ie 11' }]] },
};

/** An image that a package's script and its sheet both refer to. */
const PICTURED = subject(
  `import { icon } from 'widget';
  const image = Object.assign(new Image(), { src: icon });
  wait(image.decode().then(() => log(icon, image.width)));`,
  {
    'index.js': `import './index.css'; export { default as icon } from './icon.svg';`,
    'index.css': '.packaged { background-image: url(./icon.svg) }',
    'icon.svg': SVG,
  },
);
// As webpack's guide has it for the old asset loaders, which must leave url() to asset modules.
const oldAssetRule = (use) => ({
  test: /\.svg$/,
  dependency: { not: ['url'] },
  type: 'javascript/auto',
  use,
});

module.exports = [
  {
    packages: ['mini-css-extract-plugin', 'css-loader'],
    setup: 'files in a folder, with `@import` and `url()`',
    files: subject(`import 'widget/index.css';`, {
      'index.css': `@import './wide.css' (min-width: 1px); .packaged { background-image: url(./icon.svg) }`,
      'wide.css': '.packaged { color: green }',
      'icon.svg': SVG,
    }),
    config: () => ({
      output: { publicPath: 'auto' },
      plugins: [
        new (require('mini-css-extract-plugin'))({ filename: 'css/[name].[contenthash].css' }),
      ],
    }),
    bundles: BOTH,
    bundled: ['.packaged'],
    async proof({ build, style }) {
      expect(onDisk(build, /\.css$/)).toEqual(onDisk(build, /^css\//));
      expect(await style('.packaged', 'color')).toBe(GREEN);
      expect(await style('.packaged', 'background-image')).toMatch(/\d\/\w+\.svg/);
    },
  },
  {
    packages: ['css-loader'],
    setup: 'CSS modules, with `composes`',
    files: {
      ...subject(
        `import { label } from './own.module.css';
        document.querySelector('.subject').className += ' ' + label;
        log(label);`,
        { 'base.module.css': '.base { color: green; top: 1px; --from: widget }' },
      ),
      'src/own.module.css': `.label { composes: base from 'widget/base.module.css'; top: 2px }`,
    },
    config: () => ({}),
    bundles: BOTH,
    bundled: ['--from'],
    async proof({ style }) {
      expect([await style('.subject', 'color'), await style('.subject', 'top')]).toEqual([
        GREEN,
        '2px',
      ]);
    },
  },
  {
    packages: ['style-loader'],
    setup: 'for all CSS',
    config: () => ({ rules: [{ test: /\.css$/, use: ['style-loader', 'css-loader'] }] }),
    bundles: ['js'],
    because: 'styles from style-loader are left alone',
    async proof({ build, style }) {
      expect(onDisk(build, /\.css$/)).toEqual([]);
      expect(await style('.side', 'float')).toBe('left');
    },
  },
  {
    packages: ['postcss-loader', 'autoprefixer'],
    setup: 'for all CSS',
    files: subject(`import 'widget/index.css';`, {
      'index.css': '.packaged { user-select: none }',
    }),
    config() {
      const plugins = [require('autoprefixer')({ overrideBrowserslist: 'safari 12' })];
      const postcss = { loader: 'postcss-loader', options: { postcssOptions: { plugins } } };
      return { rules: [{ test: /\.css$/, use: [...EXTRACT, postcss] }] };
    },
    bundles: BOTH,
    bundled: ['-webkit-user-select'],
    proof: ({ build }) => expect(textOf(build, /\.css$/)).toContain('-webkit-user-select'),
  },
  {
    packages: ['sass-loader'],
    setup: 'in a package and in the site',
    config: () => ({ rules: [{ test: /\.scss$/, use: [...EXTRACT, 'sass-loader'] }] }),
    ...greenSheets('scss', (name) => `$tone: green; .${name} { color: $tone }`),
  },
  {
    packages: ['less-loader'],
    setup: 'in a package and in the site',
    config: () => ({ rules: [{ test: /\.less$/, use: [...EXTRACT, 'less-loader'] }] }),
    ...greenSheets('less', (name) => `@tone: green; .${name} { color: @tone }`),
  },
  {
    packages: ['file-loader'],
    setup: "a package's image",
    files: PICTURED,
    config: () => ({
      rules: [
        oldAssetRule({
          loader: 'file-loader',
          options: { name: 'img/[name].[contenthash:8].[ext]' },
        }),
      ],
    }),
    bundles: BOTH,
    bundled: ['img/icon.'],
    proof: ({ logged }) => expect(logged.join()).toMatch(/\/img\/icon\.\w{8}\.svg 7/),
  },
  {
    packages: ['url-loader'],
    setup: "a package's image, under `limit`",
    files: PICTURED,
    config: () => ({ rules: [oldAssetRule({ loader: 'url-loader', options: { limit: 8192 } })] }),
    bundles: BOTH,
    bundled: ['data:image/svg'],
    proof: ({ logged }) => expect(logged.join()).toMatch(/data:image\/svg\+xml;base64,\S+ 7/),
  },
  {
    packages: ['babel-loader'],
    setup: 'preset-env, also over packages',
    config: () => ({ rules: [{ test: /\.js$/, exclude: /css-loader|mini-css/, use: BABEL }] }),
    ...LOWERED,
  },
  {
    packages: ['thread-loader'],
    setup: 'before babel-loader',
    config() {
      const threads = { loader: 'thread-loader', options: { workers: 1, poolTimeout: 50 } };
      return { rules: [{ test: /\.js$/, exclude: /css-loader|mini-css/, use: [threads, BABEL] }] };
    },
    ...LOWERED,
  },
  {
    packages: ['swc-loader'],
    setup: 'to ES5, also over packages',
    config: () => ({
      rules: [
        {
          test: /\.js$/,
          exclude: /css-loader|mini-css/,
          loader: 'swc-loader',
          options: { jsc: { target: 'es5' } },
        },
      ],
    }),
    ...LOWERED,
  },
  {
    packages: ['ts-loader'],
    setup: "`transpileOnly`, on a package's source",
    config: () => ({
      rules: [{ test: /\.ts$/, loader: 'ts-loader', options: { transpileOnly: true } }],
    }),
    ...TYPED,
    files: {
      ...TYPED.files,
      'tsconfig.json': JSON.stringify({
        compilerOptions: { target: 'es2020', module: 'es2020' },
        files: ['node_modules/widget/index.ts'],
      }),
    },
  },
  {
    packages: ['esbuild-loader'],
    setup: "as a loader, on a package's TypeScript",
    config: () => ({
      rules: [{ test: /\.[jt]s$/, loader: 'esbuild-loader', options: { target: 'es2015' } }],
    }),
    ...TYPED,
  },
  {
    packages: ['vue-loader'],
    setup: "a package's component, with scoped styles",
    files: subject(
      `import { createApp } from 'vue'; import Badge from 'widget/Badge.vue';
      createApp(Badge, { count: 3 }).mount('.subject');
      log(document.querySelector('.subject').textContent);`,
      {
        'Badge.vue': `<script setup>defineProps(['count']);</script>
          <template><b class="badge">{{ count }} in the badge</b></template>
          <style scoped>.badge { color: green }</style>`,
      },
    ),
    config: () => ({
      resolve: { alias: { vue$: require.resolve('vue/dist/vue.runtime.esm-browser.prod.js') } },
      rules: [{ test: /\.vue$/, loader: 'vue-loader' }],
      plugins: [new (require('vue-loader').VueLoaderPlugin)()],
    }),
    bundles: BOTH,
    bundled: [' in the badge', '.badge[data-v-'],
    async proof({ logged, style }) {
      expect(logged).toContain('3 in the badge');
      expect(await style('.badge', 'color')).toBe(GREEN);
    },
  },
  {
    packages: ['@svgr/webpack'],
    setup: "a package's icon as a component",
    files: {
      ...subject(`import Icon from 'widget/icon.svg'; log(Icon({}));`, { 'icon.svg': SVG }),
      ...npmPackage('react', {
        'index.js': `export const createElement = (tag, props, ...children) => tag + '(' + children + ')';`,
      }),
    },
    config: () => ({ rules: [{ test: /\.svg$/, use: '@svgr/webpack' }] }),
    bundles: BOTH,
    bundled: ['M0 0h7v7z'],
    proof: ({ logged }) => expect(logged).toContain('svg(path())'),
  },
  {
    packages: ['svg-sprite-loader'],
    setup: 'a sprite made in the browser',
    files: subject(
      `import icon from 'widget/icon.svg';
      wait(loaded.then(() => log(icon.id, document.querySelectorAll('symbol#icon').length)));`,
      { 'icon.svg': SVG },
    ),
    config: () => ({ rules: [{ test: /\.svg$/, loader: 'svg-sprite-loader' }] }),
    bundles: BOTH,
    bundled: ['<symbol'],
    proof: ({ logged }) => expect(logged).toContain('icon 1'),
  },
  {
    packages: ['svg-sprite-loader'],
    setup: '`extract`, with its plugin',
    files: subject(`import icon from 'widget/icon.svg'; log(icon.url);`, { 'icon.svg': SVG }),
    config: () => ({
      rules: [{ test: /\.svg$/, loader: 'svg-sprite-loader', options: { extract: true } }],
      plugins: [new (require('svg-sprite-loader/plugin'))()],
    }),
    bundles: BOTH,
    bundled: ['icon-usage'],
    proof({ build, logged }) {
      expect(logged).toContain('/sprite.svg#icon-usage');
      expect(build.read('sprite.svg')).toContain('<symbol');
    },
  },
  {
    packages: ['svg-sprite-loader'],
    setup: '`extract`, with `[chunkname]` and a hash in the name',
    files: subject(
      `import icon from 'widget/icon.svg';
      wait(fetch(icon.url).then((reply) => reply.text()).then((text) => log('sprite', text.includes('<symbol'))));`,
      { 'icon.svg': SVG },
    ),
    config: () => ({
      rules: [
        {
          test: /\.svg$/,
          loader: 'svg-sprite-loader',
          options: { extract: true, spriteFilename: '[chunkname].[hash:8].svg' },
        },
      ],
      plugins: [new (require('svg-sprite-loader/plugin'))()],
    }),
    bundles: BOTH,
    proof: ({ logged }) => expect(logged).toContain('sprite true'),
  },
  {
    packages: ['source-map-loader'],
    setup: "a package's own map",
    files: subject(`import 'widget';`, {
      'index.js': `log('mapped widget');\n//# sourceMappingURL=index.js.map`,
      'index.js.map': JSON.stringify({
        version: 3,
        sources: ['original.coffee'],
        sourcesContent: [`log 'mapped widget'`],
        names: [],
        mappings: 'AAAA,IAAI',
      }),
    }),
    config: () => ({
      devtool: 'source-map',
      rules: [{ test: /\.js$/, enforce: 'pre', use: 'source-map-loader' }],
    }),
    bundles: BOTH,
    bundled: ['mapped widget'],
    proof({ build }) {
      const holders = onDisk(build, /\.js$/).filter((file) =>
        build.read(file).includes('mapped widget'),
      );
      expect(holders).not.toEqual([]);
      for (const file of holders) expect(build.read(`${file}.map`)).toContain('original.coffee');
    },
  },
  {
    packages: ['worker-loader'],
    setup: "a worker that imports the pages' library",
    files: {
      'src/subject.js': `import Summer from './sum.worker.js';
        const worker = new Summer();
        wait(new Promise((resolve, reject) => Object.assign(worker, { onmessage: resolve, onerror: reject }))
          .then(({ data }) => log('worker', data)));`,
      'src/sum.worker.js': `import './quiet'; import { Counter } from 'lib'; postMessage(new Counter().add(7)._total);`,
      'src/quiet.js': 'self.window = self; self.log = () => {};',
    },
    config: () => ({ rules: [{ test: /\.worker\.js$/, loader: 'worker-loader' }] }),
    bundles: BOTH,
    proof: ({ logged }) => expect(logged).toContain('worker 7'),
  },
  {
    packages: ['expose-loader'],
    setup: 'a library as a global',
    files: {
      'src/subject.js': `log(Object.keys(window.Lib).sort(), new Lib.Counter().add(4)._total);`,
    },
    config: ({ site }) => ({
      rules: [
        {
          include: site.path('node_modules/lib'),
          loader: 'expose-loader',
          options: { exposes: 'Lib' },
        },
      ],
    }),
    bundles: BOTH,
    proof: ({ logged }) => expect(logged).toContain('Counter,merge,twice 4'),
  },
];
