const { NOTHING_LAZY, onDisk, textOf } = require('./site');

const BOTH = ['js', 'css'];
const PER_FILE_NAMES = 'each file would get other names for the same properties';

const minimizing = (...minimizer) => ({ optimization: { minimizer } });
const terser = (options) => new (require('terser-webpack-plugin'))(options);
const esbuild = (options) => new (require('esbuild-loader').EsbuildPlugin)(options);

function cssMinimizer(minify, minimizerOptions) {
  const Plugin = require('css-minimizer-webpack-plugin');
  return minimizing('...', new Plugin({ minify: Plugin[minify], minimizerOptions }));
}

function scriptsAreMinified({ build }) {
  expect(textOf(build, /\.js$/)).toContain('window.kept=');
  expect(textOf(build, /\.js$/)).not.toContain('amount');
}

function sheetsAreMinified({ build }) {
  expect(textOf(build, /\.css$/)).toContain('.side{float:left}');
  expect(textOf(build, /\.css$/)).not.toContain('#ff0000');
}

const propertiesAreRenamed = ({ build }) => expect(textOf(build, /\.js$/)).not.toContain('_total');

const obfuscating = (options) => ({
  plugins: [new (require('webpack-obfuscator'))({ seed: 1, ...options })],
});

module.exports = [
  {
    packages: ['terser-webpack-plugin'],
    setup: 'defaults, which extract licence comments',
    config: () => minimizing(terser()),
    bundles: BOTH,
    proof({ build }) {
      scriptsAreMinified({ build });
      const [holder] = onDisk(build, /\.js$/).filter((file) =>
        build.read(file).includes('window.kept'),
      );
      const [, licences] = /please see (\S+)/.exec(build.read(holder));
      expect(build.read(licences)).toContain('lib, under the MIT licence');
    },
  },
  {
    packages: ['terser-webpack-plugin'],
    setup: '`mangle.properties`',
    config: () =>
      minimizing(terser({ terserOptions: { mangle: { properties: { regex: /^_total/ } } } })),
    bundles: [],
    because: PER_FILE_NAMES,
    proof: propertiesAreRenamed,
  },
  {
    packages: ['terser-webpack-plugin', '@swc/core'],
    setup: '`swcMinify`',
    config: () => minimizing(terser({ minify: require('terser-webpack-plugin').swcMinify })),
    bundles: BOTH,
    proof: scriptsAreMinified,
  },
  {
    packages: ['esbuild-loader'],
    setup: '`EsbuildPlugin` for scripts and CSS, to ES2015',
    config: () => minimizing(esbuild({ target: 'es2015', css: true })),
    bundles: BOTH,
    proof({ build }) {
      scriptsAreMinified({ build });
      sheetsAreMinified({ build });
      expect(textOf(build, /\.js$/)).not.toMatch(/\basync[ (]/);
    },
  },
  {
    packages: ['esbuild-loader'],
    setup: '`EsbuildPlugin` with `mangleProps`',
    config: () => minimizing(esbuild({ mangleProps: /^_total/ })),
    bundles: [],
    because: PER_FILE_NAMES,
    proof: propertiesAreRenamed,
  },
  {
    packages: ['webpack-obfuscator'],
    setup: 'as a plugin',
    config: () => obfuscating({ rotateStringArray: true }),
    bundles: BOTH,
    proof({ build }) {
      for (const file of onDisk(build, /\.js$/)) expect(build.read(file)).toMatch(/_0x[\da-f]{4}/);
    },
  },
  {
    packages: ['webpack-obfuscator'],
    setup: '`renameProperties`',
    files: NOTHING_LAZY,
    config: () => obfuscating({ renameProperties: true }),
    bundles: [],
    because: PER_FILE_NAMES,
    proof: propertiesAreRenamed,
  },
  {
    packages: ['css-minimizer-webpack-plugin'],
    setup: 'defaults',
    config: () => cssMinimizer('cssnanoMinify'),
    bundles: BOTH,
    proof: sheetsAreMinified,
  },
  {
    packages: ['css-minimizer-webpack-plugin', 'cssnano-preset-advanced'],
    setup: 'the advanced preset',
    config: () =>
      cssMinimizer('cssnanoMinify', { preset: require.resolve('cssnano-preset-advanced') }),
    bundles: ['js'],
    because: 'it renames keyframes and renumbers `z-index` file by file',
    async proof({ style }) {
      expect([await style('.menu', 'z-index'), await style('.modal', 'z-index')]).toEqual([
        '2',
        '3',
      ]);
    },
  },
  {
    packages: ['css-minimizer-webpack-plugin', 'lightningcss'],
    setup: '`lightningCssMinify`',
    config: () => cssMinimizer('lightningCssMinify'),
    bundles: BOTH,
    proof: sheetsAreMinified,
  },
  {
    packages: ['css-minimizer-webpack-plugin', 'csso'],
    setup: '`cssoMinify`',
    config: () => cssMinimizer('cssoMinify'),
    bundles: BOTH,
    proof: sheetsAreMinified,
  },
  {
    packages: ['css-minimizer-webpack-plugin', 'clean-css'],
    setup: '`cleanCssMinify`',
    config: () => cssMinimizer('cleanCssMinify'),
    bundles: BOTH,
    proof: sheetsAreMinified,
  },
  {
    packages: ['css-minimizer-webpack-plugin', 'clean-css'],
    setup: '`cleanCssMinify` with all of level 2',
    files: {
      'src/subject.js': `import './subject.css';`,
      'src/subject.css': '@keyframes idle { to { top: 0 } }',
    },
    config: () => cssMinimizer('cleanCssMinify', { level: { 2: { all: true } } }),
    bundles: ['js'],
    because: 'it drops the fonts and keyframes that a file does not use itself',
    proof: ({ build }) => expect(textOf(build, /\.css$/)).not.toContain('@keyframes idle'),
  },
];
