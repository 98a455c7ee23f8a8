const fs = require('node:fs');

/**
 * Edits of the example site that need nothing new from a library. Each is made to a fresh copy,
 * and may return settings for its build.
 */
module.exports = {
  'a page is edited': (site) => site.replace('src/pages/home.js', 'made-up bakery', 'bakery'),

  'a page is added': (site) =>
    site.write(
      'src/pages/about.js',
      `import { showPage } from '../shared/layout.js';
       import { renderMarkdown } from '../shared/markdown.js';
       showPage('about', (main) => (main.innerHTML = renderMarkdown('Since *1990*')));`,
    ),

  'a page is removed': (site) => fs.rmSync(site.path('src/pages/orders.js')),

  'the pages are reordered': () => ({ reversed: true }),

  '1,000 modules are added': (site) => {
    for (let n = 0; n < 1000; n++) site.write(`src/recipes/${n}.js`, `exports.number = ${n};`);
    site.write('src/pages/recipes.js', `window.recipes = require.context('../recipes');`);
  },

  'an import moves': (site) => {
    site.write('src/shared/dates.js', `export { format, parseISO } from 'date-fns';`);
    site.replace('src/pages/orders.js', `'date-fns'`, `'../shared/dates.js'`);
  },

  'an export falls out of use': (site) => {
    for (const page of ['notes', 'orders']) {
      site.replace(
        `src/pages/${page}.js`,
        `h, ref } from 'vue';`,
        `h } from 'vue';\nconst ref = (value) => ({ value });`,
      );
    }
  },

  'a function falls out of use': (site) => {
    site.replace(
      'src/shared/layout.js',
      `import { capitalize } from 'lodash-es';`,
      'const capitalize = String;',
    );
  },
};
