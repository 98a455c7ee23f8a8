/** Records a module's imports, with the conditions under which tree shaking keeps each. */
import type { Compilation, Dependency, Module } from 'webpack';
import {
  isReexport,
  staticImportOrder,
  usedByExports,
} from '../../../bundler/webpack/internals/dependencies';
import { blocksOf } from '../../../bundler/webpack/internals/modules';
import type { Block, Connection } from '../../../bundler/webpack/types';
import { formatPath } from '../../../shared/names/export-paths';
import type { Edge, FrozenBlock } from '../store/types';
import { effectsOf, pathsUsedBy } from './references';

export interface FoundEdge {
  edge: Omit<Edge, 'to'>;
  target: Module;
  /** Whether webpack follows this re-export when it compiles an importer of the module. */
  isFollowedByImporters: boolean;
}

/** In the order of the module's dependencies, which decides the order of stylesheets. */
export function findEdges(module: Module, compilation: Compilation): FoundEdge[] {
  const { moduleGraph } = compilation;
  const reexports = findReexports(module, compilation);
  const found: FoundEdge[] = [];

  const visit = (dependency: Dependency, block?: number): void => {
    const connection = moduleGraph.getConnection(dependency);
    const named = reexports.inCode.get(dependency) ?? [];
    found.push(...named);
    if (!connection?.module || connection.module === module) return;
    const state = connection.getActiveState(undefined);
    const reexportsUnknownNames = dependency === reexports.unknownStarExport;
    if (state === false || (named.length > 0 && !reexportsUnknownNames)) return;

    const order = block === undefined ? staticImportOrder(dependency) : undefined;
    const syncKind = order === undefined ? 'required' : 'static';
    const edge: FoundEdge['edge'] = {
      kind: connection.weak ? 'weak' : block === undefined ? syncKind : 'lazy',
      order,
      block,
      paths: pathsUsedBy(connection, compilation),
      when: usedByExports(connection, compilation),
      stylesOnly: state === true ? undefined : true,
    };
    found.push({ edge, target: connection.module, isFollowedByImporters: false });
  };
  for (const dependency of module.dependencies) visit(dependency);
  blocksOf(module).forEach((block, index) => {
    for (const dependency of block.dependencies) visit(dependency, index);
  });
  return [...merged(found), ...reexports.idle];
}

interface Reexports {
  inCode: Map<Dependency, FoundEdge[]>;
  idle: FoundEdge[];
  /** An `export *` of a module whose names webpack does not know. */
  unknownStarExport?: Dependency | null;
}

export function findReexports(module: Module, compilation: Compilation): Reexports {
  const { moduleGraph, chunkGraph, compiler } = compilation;
  const exportsInfo = moduleGraph.getExportsInfo(module);
  const isPure = (each: Module): boolean => effectsOf(each, compilation) === 'none';
  const isInChunk = chunkGraph.getNumberOfModuleChunks(module) > 0;
  const isSkipped = isPure(module);
  const others = exportsInfo.otherExportsInfo.getTarget(moduleGraph, () => false);
  const reexports: Reexports = {
    inCode: new Map(),
    idle: [],
    unknownStarExport: others?.connection.dependency,
  };

  for (const info of exportsInfo.ownedExports) {
    const next = info.getTarget(moduleGraph, () => false);
    const dependency = next?.connection.dependency;
    if (!next || !dependency || info.provided === false) continue;
    const isInCode =
      isInChunk &&
      isReexport(dependency) &&
      next.connection.isTargetActive(undefined) &&
      info.getUsed(undefined) !== compiler.webpack.UsageState.Unused;
    const last = isInCode ? next : info.getTarget(moduleGraph, (each) => isPure(each.module));
    if (!last || last.module === module) continue;

    const found: FoundEdge = {
      edge: {
        kind: 'static',
        order: orderOf(last.connection),
        paths: [formatPath(last.export ?? [])],
        as: info.name,
        ...(isInCode ? { when: [info.name] } : { isIdle: true }),
      },
      target: last.module,
      isFollowedByImporters: isSkipped || info.exportsInfo !== undefined,
    };
    if (!isInCode) reexports.idle.push(found);
    else reexports.inCode.set(dependency, [...(reexports.inCode.get(dependency) ?? []), found]);
  }
  return reexports;
}

const orderOf = ({ dependency }: Connection): number | undefined =>
  dependency ? staticImportOrder(dependency) : undefined;

/** Merges the edges that differ only in their export paths. */
function merged(all: FoundEdge[]): FoundEdge[] {
  const edgesByTarget = new Map<Module, Map<string, FoundEdge['edge']>>();
  return all.filter(({ edge, target }) => {
    const known = edgesByTarget.get(target) ?? new Map<string, FoundEdge['edge']>();
    edgesByTarget.set(target, known);
    const identity = JSON.stringify({ ...edge, paths: undefined });
    const first = known.get(identity) ?? edge;
    known.set(identity, first);
    first.paths = [...new Set([...first.paths, ...edge.paths])];
    return first === edge;
  });
}

export function describeBlocks(module: Module): FrozenBlock[] {
  const blocks = blocksOf(module);
  return blocks.map((block) => ({
    parent: block.parent === module ? undefined : blocks.indexOf(block.parent as Block),
    options: { ...block.groupOptions },
    request: block.request ?? undefined,
  }));
}
