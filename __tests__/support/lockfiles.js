// Writes one project's lockfile as each package manager does.
const path = require('node:path');

const LISTS = ['dependencies', 'devDependencies'];
const split = (id) => /^(.+)@(.+)$/.exec(id).slice(1);
const mapped = (items, pair) => Object.fromEntries(items.map(pair));
const rangesOf = (tree = {}) => mapped(Object.keys(tree), split);

/** Each workspace has trees of `name@version` under its lists, and `uses` the folders of others. */
function project(workspaces) {
  const [packages, installed, manifests] = [new Map(), new Map(), new Map()];
  const install = (tree, above, dev) => {
    const placed = Object.entries(tree).map(([id, needs]) => {
      const [name, version] = split(id);
      const at = installed.has(name) ? [...above, name] : [name];
      packages.set(id, { name, version, dependencies: rangesOf(needs) });
      installed.set(at.join('>'), { ...packages.get(id), at, dev: dev(id) });
      return () => install(needs, at, () => dev(id));
    });
    for (const next of placed) next();
  };
  for (const [folder, { dependencies = {}, devDependencies = {}, uses = [] }] of Object.entries(
    workspaces,
  )) {
    install(
      { ...devDependencies, ...dependencies },
      folder === '.' ? [] : [folder],
      (id) => id in devDependencies || undefined,
    );
    manifests.set(folder, {
      name: folder === '.' ? 'site' : path.basename(folder),
      workspaces: folder === '.' ? ['*/*'] : undefined,
      dependencies: {
        ...rangesOf(dependencies),
        ...mapped(uses, (used) => [path.basename(used), `workspace:${used}`]),
      },
      devDependencies: rangesOf(devDependencies),
    });
  }
  return { packages: [...packages.values()], installed: [...installed.values()], manifests };
}

const others = (manifests) => [...manifests].filter(([folder]) => folder !== '.');
const byFolder = (manifests) =>
  mapped([...manifests], ([folder, each]) => [folder === '.' ? '' : folder, each]);

function npm1({ installed }) {
  const top = { lockfileVersion: 1, dependencies: {} };
  for (const { at, name, version, dev, dependencies: requires } of installed) {
    const above = at.slice(0, -1).reduce((branch, each) => branch.dependencies[each], top);
    above.dependencies[name] = { version, dev, requires, dependencies: {} };
  }
  return JSON.stringify(top);
}

const npm3 = ({ installed, manifests }) =>
  JSON.stringify({
    lockfileVersion: 3,
    packages: {
      ...byFolder(manifests),
      ...mapped(others(manifests), ([resolved, { name }]) => [
        `node_modules/${name}`,
        { resolved, link: true },
      ]),
      ...mapped(installed, ({ at, version, dev, dependencies }) => [
        at.map((each) => (manifests.has(each) ? each : `node_modules/${each}`)).join('/'),
        { version, dev, dependencies },
      ]),
    },
  });

const bun = ({ installed, manifests }) =>
  JSON.stringify(
    {
      lockfileVersion: 1,
      workspaces: byFolder(manifests),
      packages: {
        ...mapped(others(manifests), ([folder, { name }]) => [
          name,
          [`${name}@workspace:${folder}`],
        ]),
        ...mapped(installed, ({ at, name, version, dependencies }) => [
          at.map((each) => manifests.get(each)?.name ?? each).join('/'),
          [`${name}@${version}`, '', { dependencies }, 'sha512-a//b,}'],
        ]),
      },
    },
    null,
    2,
  ).replace(/\n *}/g, ',$&');

const indented = (object, colon = ':', indent = '') =>
  Object.entries(object)
    .map(([key, value]) =>
      typeof value === 'string'
        ? `${indent}"${key}"${colon} "${value}"\n`
        : `${indent}"${key}":\n${indented(value, colon, `${indent}  `)}`,
    )
    .join('');

const yarn1 = ({ packages }) =>
  indented(
    mapped(packages, ({ name, ...rest }) => [`${name}@${rest.version}`, rest]),
    '',
  );

function yarn4({ packages, manifests }) {
  const ranges = (all) =>
    mapped(Object.entries(all), ([name, range]) => [name, range.replace(/^(?=\d)/, 'npm:')]);
  const entry = (id, version, needs) => [
    id,
    { version, resolution: id, dependencies: ranges(needs) },
  ];
  return indented({
    __metadata: { version: '8' },
    ...mapped(packages, (each) =>
      entry(`${each.name}@npm:${each.version}`, each.version, each.dependencies),
    ),
    ...mapped([...manifests], ([folder, each]) =>
      entry(`${each.name}@workspace:${folder}`, '0.0.0-use.local', {
        ...each.dependencies,
        ...each.devDependencies,
      }),
    ),
  });
}

const pnpm =
  (format) =>
  ({ packages, manifests }) => {
    const locked = (folder, specifier) => {
      const version = specifier.replace(
        /^workspace:(.*)/,
        (_, used) => `link:${path.posix.relative(folder, used)}`,
      );
      return format === 5 ? version : { specifier, version };
    };
    const importers = mapped([...manifests], ([folder, manifest]) => [
      folder,
      mapped(LISTS, (list) => [
        list,
        mapped(Object.entries(manifest[list]), ([name, range]) => [name, locked(folder, range)]),
      ]),
    ]);
    const keyOf = ({ name, version }) =>
      `${format < 9 ? '/' : ''}${name}${format === 5 ? '/' : '@'}${version}`;
    const entries = mapped(packages, (each) => [keyOf(each), { dependencies: each.dependencies }]);
    return indented(
      format < 9
        ? { ...(manifests.size > 1 ? { importers } : importers['.']), packages: entries }
        : {
            importers,
            packages: mapped(packages, (each) => [keyOf(each), {}]),
            snapshots: entries,
          },
    );
  };

const LOCKERS = {
  'npm 1': ['npm-shrinkwrap.json', npm1],
  'npm 3': ['package-lock.json', npm3],
  'Yarn 1': ['yarn.lock', yarn1],
  'Yarn 4': ['yarn.lock', yarn4],
  'pnpm 5': ['pnpm-lock.yaml', pnpm(5)],
  'pnpm 6': ['pnpm-lock.yaml', pnpm(6)],
  'pnpm 9': ['pnpm-lock.yaml', pnpm(9)],
  Bun: ['bun.lock', bun],
};

module.exports = { LOCKERS, project };
