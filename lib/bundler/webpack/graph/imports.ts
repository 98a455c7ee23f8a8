import type { Compilation, Dependency, Module } from 'webpack';
import { plainImport, type Import, type Runtime, type SiteModule } from '../../../plan/graph';
import { formatPath, WHOLE } from '../../../shared/names/export-paths';
import { isSideEffectImport, staticImportOrder } from '../internals/dependencies';
import { blocksOf, hasInlinableExports, startsOwnRuntime } from '../internals/modules';
import type { Connection, RuntimeSpec } from '../types';

const ALL_EXPORTS: readonly string[] = [WHOLE];

/** The connections behind each import that tree shaking may drop in some runtimes. */
export type ConditionalImports = Map<Import, Connection[]>;

export interface ModuleImports {
  imports: Import[];
  /** Referred to without being loaded, as by `require.resolveWeak`. */
  weakTargets: Module[];
}

/**
 * Reads a module's imports. One `Import` covers one import statement, or all calls of one kind,
 * such as `require()`, that lead to the same module.
 */
export function readImports(
  module: Module,
  compilation: Compilation,
  toSiteModule: (target: Module) => SiteModule,
  conditional: ConditionalImports,
): ModuleImports {
  const { moduleGraph } = compilation;
  const importsByTarget = new Map<Module, Import[]>();
  const weakTargets: Module[] = [];
  const unconditional = new Set<Import>();

  const importOf = (target: Module, kind: Import['kind'], order: number): Import => {
    const known = importsByTarget.get(target) ?? [];
    importsByTarget.set(target, known);
    let edge = known.find((each) => each.kind === kind && each.order === order);
    if (!edge)
      known.push((edge = { ...plainImport(toSiteModule(target), kind), order, active: false }));
    return edge;
  };

  const visit = (dependency: Dependency, blockKind?: Import['kind']): void => {
    const connection = moduleGraph.getConnection(dependency);
    const target = connection?.module;
    if (!connection || !target || target === module) return;
    if (connection.weak) {
      weakTargets.push(target);
      return;
    }
    const state = connection.getActiveState(undefined);
    const isForSideEffects = isSideEffectImport(dependency);
    if (isForSideEffects && state === false) return;

    const staticOrder = blockKind ? undefined : staticImportOrder(dependency);
    const kind = blockKind ?? (staticOrder === undefined ? 'required' : 'static');
    const edge = importOf(target, kind, staticOrder ?? Number.MAX_SAFE_INTEGER);
    if (state === false) {
      // A tree-shaken import leaves its target unused. An inlined import does not.
      edge.inlined ||=
        hasInlinableExports(target) && moduleGraph.getExportsInfo(target).isModuleUsed(undefined);
      return;
    }
    edge.stylesOnly = state !== true && (edge.stylesOnly || !edge.active);
    edge.active = true;
    edge.paths = union(edge.paths, pathsOf(connection, compilation));
    if (isForSideEffects || !connection.conditional) unconditional.add(edge);
    else if (!conditional.get(edge)?.push(connection)) conditional.set(edge, [connection]);
  };

  for (const dependency of module.dependencies) visit(dependency);
  for (const block of blocksOf(module)) {
    const kind = startsOwnRuntime(block) ? 'worker' : 'lazy';
    for (const dependency of block.dependencies) visit(dependency, kind);
  }
  for (const edge of unconditional) conditional.delete(edge);

  const imports = [...importsByTarget.values()].flat().sort((a, b) => a.order - b.order);
  return { imports, weakTargets };
}

/** Sets `droppedIn` on each import under `roots` that tree shaking drops in `runtime`. */
export function noteDroppedImports(
  roots: SiteModule[],
  [runtime, spec]: [Runtime, RuntimeSpec],
  conditional: ConditionalImports,
): void {
  const bit = 1n << BigInt(runtime);
  const reached = new Set(roots);
  for (const module of reached) {
    for (const edge of module.imports) {
      reached.add(edge.target);
      const isKept = conditional.get(edge)?.some((each) => each.isActive(spec)) ?? true;
      if (!isKept) edge.droppedIn |= bit;
    }
  }
}

function union(known: readonly string[], more: readonly string[]): readonly string[] {
  if (known.length === 0) return more;
  const added = more.filter((path) => !known.includes(path));
  return added.length > 0 ? known.concat(added) : known;
}

function pathsOf({ module, dependency }: Connection, compilation: Compilation): readonly string[] {
  // webpack cannot tree-shake such a module, so any use counts as a use of all exports.
  if (!dependency || !module.buildMeta?.exportsType) return ALL_EXPORTS;
  const exportsInfo = compilation.moduleGraph.getExportsInfo(module);
  return compilation.getDependencyReferencedExports(dependency, undefined).map((reference) => {
    const segments = Array.isArray(reference) ? reference : reference.name;
    // `format.call` counts as `format`, unless webpack tracks the properties of `format`.
    let depth = 1;
    while (depth < segments.length && exportsInfo.getNestedExportsInfo(segments.slice(0, depth))) {
      depth++;
    }
    return formatPath(segments.slice(0, depth));
  });
}
