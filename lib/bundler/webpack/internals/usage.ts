/** Runs webpack's own export usage passes, at other times than webpack does. */
import type { Compilation, Dependency, Module } from 'webpack';
import { parsePath } from '../../../shared/names/export-paths';
import type { ExportInfo, RuntimeSpec } from '../types';
import { hasInlinableExports } from './modules';
import { SYNTHETIC_RUNTIME } from './usage-tables';

export const USAGE_PLUGIN = 'FlagDependencyUsagePlugin';
export const INLINING_PLUGIN = 'ConstExportsPlugin';

/** Calling the whole hook would repeat the side-effects pass, which breaks older releases. */
function runDependencyPass(compilation: Compilation, pluginName: string): void {
  for (const { name, fn } of compilation.hooks.optimizeDependencies.taps) {
    if (name === pluginName) (fn as (modules: Iterable<Module>) => void)(compilation.modules);
  }
}

/**
 * Flags these export paths, and all that they need, as used in `SYNTHETIC_RUNTIME` and not to be
 * mangled. A temporary module refers to them during one usage pass. That module joins no chunk, so
 * it loads nothing and runs nothing.
 */
export function flagAsUsed(compilation: Compilation, used: [Module, string[]][]): void {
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

  const temporary = new webpack.Module('javascript/dynamic');
  // A block's `entryOptions` decide in which runtime its dependencies are used.
  const block = new webpack.AsyncDependenciesBlock({
    entryOptions: { runtime: SYNTHETIC_RUNTIME },
  });
  temporary.addBlock(block);
  for (const [module, paths] of used) {
    const pin = new Pin(paths);
    block.addDependency(pin);
    moduleGraph.setParents(pin, block, temporary);
    moduleGraph.setResolvedModule(temporary, pin, module);
  }

  const start = new Pin([]);
  moduleGraph.setParents(start, temporary, temporary);
  moduleGraph.setResolvedModule(temporary, start, temporary);
  moduleGraph.getExportsInfo(temporary).setHasUseInfo();
  globalEntry.includeDependencies.push(start);
  runDependencyPass(compilation, USAGE_PLUGIN);
  globalEntry.includeDependencies.pop();
  for (const pin of block.dependencies) moduleGraph.removeConnection(pin);
}

/** The `ExportInfo` of each export of `modules`, including nested exports. */
export function* exportsOf(
  modules: Iterable<Module>,
  { moduleGraph }: Compilation,
): Generator<ExportInfo> {
  const all = new Set([...modules].map((module) => moduleGraph.getExportsInfo(module)));
  for (const exportsInfo of all) {
    for (const info of exportsInfo.ownedExports) {
      yield info;
      if (info.exportsInfoOwned && info.exportsInfo) all.add(info.exportsInfo);
    }
  }
}

/** Runs `read` on the graph as it will be once constants are inlined, then undoes the inlining. */
export function withConstantsInlined<T>(compilation: Compilation, read: () => T): T {
  if (!compilation.options.optimization.inlineExports) return read();
  runDependencyPass(compilation, INLINING_PLUGIN);
  try {
    return read();
  } finally {
    for (const info of exportsOf(compilation.modules, compilation)) {
      if (info.hasUsedName()) info.setUsedName(null as never);
    }
  }
}

/** Marks a module's own small constants as used. They have no imports, so this loads nothing. */
export function useInlinableExports(
  compilation: Compilation,
  module: Module,
  runtime: RuntimeSpec,
): void {
  const { usedExports } = compilation.options.optimization;
  if (!usedExports || !hasInlinableExports(module)) return;
  const { Used } = compilation.compiler.webpack.UsageState;
  for (const info of compilation.moduleGraph.getExportsInfo(module).ownedExports) {
    if (info.canInlineProvide === undefined || info.isReexport()) continue;
    info.canInlineUse ??= true;
    info.setUsed(Used, usedExports === 'global' ? undefined : runtime);
  }
}
