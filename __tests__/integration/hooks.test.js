const fs = require('node:fs');
const path = require('node:path');
const { isDeepStrictEqual } = require('node:util');
const { CoreLibraryPlugin } = require('core-library-webpack-plugin');
const { planBundles } = require('../../dist/plan');
const { shop } = require('../support/shop');
const { Site } = require('../support/site');

/** A user's plugin, listed before ours. */
const tapping = (tap) => ({
  plugins: [
    (compiler) =>
      compiler.hooks.thisCompilation.tap('Test', (compilation) =>
        tap(CoreLibraryPlugin.getCompilationHooks(compilation), compilation),
      ),
  ],
});

test('are called in the order in which the manual lists them', async () => {
  const called = new Set();
  let names;
  const plugins = tapping((hooks) => {
    names = Object.keys(hooks);
    for (const name of names) hooks[name].tap('Test', () => void called.add(name));
  });
  await new Site(shop).build({}, plugins);
  const manual = fs.readFileSync(path.join(__dirname, '../../docs/reference/hooks.md'), 'utf8');
  const listed = [...manual.matchAll(/^\| `(\w+)`/gm)].map(([, name]) => name);
  expect([...called]).toEqual(names);
  expect(listed).toEqual(names);
});

test('a tap of graph can keep a package out of the bundles', async () => {
  const site = new Site(shop);
  const keepOut = ({ site: { modules } }) => {
    for (const each of modules) if (each.packageLabel === 'dom') each.mark.group = false;
  };
  await site.build({});
  expect(site.learned()).toContain('dom/index.js');
  await site.build(
    {},
    tapping((hooks) => hooks.graph.tap('Test', keepOut)),
  );
  expect(site.learned()).not.toContain('dom/index.js');
});

test('a tap of graph can make a group, and the report says who did', async () => {
  const mark = ({ site: { modules } }) => {
    for (const each of modules) if (each.packageLabel === 'charts') each.mark.group ??= 'drawing';
  };
  const site = new Site(shop);
  const plugins = tapping((hooks) => hooks.graph.tap('Test', mark));
  const build = await site.build({ report: 'report.json' }, plugins);
  expect(site.learned('core-drawing')).toEqual(['charts/index.js', 'scales/index.js']);
  expect(build.read('report.json')).toContain('Another plugin puts it in the group');
});

test('taps can add a file, a field of the manifest and a line of the log', async () => {
  const plugins = tapping((hooks, compilation) => {
    const { RawSource } = compilation.compiler.webpack.sources;
    hooks.assets.tapPromise('Test', async ({ bundles }) => {
      compilation.emitAsset('names.txt', new RawSource(bundles.map(({ name }) => name).join()));
    });
    hooks.manifest.tap('Test', (manifest) => ({ ...manifest, release: 'r7' }));
    hooks.result.tap('Test', ({ log }) => log.say('A line of my own.'));
  });
  const build = await new Site(shop).build({}, plugins);
  expect(build.read('names.txt')).toBe(Object.keys(build.manifest.bundles).join());
  expect(build.manifest.release).toBe('r7');
  expect(build.log).toContain('A line of my own.');
});

test('done is called once the state is saved, and not after a build with errors', async () => {
  const site = new Site(shop);
  const seen = [];
  const plugins = tapping((hooks) =>
    hooks.done.tap('Test', () => seen.push(site.has('core-library.json'))),
  );
  await site.build({}, plugins);
  site.write({ 'pages/broken.js': `import './missing.js';` });
  expect((await site.attempt({}, plugins)).errors).toHaveLength(1);
  expect(seen).toEqual([true]);
});

describe.each([
  ['learn', { report: 'report.json' }],
  ['bypass', { mode: 'bypass', report: 'report.json' }],
])("the planner's graph, in %s mode", (_, options) => {
  let seen;
  beforeAll(async () => {
    const site = new Site(shop);
    await site.build({});
    const note = ({ graph, plan, inputs }) => {
      seen = { site: graph.site, copy: structuredClone(graph.site), plan, inputs };
    };
    await site.build(
      options,
      tapping((hooks) => hooks.plan.tap('Test', note)),
    );
  });

  test('is plain data, and gives the same plan after the compilation has ended', () => {
    const membersIn = ({ bundles }) =>
      bundles.map(({ name, members }) => [name, [...members].map(({ key }) => key)]);
    expect(membersIn(seen.plan)).not.toEqual([]);
    expect(membersIn(planBundles(seen.copy, seen.inputs.planOptions))).toEqual(
      membersIn(seen.plan),
    );
  });

  test('cannot be changed, and is not', () => {
    const [module] = seen.site.modules;
    expect([seen.site, module, module.imports, module.imports[0]].map(Object.isFrozen)).toEqual(
      Array(4).fill(true),
    );
    expect(isDeepStrictEqual(structuredClone(seen.site), seen.copy)).toBe(true);
  });
});
