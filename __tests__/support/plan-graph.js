// Makes the planner's input with no bundler, and turns its output into data that is easy to compare.
const { planBundles } = require('../../lib/plan');
const { freezeGraph, isActiveIn, plainImport, plainModule } = require('../../lib/plan/graph');
const { reachableFrom } = require('../../lib/plan/graph');
const {
  countPages,
  findPages,
  loadedAtStart,
  spreadSelfContained,
} = require('../../lib/plan/pages');
const { toRecord } = require('../../lib/plan/record');

const labelOf = (key) => (key.startsWith('.') ? undefined : key.split('/')[0]);

/**
 * A frozen `SiteGraph`, with the derived fields filled as lib/bundler/webpack/graph does.
 *
 * - `entries`: by name, a list of imports or `{ imports, dependOn, runtime, selfContained }`. The
 *   entry `home` gets the module `./home.js`, and a runtime of its own.
 * - `modules`: by key, `{ imports, bytes }` and any field of a `SiteModule`. `./a.js` is the site's
 *   own code, and `react/a.js` is in a package. A module that is only imported need not be listed.
 * - An import is a key, or `{ to, onlyIn }` and any field of an `Import`. `onlyIn` names the entries
 *   in whose runtimes tree shaking leaves it.
 */
function buildGraph({ entries, modules = {}, versions = {}, splitChunksMinSize, ...pageOptions }) {
  const entrySpecs = Object.entries(entries).map(([name, spec]) => ({
    name,
    ...(Array.isArray(spec) ? { imports: spec } : spec),
  }));
  const { modulesByKey, bytesByModule, namesByImport } = buildModules({
    ...modules,
    ...Object.fromEntries(
      entrySpecs.map(({ name, imports }) => [
        `./${name}.js`,
        { imports, hasSideEffects: true, bailoutReason: 'entry' },
      ]),
    ),
  });
  const all = [...modulesByKey.values()];
  const siteEntries = buildEntries(entrySpecs, modulesByKey);
  shakeImports(namesByImport, siteEntries);

  const roots = siteEntries.flatMap((entry) => entry.modules);
  for (const module of reachableFrom(roots, ({ active }) => active))
    module.used = module.counted = true;
  siteEntries.forEach((entry, position) => {
    for (const module of loadedAtStart(entry)) module.startedBy |= 1n << BigInt(position);
  });
  spreadSelfContained(siteEntries);
  const pages = findPages(siteEntries, { pages: {}, everyPage: [], ...pageOptions });
  countPages(pages, loadedAtStart);

  const labels = all.flatMap(({ packageLabel }) => packageLabel ?? []);
  const sizeOf = (module) => {
    const compressed = bytesByModule.get(module);
    return [module, { source: 3 * compressed, compressed }];
  };
  const site = {
    modules: all,
    entries: siteEntries,
    pages,
    packages: new Map(
      labels.map((label) => [label, { version: versions[label] ?? '1.0.0', route: [label] }]),
    ),
    unmatchedRules: [],
    sizes: new Map(all.filter(({ startedBy }) => startedBy !== 0n).map(sizeOf)),
    splitChunksMinSize,
  };
  freezeGraph(site);
  return site;
}

function buildModules(specsByKey) {
  const [modulesByKey, bytesByModule, namesByImport] = [new Map(), new Map(), new Map()];
  const moduleAt = (key) => {
    if (!modulesByKey.has(key)) {
      const { bytes = 100, ...fields } = specsByKey[key] ?? {};
      const module = plainModule({ key, packageLabel: labelOf(key), ...fields, imports: [] });
      modulesByKey.set(key, module);
      bytesByModule.set(module, bytes);
    }
    return modulesByKey.get(key);
  };
  Object.keys(specsByKey).forEach(moduleAt);
  for (const [key, { imports = [] }] of Object.entries(specsByKey)) {
    imports.forEach((spec, order) => {
      const { to, onlyIn, ...fields } = typeof spec === 'string' ? { to: spec } : spec;
      const edge = { ...plainImport(moduleAt(to), 'static'), order, ...fields };
      moduleAt(key).imports.push(edge);
      if (onlyIn) namesByImport.set(edge, onlyIn);
    });
  }
  return { modulesByKey, bytesByModule, namesByImport };
}

function buildEntries(specs, modulesByKey) {
  const runtimeNameOf = ({ name, runtime = name, dependOn = [] }) =>
    dependOn.length > 0 ? runtimeNameOf(specs.find((each) => each.name === dependOn[0])) : runtime;
  const runtimeNames = [...new Set(specs.map(runtimeNameOf))];
  return specs.map((spec) => ({
    name: spec.name,
    runtime: runtimeNames.indexOf(runtimeNameOf(spec)),
    dependOn: spec.dependOn ?? [],
    modules: [modulesByKey.get(`./${spec.name}.js`)],
    selfContained: spec.selfContained,
  }));
}

/** An import that no runtime both reaches and keeps is inactive. */
function shakeImports(namesByImport, entries) {
  const bitsOf = (some) => some.reduce((bits, { runtime }) => bits | (1n << BigInt(runtime)), 0n);
  for (const [edge, names] of namesByImport) {
    edge.droppedIn = bitsOf(entries) & ~bitsOf(entries.filter(({ name }) => names.includes(name)));
  }
  const kept = new Set(
    entries.flatMap(({ modules, runtime }) =>
      [...reachableFrom(modules, (edge) => isActiveIn(edge, runtime))].flatMap(({ imports }) =>
        imports.filter((edge) => isActiveIn(edge, runtime)),
      ),
    ),
  );
  for (const edge of namesByImport.keys()) {
    if (!kept.has(edge)) Object.assign(edge, { active: false, droppedIn: 0n });
  }
}

const SETTINGS = { profile: 'shared', minPages: 2, firstParty: 'site', excludeEntries: [] };

/** The `PlanOptions` of a first production build under the profile `shared`, but for `overrides`. */
const planOptions = ({ settings, usage, ...overrides } = {}) => ({
  mode: 'learn',
  settings: { ...SETTINGS, ...settings },
  locales: false,
  previous: undefined,
  keepUnused: true,
  usage: { sources: [], build: 'default', everyPage: [], folder: '', ...usage },
  replans: 'if-it-pays',
  isHot: false,
  ...overrides,
});

/** The plan, and the record that the state would hold of it. */
function planSite(site, overrides) {
  const options = planOptions(overrides);
  const plan = planBundles(site, options);
  const made = { scripts: plan.bundles, styles: [], css: false };
  return { plan, record: toRecord(made, site, options.settings) };
}

const keysOf = (modules) => [...modules].map(({ key }) => key).sort();

const modulesAt = (site, ...keys) => keys.map((key) => site.modules.find((m) => m.key === key));

const describeBoundary = (boundary) =>
  Object.fromEntries([...boundary].map(([{ key }, paths]) => [key, [...paths].sort()]));

/** The keys in each bundle, by its group. */
const membersByGroup = ({ bundles }) =>
  Object.fromEntries(bundles.map(({ group, members }) => [group, keysOf(members)]));

/** All of a plan that reaches the output, with keys in place of modules. */
const describePlan = ({ bundles, leftOut }) => ({
  bundles: bundles.map(({ members, boundary, ...rest }) => ({
    ...rest,
    members: keysOf(members),
    boundary: describeBoundary(boundary),
  })),
  leftOut: Object.fromEntries([...leftOut].map(([{ key }, reason]) => [key, reason])),
});

module.exports = {
  buildGraph,
  describeBoundary,
  describePlan,
  keysOf,
  labelOf,
  membersByGroup,
  modulesAt,
  planOptions,
  planSite,
};
