import path from 'node:path';
import type { Compilation, Module } from 'webpack';
import { parsePath } from '../../../shared/names/export-paths';
import { bundleName, STYLES } from '../../../shared/names/groups';
import { parsePackageKey, type PackageKey } from '../../../shared/names/module-keys';
import type { BuildRecord, ExportsByKey } from '../../../state/types';
import { isReexport, isSideEffectImport, requestOf } from '../internals/dependencies';
import { captureErrors } from '../internals/factories';
import { setRequestedExport } from '../internals/lazy-reexports';
import { isSheet } from '../internals/mini-css';
import { isNormal, locate, packageFolderOf } from './location';

export interface RebuiltModules {
  /** The exposed modules that still exist, whether or not the site imports them. */
  roots: Set<Module>;
  /** Every module that webpack would not have built for the site alone. */
  added: Set<Module>;
  /** The added modules that failed to build, or have an import that no longer resolves. */
  broken: Set<Module>;
}

export const NOTHING_REBUILT: RebuiltModules = {
  roots: new Set(),
  added: new Set(),
  broken: new Set(),
};

interface RebuildOptions {
  foldersByLabel: ReadonlyMap<string, string>;
  /** Set if other builds share the vendor chunk: their used exports of modules that may join it. */
  candidates?: ExportsByKey;
}

/**
 * Builds the modules that the previous bundles exposed and no page imports any more, so that the
 * bundles can stay unchanged. They join no chunk here. A missing or broken module is skipped
 * without a warning.
 */
export async function rebuildFromState(
  compilation: Compilation,
  record: BuildRecord,
  { foldersByLabel, candidates }: RebuildOptions,
): Promise<RebuiltModules> {
  const before = new Set(compilation.modules);
  const present = new Map<string, Module>();
  const presentSheets = new Set<string>();
  for (const module of before) {
    const location = locate(module);
    if (!location) continue;
    if (isSheet(module)) presentSheets.add(lookupKey(location.path, location.query));
    else present.set(lookupKey(location.path, location.query, module.layer), module);
  }

  const build = moduleBuilder(compilation);
  const roots = new Set<Module>();
  const requests: (() => Promise<void>)[] = [];
  const find = (key: string): (PackageKey & { request: string }) | undefined => {
    const parsed = parsePackageKey(key);
    const folder = parsed && foldersByLabel.get(parsed.label);
    if (!parsed || !folder) return undefined;
    const file = path.join(folder, parsed.file);
    return { ...parsed, file, request: file.replace(/[?#]/g, '\0$&') + parsed.query };
  };
  const queueBuild = (...args: Parameters<BuildModule>): void => {
    requests.push(async () => {
      const module = await build(...args);
      if (module) roots.add(module);
    });
  };

  const exposed = [...record.bundles.values()].flatMap(({ exports }) => [...exports]);
  for (const [index, [key, paths]] of [...exposed, ...(candidates ?? [])].entries()) {
    const found = find(key);
    if (!found) continue;
    const known = present.get(lookupKey(found.file, found.query, found.layer));
    if (known) roots.add(known);
    if (known ? !mayBePartlyBuilt(known, compilation) : index >= exposed.length) continue;

    const names = new Set([...paths].map((each) => parsePath(each)[0] ?? true));
    for (const name of names.size > 0 ? names : [undefined])
      queueBuild(found.request, found.layer, name);
  }

  // With `css: 'safe'` no page may link a sheet that it does not import, so none is kept.
  const styles = record.styles.get(bundleName(STYLES));
  for (const key of styles && styles.css !== 'safe' ? styles.sheets : []) {
    const found = find(key);
    if (!found || presentSheets.has(lookupKey(found.file, found.query))) continue;
    presentSheets.add(lookupKey(found.file, found.query));
    queueBuild(found.request);
  }

  const errors = await captureErrors(compilation, async () => {
    await Promise.all(requests.map((request) => request()));
    if (candidates) await completeInnerBarrels(compilation, build);
  });
  const added = new Set([...compilation.modules].filter((module) => !before.has(module)));
  const broken = new Set([
    ...errors.flatMap(({ module }) => (module && added.has(module) ? [module] : [])),
    ...[...added].filter((module) => module.getNumberOfErrors() > 0),
  ]);
  return { roots, added, broken };
}

/** The site does not import these modules, so their errors and warnings must not be reported. */
export function dropErrorsOfRebuilt(compilation: Compilation, { added }: RebuiltModules): void {
  if (added.size === 0) return;
  for (const list of [compilation.errors, compilation.warnings]) {
    const kept = list.filter(
      (error) => !added.has((error as { module?: Module }).module as Module),
    );
    list.splice(0, list.length, ...kept);
  }
}

const lookupKey = (file: string, query: string, layer?: string | null): string =>
  `${layer ?? ''}\n${file}\n${query}`;

/** Newer releases of webpack build only the requested re-exports of a barrel file. */
function mayBePartlyBuilt(module: Module, { moduleGraph }: Compilation): boolean {
  return (
    Boolean(module.factoryMeta?.sideEffectFree) &&
    module.dependencies.some(
      (dependency) =>
        isReexport(dependency) || (requestOf(dependency) && !moduleGraph.getModule(dependency)),
    )
  );
}

/**
 * Builds all of each barrel file that is imported from inside its own package. Say `lib/a.js`
 * imports `lib/index.js`: the two form a cycle only once something requests `a` from the barrel,
 * and webpack generates other code for a cycle. So every build requests everything.
 */
async function completeInnerBarrels(compilation: Compilation, build: BuildModule): Promise<void> {
  const { moduleGraph, compiler } = compilation;
  const folderOf = (module: Module | null): string | undefined =>
    packageFolderOf((module && locate(module)?.path) ?? '', compiler.context);
  const isInnerBarrel = (module: Module): boolean =>
    mayBePartlyBuilt(module, compilation) &&
    folderOf(module) !== undefined &&
    [...moduleGraph.getIncomingConnections(module)].some(
      ({ dependency, originModule }) =>
        dependency &&
        !isReexport(dependency) &&
        !isSideEffectImport(dependency) &&
        folderOf(originModule) === folderOf(module),
    );

  const completed = new Set<Module>();
  for (;;) {
    const barrels = [...compilation.modules]
      .filter(isNormal)
      .filter((module) => !completed.has(module) && isInnerBarrel(module));
    if (barrels.length === 0) return;
    for (const barrel of barrels) completed.add(barrel);
    await Promise.all(
      barrels.map(({ resource, layer }) => build(resource, layer ?? undefined, true)),
    );
  }
}

/** `wanted` is the export to request from a barrel file, or `true` for all exports. */
type BuildModule = (
  request: string,
  layer?: string,
  wanted?: string | true,
) => Promise<Module | null>;

function moduleBuilder(compilation: Compilation): BuildModule {
  const { context, webpack } = compilation.compiler;
  class StateDependency extends webpack.dependencies.ModuleDependency {
    override get type(): string {
      return 'remembered by core-library';
    }
  }
  compilation.dependencyFactories.set(StateDependency, compilation.params.normalModuleFactory);

  return (request, issuerLayer, wanted) => {
    const dependency = new StateDependency(request);
    setRequestedExport(dependency, wanted);
    return new Promise((resolve) => {
      const contextInfo = issuerLayer ? { issuerLayer } : undefined;
      compilation.addModuleTree({ context, dependency, contextInfo }, (_error, module) => {
        // An active connection with no origin module would keep the target out of concatenation.
        compilation.moduleGraph.getConnection(dependency)?.setActive(false);
        resolve(module ?? null);
      });
    });
  };
}
