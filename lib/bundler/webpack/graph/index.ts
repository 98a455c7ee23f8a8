import type { Compilation, Dependency, Module } from 'webpack';
import type { Config } from '../../../shared/options/types';
import { countPages, findPages, loadedAtStart, spreadIsolation } from '../../../plan/pages';
import { reach } from '../../../plan/graph';
import type { Isolation, Site, SiteEntry, SiteModule, Size } from '../../../plan/graph';
import type { BuildRecord, ExportsByKey } from '../../../state/types';
import { entryDependencies, includedDependencies } from './entries';
import { baseName, isolationOf } from './self-contained';
import { Keys } from './keys';
import { findIdleRules, observeModules } from './modules';
import type { InstalledPackage, Packages } from './packages';
import { NOTHING_REVIVED, reviveRemembered, type Revived } from './remembered';
import { estimateSizes } from './sizes';
import { findWorkerUse } from './worker-signs';

/** What had to be read or built while the module graph was still open. */
export interface Groundwork {
  packagesByFolder: Map<string, InstalledPackage>;
  revived: Revived;
}

export interface Observation {
  site: Site;
  /** The planner's view of each webpack module. */
  described: Map<Module, SiteModule>;
  keys: Keys;
}

interface Preparation {
  keepUnused: boolean;
  packages: Packages;
  roots: Module[];
  candidates?: ExportsByKey;
}

export async function prepare(
  compilation: Compilation,
  remembered: BuildRecord | undefined,
  { keepUnused, packages, roots, candidates }: Preparation,
): Promise<Groundwork> {
  const foldersByLabel = await packages.findRemembered(remembered?.packages ?? new Map());
  const revived =
    remembered && keepUnused
      ? await reviveRemembered(compilation, remembered, { foldersByLabel, candidates })
      : NOTHING_REVIVED;
  const packagesByFolder = await packages.list();
  return {
    packagesByFolder,
    revived: { ...revived, roots: new Set([...revived.roots, ...roots]) },
  };
}

/** Reads the module graph once webpack has worked out what is used, and changes nothing in it. */
export function observe(
  compilation: Compilation,
  config: Config,
  { packagesByFolder, revived }: Groundwork,
  foundFor: (entry: string) => Isolation | undefined,
): Observation {
  const modulesOf = (dependencies: Dependency[]): Module[] =>
    dependencies.flatMap((dependency) => compilation.moduleGraph.getModule(dependency) ?? []);
  const included = modulesOf(includedDependencies(compilation));
  const roots = [...modulesOf(entryDependencies(compilation)), ...included];
  const keys = new Keys(compilation.compiler.context, packagesByFolder);
  const described = observeModules(roots, { compilation, keys, config, revived });
  const describe = (modules: Module[]): SiteModule[] =>
    modules.flatMap((module) => described.get(module) ?? []);
  const used = reach(describe(roots), (edge) => edge.active);
  for (const module of used) module.used = true;
  const counted = new Set(used);
  for (const module of counted) {
    module.counted = true;
    for (const edge of module.imports) if (edge.active || edge.inlined) counted.add(edge.target);
  }

  const { workerCode, startedByUrl } = findWorkerSigns(compilation, described);
  const startsByEntry = new Map<SiteEntry, Set<SiteModule>>();
  for (const [name, { dependencies, options }] of compilation.entries) {
    const entry: SiteEntry = {
      name,
      runtime: compilation.compiler.webpack.util.runtime.getEntryRuntime(
        compilation,
        name,
        options,
      ),
      dependOn: options.dependOn ?? [],
      modules: describe(modulesOf([...compilation.globalEntry.dependencies, ...dependencies])),
    };
    const start = loadedAtStart(entry);
    const hasWorkerCode = (): boolean => workerCode.some((module) => start.has(module));
    const signs = { hasWorkerCode, startedByUrl };
    entry.selfContained = isolationOf(name, options, signs, {
      config,
      compilation,
      found: foundFor(name),
    });
    const bit = 1n << BigInt(startsByEntry.size);
    for (const module of start) module.startedBy |= bit;
    startsByEntry.set(entry, start);
  }

  const entries = [...startsByEntry.keys()];
  spreadIsolation(entries);
  const pages = findPages(entries, config);
  countPages(pages, (entry) => startsByEntry.get(entry) ?? new Set());

  // An entry's own code stays in its file. A polyfill listed before it is a library like any other.
  const fixed = [
    ...describe(included),
    ...entries.flatMap(({ modules, selfContained }) =>
      modules.filter((module) => selfContained || !module.packageLabel),
    ),
    ...[...used].flatMap(({ imports }) =>
      imports.filter(({ kind }) => kind === 'worker').map(({ target }) => target),
    ),
  ];
  for (const module of fixed) module.obstacle ??= 'entry';

  const packages = new Map(
    [...packagesByFolder.values()].map(({ label, version, route }) => [label, { version, route }]),
  );
  const idleRules = findIdleRules([...compilation.modules], config.rules, keys);
  const started = (): [Module, SiteModule][] =>
    [...described].filter(([, { startedBy }]) => startedBy !== 0n);
  let sizes: Map<SiteModule, Size> | undefined;
  const site: Site = {
    modules: [...described.values()],
    entries,
    pages,
    packages,
    idleRules,
    sizes: () => (sizes ??= estimateSizes(compilation, started())),
    splitsFrom: leastSplit(compilation),
  };
  return { site, described, keys };
}

function leastSplit({ options }: Compilation): number | undefined {
  const { chunks, minSize } = options.optimization.splitChunks || {};
  if (chunks !== 'all' && chunks !== 'initial') return undefined;
  return (typeof minSize === 'object' ? minSize.javascript : minSize) ?? 0;
}

export function sourceReader({ described }: Observation): (module: SiteModule) => string {
  let modules: Map<SiteModule, Module> | undefined;
  return (description) => {
    modules ??= new Map([...described].map(([module, each]) => [each, module]));
    return modules.get(description)?.originalSource()?.source().toString() ?? '';
  };
}

/** Libraries are not searched: many hold code for both pages and workers. */
function findWorkerSigns(
  compilation: Compilation,
  described: Map<Module, SiteModule>,
): {
  workerCode: SiteModule[];
  startedByUrl: Set<string>;
} {
  const workerCode: SiteModule[] = [];
  const startedByUrl = new Set<string>();
  for (const [module, description] of described) {
    if (description.packageLabel || !description.used) continue;
    if (!module.type.startsWith('javascript')) continue;
    const source = module.originalSource()?.source().toString() ?? '';
    const { isWorkerCode, urls } = findWorkerUse(compilation, source);
    if (isWorkerCode) workerCode.push(description);
    for (const url of urls) startedByUrl.add(baseName(url));
  }
  return { workerCode, startedByUrl };
}
