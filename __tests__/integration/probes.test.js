// Each case changes one private part, as a new release of webpack or mini-css-extract-plugin might.
const { shop } = require('../support/shop');
const { Site, npmPackage } = require('../support/site');
const { extracting } = require('../support/styles');

const inCompilation = (change) => (compiler) => compiler.hooks.thisCompilation.tap('Test', change);
const renamingTap = (name) =>
  inCompilation(({ hooks }) =>
    hooks.optimizeDependencies.intercept({
      register: (tap) => (tap.name === name ? { ...tap, name: 'Renamed' } : tap),
    }),
  );
/** Only this compiler's plugins see the changed export. */
const withExport = (name, change) => (compiler) => {
  const { webpack } = compiler;
  compiler.webpack = Object.create(webpack, { [name]: { value: change(webpack[name]) } });
};
const warning = (part, fallback) =>
  expect.stringMatching(new RegExp(`UNKNOWN_INTERNALS.*${part}.*${fallback}.*Update`));

const OF_BUNDLES = [
  ['FlagDependencyUsagePlugin', renamingTap('FlagDependencyUsagePlugin')],
  ['ConstExportsPlugin', renamingTap('ConstExportsPlugin')],
  [
    'the usage tables',
    withExport(
      'ModuleGraph',
      (Graph) =>
        class extends Graph {
          getExportsInfo(module) {
            return Object.assign(super.getExportsInfo(module), { setUsedInUnknownWay() {} });
          }
        },
    ),
  ],
  ['the order of modules', withExport('ChunkGraph', () => class {})],
  ['__webpack_require__', withExport('RuntimeGlobals', (all) => ({ ...all, onChunksLoaded: 'o' }))],
  [
    'the dependencies of ES modules',
    inCompilation(({ hooks }) =>
      hooks.succeedModule.tap('Test', ({ dependencies }) => {
        for (const each of dependencies)
          Object.defineProperty(each, 'type', { value: each.type.replace('harmony', 'esm') });
      }),
    ),
  ],
];

test.each(OF_BUNDLES)('if %s changes, the build is the plain one', async (part, change) => {
  const site = new Site(shop);
  await site.build({});
  const state = site.read('core-library.json');
  const control = await site.build(null, { plugins: [change] });

  for (const mode of ['learn', 'bypass']) {
    const build = await site.attempt({ mode }, { plugins: [change] });
    expect(build.errors).toEqual([]);
    expect(build.warnings).toEqual([warning(part, 'No bundles are made')]);
    expect(build.output).toMatchObject(control.output);
    expect(build.urls(['home'])).toEqual(control.urls(['home']));
  }
  expect(site.read('core-library.json')).toBe(state);
  expect(site.has('.core-library/frozen')).toBe(false);
});

test('if mini-css-extract-plugin changes, only the stylesheets are left alone', async () => {
  const css = `import 'grid/index.css';`;
  const site = new Site({
    ...shop,
    ...npmPackage('grid', { 'index.css': 'body { --grid: 1 }' }),
    'pages/home.js': css + shop['pages/home.js'],
    'pages/cart.js': css + shop['pages/cart.js'],
  });
  const change = ({ options }) => {
    const [plugin] = options.plugins;
    const sort = plugin.sortModules.bind(plugin);
    plugin.sortModules = (...given) => sort(...given);
  };
  expect((await site.build({}, extracting())).manifest.bundles).toHaveProperty('core-styles');
  const build = await site.attempt({}, extracting({ plugins: () => [change] }));
  expect(build.warnings).toEqual([
    warning('mini-css-extract-plugin', 'Stylesheets are left alone'),
  ]);
  expect(Object.keys(build.manifest.bundles)).toEqual(['core-libraries', 'core-site']);
});

test.each([
  [
    'module.rules',
    inCompilation(({ params: { normalModuleFactory: factory } }) => {
      const { references } = factory.ruleSet;
      factory.ruleSet.references = { get: (name) => references.get(name), values: () => [] };
    }),
  ],
  [
    "DefinePlugin's values",
    (compiler) =>
      compiler.hooks.compilation.tap({ name: 'Test', stage: 1 }, ({ valueCacheVersions }) =>
        valueCacheVersions.delete('webpack/DefinePlugin process.env.NODE_ENV'),
      ),
  ],
  ['lazy building', withExport('Dependency', withoutForwardId)],
])('if %s changes, bypass mode builds as manual and keeps its store', async (part, change) => {
  const site = new Site(shop);
  const learned = await site.build({});
  await site.build({ mode: 'bypass' });
  const index = '.core-library/frozen/main-production/index.json';
  const stored = site.read(index);

  const build = await site.attempt({ mode: 'bypass' }, { plugins: [change] });
  expect([...build.errors, ...build.warnings]).toEqual([warning(part, 'Nothing is frozen')]);
  expect(build.bundle()).toEqual(learned.bundle());
  expect(build.log).not.toContain('frozen');
  expect(site.read(index)).toBe(stored);
});

function withoutForwardId(Dependency) {
  function Changed() {
    return Reflect.construct(Dependency, [], new.target);
  }
  Changed.prototype = new Proxy(Dependency.prototype, {
    has: (target, name) => name !== 'forwardId' && name in target,
  });
  return Changed;
}

test("if the names in webpack's cache change, the build says what it can no longer notice", async () => {
  const change = (compiler) => {
    const getCache = compiler.getCache.bind(compiler);
    compiler.getCache = (name) => getCache(name.replace('ResolverCachePlugin', 'Resolver'));
  };
  const site = new Site(shop, { config: { cache: true } });
  await site.build({});
  const { warnings } = await site.attempt({}, { plugins: [change] });
  expect(warnings).toEqual([warning('cache items', "delete webpack's cache")]);
});

test('a chunk in an unknown form fails the build with a clear error', async () => {
  const change = inCompilation((compilation) => {
    const { javascript, sources } = compilation.compiler.webpack;
    javascript.JavascriptModulesPlugin.getCompilationHooks(compilation).renderChunk.tap(
      { name: 'Test', stage: 0.5 },
      (source) => new sources.RawSource(source.source().replace('.push([[', '.push( [[')),
    );
  });
  const { errors } = await new Site(shop).attempt({}, { plugins: [change] });
  expect(errors[0]).toMatch(/UNKNOWN_INTERNALS.*form that the plugin does not know.*mode: 'off'/);
});
