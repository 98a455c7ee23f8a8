const { npmPackage } = require('./site');

/** One library of each common shape. */
const libraries = {
  ...npmPackage(
    'toolbox',
    {
      'index.js': ['add', 'double', 'shout', 'whisper']
        .map((name) => `export { default as ${name} } from './${name}.js';`)
        .join('\n'),
      'add.js': 'export default (a, b) => a + b;',
      'double.js': `import add from './add.js'; export default (a) => add(a, a);`,
      'shout.js': `import text from './text.js'; export default (a) => text(a).toUpperCase();`,
      'whisper.js': `import text from './text.js'; export default (a) => text(a).toLowerCase();`,
      'text.js': 'export default (a) => `TEXT_HELPER ${a}`;',
    },
    { sideEffects: false },
  ),
  ...npmPackage('charts', {
    'index.js': `
      import { scale } from 'scales';
      export const SIZE = 10;
      export function bar(n) { return 'BAR_CHART ' + scale(n); }
      export function pie(n) { return 'PIE_CHART ' + n; }
      export function radar(n) { return 'RADAR_CHART ' + n; }
      log('ran charts');`,
  }),
  ...npmPackage('scales', { 'index.js': 'export const scale = (n) => n * 100;' }),
  ...npmPackage('dom', {
    'index.js': `log('ran dom'); module.exports = function $(name) { return 'DOM_NODE ' + name; };`,
  }),
  ...npmPackage('rare', { 'index.js': `log('ran rare'); exports.rare = () => 'RARE_LIBRARY';` }),
};

const shop = {
  ...libraries,
  'src/layout.js': `import $ from 'dom'; export const layout = (name) => 'SITE_LAYOUT ' + $(name);`,
  'pages/home.js': `
    import { double, shout } from 'toolbox';
    import { bar, SIZE } from 'charts';
    import { layout } from '../src/layout.js';
    log(layout('home'), double(SIZE), shout('a'), bar(1));`,
  'pages/cart.js': `
    import { double, shout } from 'toolbox';
    import { pie } from 'charts';
    import { layout } from '../src/layout.js';
    log(layout('cart'), double(2), shout('b'), pie(2));`,
  'pages/help.js': `const $ = require('dom'); log($('help'), require('rare').rare());`,
  'pages/plain.js': `log('plain');`,
};

module.exports = { libraries, shop, PAGES: ['home', 'cart', 'help', 'plain'] };
