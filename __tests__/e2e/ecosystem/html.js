const { NOTHING_LAZY, htmlPlugins, onDisk } = require('./site');

const BOTH = ['js', 'css'];

const htmlOf = ({ build, page }) => build.read(`${page}.html`);
const tagsOf = (seen) =>
  htmlOf(seen).match(/<script[^>]* src=[^>]*>|<link[^>]*stylesheet[^>]*>/g) ?? [];
const withHtml = (...plugins) => ({ plugins: [...htmlPlugins(), ...plugins] });

const beasties = (options) =>
  withHtml(new (require('beasties-webpack-plugin'))({ logLevel: 'silent', ...options }));
const hasCriticalStyles = (seen) => expect(htmlOf(seen)).toMatch(/<style>[^<]*\.side\{float:left/);

const inlineScripts = (options) => new (require('html-inline-script-webpack-plugin'))(options);
const inlineSheets = (options) => new (require('html-inline-css-webpack-plugin').default)(options);

/** Inlines matching scripts and keeps their files, as Create React App does with its runtime. */
const inlineChunks = (pattern) => (compiler) =>
  compiler.hooks.thisCompilation.tap('InlineChunks', (compilation) => {
    const { alterAssetTagGroups } = require('html-webpack-plugin').getHooks(compilation);
    alterAssetTagGroups.tap('InlineChunks', (groups) => {
      for (const tag of [...groups.headTags, ...groups.bodyTags]) {
        const file = tag.attributes.src?.slice(1);
        if (!file || !pattern.test(file)) continue;
        Object.assign(tag, { attributes: {}, innerHTML: compilation.assets[file].source() });
      }
      return groups;
    });
  });

module.exports = [
  {
    packages: ['html-webpack-plugin'],
    setup: 'a file for each entry',
    config: () => withHtml(),
    bundles: BOTH,
    proof: (seen) =>
      expect(tagsOf(seen).join()).toMatch(new RegExp(`defer[^>]* src="?/${seen.page}\\.`)),
  },
  {
    packages: ['html-webpack-plugin'],
    setup: "`hash`, `scriptLoading: 'module'` and one runtime chunk",
    config: () => ({
      optimization: { runtimeChunk: 'single' },
      plugins: htmlPlugins({ hash: true, scriptLoading: 'module' }),
    }),
    bundles: BOTH,
    proof: (seen) =>
      expect(tagsOf(seen).join()).toMatch(/type="?module"? src="?\/runtime\.\w+\.js\?\w+/),
  },
  {
    packages: ['webpack-subresource-integrity'],
    setup: 'with html-webpack-plugin',
    config: () => ({
      output: { crossOriginLoading: 'anonymous' },
      ...withHtml(new (require('webpack-subresource-integrity').SubresourceIntegrityPlugin)()),
    }),
    bundles: BOTH,
    proof(seen) {
      expect(tagsOf(seen)).not.toEqual([]);
      for (const tag of tagsOf(seen)) expect(tag).toMatch(/integrity="?sha384-/);
    },
  },
  {
    packages: ['beasties-webpack-plugin'],
    setup: 'defaults',
    config: () => beasties(),
    bundles: BOTH,
    proof: hasCriticalStyles,
  },
  {
    packages: ['beasties-webpack-plugin'],
    setup: '`pruneSource`',
    config: () => beasties({ pruneSource: true, preload: false }),
    bundles: ['js'],
    because: "it cuts one page's rules out of the file",
    proof(seen) {
      hasCriticalStyles(seen);
      for (const file of onDisk(seen.build, /\.css$/))
        expect(seen.build.read(file)).not.toContain('.side');
    },
  },
  {
    packages: ['beasties-webpack-plugin'],
    setup: '`inlineThreshold`, above the size of each file',
    config: () => beasties({ inlineThreshold: 100_000 }),
    bundles: ['js'],
    because: 'it deletes a file once one page has inlined it',
    proof(seen) {
      expect(htmlOf(seen)).toContain('.unused');
      expect(tagsOf(seen).join()).not.toContain('stylesheet');
    },
  },
  {
    packages: ['html-inline-script-webpack-plugin'],
    setup: 'defaults, which inline every script',
    config: () => withHtml(inlineScripts()),
    bundles: BOTH,
    proof(seen) {
      expect(htmlOf(seen)).toContain('window.kept');
      expect(onDisk(seen.build, /\.js$/)).toEqual([expect.stringMatching(/^lazy\./)]);
    },
  },
  {
    packages: ['html-inline-script-webpack-plugin'],
    setup: "`scriptMatchPattern` for the entries' files",
    files: {
      'src/subject.js': `log('the body is there:', Boolean(document.body));`,
    },
    config: () => withHtml(inlineScripts({ scriptMatchPattern: [/^(home|cart)\..*js$/] })),
    bundles: [],
    because: 'an inlined entry runs at once, and would wait for a bundle that is not inlined',
    proof: (seen) => expect(tagsOf(seen).join()).not.toMatch(/(home|cart)\.\w+\.js/),
  },
  {
    packages: ['html-webpack-plugin'],
    setup: 'a hook that inlines the runtime chunks',
    config: () => ({
      optimization: { runtimeChunk: true },
      ...withHtml(inlineChunks(/^runtime~/)),
    }),
    bundles: BOTH,
    proof(seen) {
      expect(htmlOf(seen)).toContain('ChunkLoadError');
      expect(tagsOf(seen).join()).not.toContain('runtime~');
    },
  },
  {
    packages: ['html-inline-css-webpack-plugin'],
    setup: 'defaults, which inline every stylesheet',
    files: NOTHING_LAZY,
    config: () => withHtml(inlineSheets()),
    bundles: ['js'],
    because: 'it removes the stylesheets',
    proof(seen) {
      expect(htmlOf(seen)).toContain('.unused');
      expect(onDisk(seen.build, /\.css$/)).toEqual([]);
    },
  },
  {
    packages: ['html-inline-css-webpack-plugin'],
    setup: "`filter` for the entries' files",
    config: () => withHtml(inlineSheets({ filter: (file) => /(home|cart)\./.test(file) })),
    bundles: ['js'],
    because: 'it removes the stylesheets',
    proof: (seen) => expect(htmlOf(seen)).toMatch(/<style[^<]*\.modal/),
  },
];
