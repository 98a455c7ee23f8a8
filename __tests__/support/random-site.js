// Random sites for the property tests. A module may import any other, so cycles are common.
const fc = require('fast-check');
const { npmPackage } = require('./site');
const { ballast } = require('./weighty');

const EXPORTS = ['a', 'b', 'c'];
const PACKAGES = ['pure-one', 'pure-two', 'loud-one', 'loud-two'];
const HOMES = [...PACKAGES, 'site'];

const link = fc.record({
  to: fc.nat(30),
  how: fc.constantFrom(
    ...['named', 'named', 'named', 'barrel', 'barrel', 'namespace', 'effect'],
    ...['reexport', 'star', 'require', 'lazy', 'constant'],
  ),
  name: fc.constantFrom(...EXPORTS),
  // The export whose body uses the import, so that tree shaking can drop one with the other.
  within: fc.constantFrom(...EXPORTS),
});

const anyModule = fc.record({
  home: fc.constantFrom(...HOMES),
  commonJs: fc.constantFrom(false, false, false, true),
  hasEffect: fc.boolean(),
  links: fc.array(link, { maxLength: 3 }),
});

const anyEntry = fc.record({
  links: fc.array(link, { minLength: 1, maxLength: 5 }),
  dependOn: fc.array(fc.nat(3), { maxLength: 2 }),
  isRoot: fc.boolean(),
});

const anySite = fc.record({
  modules: fc.array(anyModule, { minLength: 5, maxLength: 14, size: 'max' }),
  entries: fc.array(anyEntry, { minLength: 2, maxLength: 5 }),
  runtimeChunk: fc.constantFrom(false, false, 'single', 'multiple'),
  splitAll: fc.boolean(),
  excludeLast: fc.constantFrom(false, false, true),
  options: fc.record({
    profile: fc.constantFrom('adaptive', 'adaptive', 'shared', 'all'),
    visits: fc.record({ requestCost: fc.constantFrom(0, 300, 2000) }),
    firstParty: fc.constantFrom('site', 'libraries', false),
    rules: fc.subarray([
      { package: 'pure-two', group: 'extra' },
      { package: 'loud-two', group: false },
      { test: /m[147]\.js$/, locale: 'fr' },
      { test: /m[25]\.js$/, locale: 'de' },
      { test: /[me][03]\.js$/, minify: false },
    ]),
  }),
});

const isPure = (home) => home.startsWith('pure');
const folderOf = (home) => (home === 'site' ? 'src' : `node_modules/${home}`);

/** The files, webpack config and plugin options of a generated site. A module has 1 to 10 times `kB`. */
function realise({ modules, entries, runtimeChunk, splitAll, excludeLast, options }, kB = 1) {
  const files = {};
  for (const home of PACKAGES) {
    Object.assign(files, npmPackage(home, {}, isPure(home) ? { sideEffects: false } : {}));
  }

  const resolveLinks = (links, from) =>
    links.flatMap((each, place) => {
      const index = each.to % modules.length;
      const { home, commonJs } = modules[index];
      // Libraries do not import the site.
      if (home === 'site' && from !== 'site') return [];
      const base = home === 'site' ? '../src' : home;
      // Two stars would offer the same names.
      const isOddStar = each.how === 'star' && (commonJs || place > 0);
      const how = isOddStar ? 'effect' : each.how;
      return [{ ...each, how, id: `i${place}`, index, base, request: `${base}/m${index}.js` }];
    });

  modules.forEach((module, index) => {
    const links = resolveLinks(module.links, module.home);
    // A package that says it has no side effects tells the truth.
    const logs = module.hasEffect && !isPure(module.home);
    const write = module.commonJs ? commonJsModule : esModule;
    const weight = `var ballast = '${ballast(`m${index}`, kB * (1 + (index % 4) ** 2))}';`;
    files[`${folderOf(module.home)}/m${index}.js`] =
      `${write(`m${index}`, links, logs)}\n${weight}`;
  });

  for (const home of HOMES) {
    const lines = modules.flatMap((module, index) =>
      module.home === home
        ? `export { ${EXPORTS.map((name) => `${name} as ${name}${index}`)} } from './m${index}.js';`
        : [],
    );
    files[`${folderOf(home)}/index.js`] = lines.join('\n');
  }

  const entry = {};
  entries.forEach(({ links, dependOn, isRoot }, index) => {
    files[`pages/e${index}.js`] = entryModule(`e${index}`, resolveLinks(links, 'site'));
    const parents = isRoot || index === 0 ? [] : dependOn.map((parent) => `e${parent % index}`);
    // Without one runtime for all, two parents would each bring their own.
    const usable = [...new Set(runtimeChunk === 'single' ? parents : parents.slice(0, 1))];
    entry[`e${index}`] = { import: `./pages/e${index}.js` };
    if (usable.length > 0) entry[`e${index}`].dependOn = usable;
  });

  const splitChunks = splitAll ? { chunks: 'all', minSize: 0 } : undefined;
  return {
    files,
    config: { entry, optimization: { runtimeChunk, splitChunks } },
    options: { ...options, excludeEntries: excludeLast ? [`e${entries.length - 1}`] : [] },
  };
}

/** An import statement, if the link needs one, and an expression that uses it. */
function esLink({ how, id, index, name, base, request }) {
  const call = (callee) => ({ use: `${callee}(depth + 1)` });
  switch (how) {
    case 'named':
      return { head: `import { ${name} as ${id} } from '${request}';`, ...call(id) };
    case 'barrel':
      return { head: `import { ${name}${index} as ${id} } from '${base}/index.js';`, ...call(id) };
    case 'namespace':
      return {
        head: `import * as ${id} from '${request}';`,
        ...call(`${id}[String.fromCharCode(${name.charCodeAt(0)})]`),
      };
    case 'constant':
      return { head: `import { K as ${id} } from '${request}';`, use: id };
    case 'reexport':
      return { head: `export { ${name} as re_${id} } from '${request}';` };
    case 'star':
      return { head: `export * from '${request}';` };
    case 'effect':
      return { head: `import '${request}';` };
    default:
      return callLink({ how, name, request });
  }
}

function callLink({ how, name, request }) {
  if (how !== 'lazy') return { use: `require('${request}').${name}(depth + 1)` };
  return { use: `later(() => import('${request}').then((m) => log(m.${name}(depth + 1))))` };
}

/** Counts its calls, so that a second instance of the module would show. */
function exportBody(label, name, links) {
  const uses = links.filter(({ within, use }) => within === name && use).map(({ use }) => use);
  const value = `'${label}.${name}#' + (calls = (calls || 0) + 1)`;
  // A minifier would drop ballast that nothing uses.
  return `(depth) { return depth === window.never ? ballast : ${value} + (depth > 2 ? '' : '(' + [${uses}] + ')'); }`;
}

function esModule(label, links, logs) {
  const parts = links.map((each) => ({ ...each, ...esLink(each) }));
  return [
    ...parts.flatMap(({ head }) => head ?? []),
    'var calls;',
    `export const K = '${label}';`,
    ...EXPORTS.map((name) => `export function ${name}${exportBody(label, name, parts)}`),
    logs ? `log('ran ${label}');` : '',
  ].join('\n');
}

function commonJsModule(label, links, logs) {
  const parts = links.map((each) => ({ ...each, ...callLink(each) }));
  return [
    'var calls;',
    `exports.K = '${label}';`,
    ...EXPORTS.map((name) => `exports.${name} = function ${exportBody(label, name, parts)};`),
    ...links.flatMap(({ how, request }) =>
      how === 'effect' && logs ? `require('${request}');` : [],
    ),
    logs ? `log('ran ${label}');` : '',
  ].join('\n');
}

function entryModule(label, links) {
  const parts = links.map(esLink);
  return [
    ...parts.flatMap(({ head }) => head ?? []),
    // One lazy import at a time, once the page has loaded: when a download ends is up to the network.
    'window.later ??= (load) => { wait((window.last = Promise.resolve(window.last ?? window.loaded).then(load))); };',
    'const depth = 0;',
    `log('ran ${label}', ${parts.flatMap(({ use }) => use ?? [])});`,
  ].join('\n');
}

/** Compares each page of `build` with that of the site without the plugin. */
async function expectRunsAsPlain(browser, { site, config, build }) {
  const control = await site.build(null, config);
  for (const name of Object.keys(config.entry)) {
    const logged = await browser.logOf(build, name);
    let expected = await browser.logOf(control, name);
    if (String(logged) !== String(expected)) {
      // webpack's own concatenation can run a required barrel file late. Without it, order is right.
      const optimization = { ...config.optimization, concatenateModules: false };
      expected = (await browser.visit(await site.build(null, { ...config, optimization }), name))
        .logged;
    }
    expect(logged).toEqual(expected);
    expect(logged.join('\n')).toContain(`ran ${name}`);
  }
}

module.exports = { anySite, anyEntry, anyModule, expectRunsAsPlain, realise };
