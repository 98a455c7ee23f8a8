const fs = require('node:fs');
const path = require('node:path');

const STORE = '.core-library/frozen/main-production';
const IS_FROZEN = /^core-(?!site|styles-site|library\.)/;

/** A plugin that lists the files of packages that webpack parses, in child compilers too. */
function parseCounter(parsed) {
  return (compiler) =>
    compiler.hooks.compilation.tap('test', (_compilation, { normalModuleFactory }) => {
      for (const type of ['auto', 'esm', 'dynamic']) {
        normalModuleFactory.hooks.parser.for(`javascript/${type}`).tap('test', (parser) => {
          parser.hooks.program.tap('test', () => {
            const { module } = parser.state;
            const file = path.relative(compiler.context, module.resource);
            // What is left of a stylesheet once its rules are out.
            const isStub = /^\/\/ extracted by/.test(module.originalSource().source());
            if (file.startsWith('node_modules') && !isStub)
              parsed.add(file.slice('node_modules/'.length));
          });
        });
      }
    });
}

/** Builds in bypass mode, and adds `parsed` to the result. */
async function bypass(site, options = {}, config = {}) {
  const parsed = new Set();
  const { plugins = [] } = { ...site.defaults, ...config };
  const counted = () => [
    ...(typeof plugins === 'function' ? plugins() : plugins),
    parseCounter(parsed),
  ];
  const result = await site.attempt(
    { ...options, mode: 'bypass' },
    { ...config, plugins: counted },
  );
  return Object.assign(result, { parsed: [...parsed].sort() });
}

/** The same, expecting neither errors nor warnings. */
async function frozenBuild(site, options, config) {
  const build = await bypass(site, options, config);
  expect([...build.errors, ...build.warnings]).toEqual([]);
  return build;
}

/** Learns, freezes, and builds from the store. `control` is the site without the plugin. */
async function freeze(site, options = {}, config = {}) {
  const control = await site.build(null, config);
  await site.build(options, config);
  const manual = await site.build({ ...options, mode: 'manual' }, config);
  const first = await frozenBuild(site, options, config);
  const build = await frozenBuild(site, options, config);
  expect(build.output).toEqual(first.output);
  expect(sitewideFiles(build)).toEqual(sitewideFiles(manual));
  return { control, manual, first, build };
}

/** The frozen kinds of bundle, with their maps and licence files. */
const sitewideFiles = ({ output }) =>
  Object.fromEntries(Object.entries(output).filter(([file]) => IS_FROZEN.test(file)));

/** Every file below a folder of the site, as text. */
function filesBelow(site, folder) {
  const names = fs.readdirSync(site.path(folder), { recursive: true }).sort();
  const files = names.filter((name) => fs.statSync(site.path(`${folder}/${name}`)).isFile());
  return Object.fromEntries(files.map((name) => [name, site.read(`${folder}/${name}`)]));
}

module.exports = { IS_FROZEN, STORE, bypass, filesBelow, freeze, frozenBuild, sitewideFiles };
