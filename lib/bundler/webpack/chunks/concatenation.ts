import type { Chunk, Compilation, Module } from 'webpack';
import { allowInAnyRuntime, rootOf } from '../internals/modules';
import { EARLY } from '../stages';
import type { CopiesByChunk } from './arrange';
import type { Layout, LayoutBundle } from './layout';

export interface IsolatedBundles {
  /** The modules outside a bundle whose ids appear in the bundle's code. */
  imported: Set<Module>;
  /** Undoes the temporary changes to the graphs, once webpack has concatenated. */
  restore(): void;
}

/** Makes webpack concatenate each bundle's modules independently of the rest of the site. */
export function isolateBundles(
  compilation: Compilation,
  layout: Layout,
  copies: CopiesByChunk,
): IsolatedBundles {
  const { chunkGraph, moduleGraph } = compilation;

  // A module in two chunks is concatenated differently from one in a single chunk.
  const detachedCopies = [...copies].flatMap(([chunk, members]) =>
    [...members].map((member) => ({ chunk, member })),
  );
  for (const { chunk, member } of detachedCopies) {
    chunkGraph.disconnectChunkAndModule(chunk, member);
    for (const module of importedInSomeRuntimes(member, chunk, compilation)) {
      moduleGraph.addExtraReason(module, 'a copy of its importer serves several runtimes');
    }
  }

  for (const module of findRequiredEsModules(compilation, layout)) {
    moduleGraph.addExtraReason(module, 'require() of an ES module that imports from a bundle');
  }

  const imported = new Set<Module>();
  const depthsByMember = new Map<Module, number | null>();
  for (const bundle of layout.bundles) {
    const roots = bundle.members.filter((member) => isReferredTo(member, bundle, compilation));
    const outside = importsOutside(bundle, compilation);
    for (const module of outside) imported.add(module);
    for (const module of [...roots, ...outside]) {
      moduleGraph.addExtraReason(module, `the boundary of ${bundle.name}`);
    }
    // webpack tries the shallowest modules first, and the usual depth depends on the pages.
    breadthFirst(roots, bundle, compilation).forEach((member, rank) => {
      depthsByMember.set(member, moduleGraph.getDepth(member));
      moduleGraph.setDepth(member, rank);
    });
  }

  const restore = (): void => {
    const replacements = new Map([...compilation.modules].map((each) => [rootOf(each), each]));
    for (const [member, depth] of depthsByMember) {
      moduleGraph.setDepth(replacements.get(member) ?? member, depth ?? 0);
    }
    for (const { chunk, member } of detachedCopies) {
      const module = replacements.get(member) ?? member;
      const bundleChunk = layout.bundlesByMember.get(member)?.chunk;
      // A member that was concatenated into another module is copied with that module.
      if (bundleChunk && !chunkGraph.isModuleInChunk(module, bundleChunk)) continue;
      allowInAnyRuntime(compilation, module);
      chunkGraph.connectChunkAndModule(chunk, module);
    }
  };
  return { imported, restore };
}

/** Keeps each module from being concatenated with its importers or its imports. */
export function keepFromConcatenation(
  { moduleGraph, hooks }: Compilation,
  modules: Iterable<Module>,
  reason: string,
): void {
  const unconcatenated = [...modules];
  hooks.optimizeChunkModules.tap(EARLY, () => {
    for (const module of unconcatenated) {
      moduleGraph.addExtraReason(module, reason);
      for (const connection of moduleGraph.getOutgoingConnections(module)) {
        if (!connection.module || !connection.isTargetActive(undefined)) continue;
        moduleGraph.addExtraReason(connection.module, reason);
      }
    }
  });
}

/**
 * When webpack concatenates an ES module that is also `require()`d, it runs some of that module's
 * imports too early. Which imports depends on what lies in other chunks, so a bundle would change
 * the order. Returns each such module that imports from a bundle, and the modules that require it.
 */
function findRequiredEsModules(compilation: Compilation, layout: Layout): Module[] {
  const { moduleGraph } = compilation;
  const { bundlesByMember } = layout;
  const importsFromBundle = (start: Module): boolean => {
    const reached = new Set([start]);
    for (const module of reached) {
      for (const connection of moduleGraph.getOutgoingConnections(module)) {
        if (connection.dependency?.category !== 'esm' || !connection.module) continue;
        if (!connection.isTargetActive(undefined)) continue;
        if (bundlesByMember.has(start) || bundlesByMember.has(connection.module)) return true;
        reached.add(connection.module);
      }
    }
    return false;
  };

  return [...compilation.modules].flatMap((module) => {
    if (module.buildMeta?.exportsType !== 'namespace') return [];
    const requirers = [...moduleGraph.getIncomingConnections(module)].flatMap((connection) =>
      connection.dependency?.category === 'commonjs' && connection.isTargetActive(undefined)
        ? (connection.originModule ?? [])
        : [],
    );
    // webpack never concatenates across a bundle's boundary.
    const inSameBundle = requirers.filter(
      (each) => bundlesByMember.get(each) === bundlesByMember.get(module),
    );
    return inSameBundle.length > 0 && importsFromBundle(module) ? [module, ...inSameBundle] : [];
  });
}

/** webpack fails on a concatenated module whose parts run in only some of its chunk's runtimes. */
function importedInSomeRuntimes(
  member: Module,
  { runtime }: Chunk,
  compilation: Compilation,
): Module[] {
  if (typeof runtime !== 'object') return [];
  const connections = [...compilation.moduleGraph.getOutgoingConnections(member)];
  const importsByRuntime = [...runtime].map(
    (each) =>
      new Set(
        connections.flatMap((connection) =>
          connection.module && connection.isTargetActive(each) ? connection.module : [],
        ),
      ),
  );
  return importsByRuntime
    .flatMap((imports) => [...imports])
    .filter((module) => importsByRuntime.some((imports) => !imports.has(module)));
}

function importsOutside(bundle: LayoutBundle, { moduleGraph }: Compilation): Set<Module> {
  const members = new Set(bundle.members);
  const targets = new Set<Module>();
  for (const member of members) {
    for (const connection of moduleGraph.getOutgoingConnections(member)) {
      const { module } = connection;
      if (module && !members.has(module) && connection.isTargetActive(undefined)) {
        targets.add(module);
      }
    }
  }
  return targets;
}

/** Checks the module graph too: unused code kept in another bundle can also refer to a member. */
function isReferredTo(member: Module, bundle: LayoutBundle, compilation: Compilation): boolean {
  if (bundle.pathsByExposed.has(member)) return true;
  const { chunkGraph, moduleGraph } = compilation;
  for (const [origin, connections] of moduleGraph.getIncomingConnectionsByOriginModule(member)) {
    if (!origin || chunkGraph.getNumberOfModuleChunks(origin) === 0) continue;
    if (bundle.chunk && chunkGraph.isModuleInChunk(origin, bundle.chunk)) continue;
    if (connections.some((connection) => connection.isTargetActive(undefined))) return true;
  }
  return false;
}

function breadthFirst(
  roots: Module[],
  bundle: LayoutBundle,
  { moduleGraph }: Compilation,
): Module[] {
  const members = new Set(bundle.members);
  const order = new Set(roots);
  for (const member of order) {
    for (const dependency of member.dependencies) {
      const connection = moduleGraph.getConnection(dependency);
      if (connection && members.has(connection.module) && connection.isTargetActive(undefined)) {
        order.add(connection.module);
      }
    }
  }
  return [...new Set([...order, ...members])];
}
