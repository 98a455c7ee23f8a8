import type { Compilation, Dependency, Module } from 'webpack';
import { parsePath } from '../../../shared/names/export-paths';
import { exportsOf, flagUsageAgain, isStarReexport, useInlinableExports } from '../internals';
import { MADE_UP_RUNTIME, spreadUsage } from '../internals/usage-tables';
import type { Layout } from './layout';

/**
 * Has webpack treat each bundle's whole boundary as used in every page's runtime, under the real
 * names. Tree shaking inside a bundle then depends on the boundary alone.
 *
 * An anchor module refers to the boundary for the length of one usage pass. It joins no chunk, so
 * it loads nothing and runs nothing.
 */
export function pinBoundaries(compilation: Compilation, layout: Layout): void {
  const { moduleGraph, globalEntry } = compilation;
  const { webpack } = compilation.compiler;

  class Pin extends webpack.Dependency {
    constructor(private readonly paths: string[]) {
      super();
    }

    override getReferencedExports(): ReturnType<Dependency['getReferencedExports']> {
      return this.paths.map((path) => ({
        name: parsePath(path),
        canMangle: false,
        canInline: false,
      }));
    }
  }

  const anchor = new webpack.Module('javascript/dynamic');
  // Entry options are how a block says which runtimes its dependencies are used in.
  const block = new webpack.AsyncDependenciesBlock({ entryOptions: { runtime: MADE_UP_RUNTIME } });
  anchor.addBlock(block);
  const exposed = layout.bundles.flatMap((bundle) => [...bundle.pathsByExposed]);
  for (const [module, paths] of [...exposed, ...layout.usedByFrozen]) {
    const pin = new Pin(paths);
    block.addDependency(pin);
    moduleGraph.setParents(pin, block, anchor);
    moduleGraph.setResolvedModule(anchor, pin, module);
  }

  const start = new Pin([]);
  moduleGraph.setParents(start, anchor, anchor);
  moduleGraph.setResolvedModule(anchor, start, anchor);
  moduleGraph.getExportsInfo(anchor).setHasUseInfo();
  globalEntry.includeDependencies.push(start);
  flagUsageAgain(compilation);
  globalEntry.includeDependencies.pop();
  for (const pin of block.dependencies) moduleGraph.removeConnection(pin);

  // A page takes a copy of a small constant and needs no pin, but its use would show in a comment.
  for (const member of layout.bundlesByMember.keys()) {
    useInlinableExports(compilation, member, MADE_UP_RUNTIME);
  }
  spreadUsage(compilation, pageRuntimes(compilation, layout));
  fixExportNames(compilation, layout);
}

function pageRuntimes(compilation: Compilation, layout: Layout): Set<string> {
  const { getEntryRuntime, forEachRuntime } = compilation.compiler.webpack.util.runtime;
  const runtimes = new Set<string>();
  for (const [name, { options }] of compilation.entries) {
    if (layout.selfContainedEntries.has(name)) continue;
    forEachRuntime(getEntryRuntime(compilation, name, options), (each) =>
      runtimes.add(each ?? name),
    );
  }
  return runtimes;
}

/** Keeps the real names wherever a shortened one would depend on code outside the bundle. */
function fixExportNames(compilation: Compilation, layout: Layout): void {
  const { moduleGraph } = compilation;
  const modules = new Set<Module>();
  for (const member of layout.bundlesByMember.keys()) {
    // What `export *` offers depends on how much of the target webpack has had to build.
    if (member.dependencies.some(isStarReexport)) modules.add(member);
    for (const { module } of moduleGraph.getOutgoingConnections(member)) {
      if (module && !layout.bundlesByMember.has(module)) modules.add(module);
    }
  }

  for (const info of exportsOf(modules, compilation)) info.canMangleUse = false;
}
