import type { Compilation, Module } from 'webpack';
import { isStarReexport } from '../internals/dependencies';
import { exportsOf, flagAsUsed, useInlinableExports } from '../internals/usage';
import { spreadUsage, SYNTHETIC_RUNTIME } from '../internals/usage-tables';
import type { Layout } from './layout';

/**
 * Makes webpack treat every export on a bundle's boundary as used in every page's runtime, and not
 * mangle its name. Tree shaking inside a bundle then depends on the boundary alone.
 */
export function pinBoundaries(compilation: Compilation, layout: Layout): void {
  const exposed = layout.bundles.flatMap((bundle) => [...bundle.pathsByExposed]);
  flagAsUsed(compilation, [...exposed, ...layout.fixedExportPaths]);

  // Pages inline small constants, but whether one is used would show in a comment in the bundle.
  for (const member of layout.bundlesByMember.keys()) {
    useInlinableExports(compilation, member, SYNTHETIC_RUNTIME);
  }
  spreadUsage(compilation, pageRuntimes(compilation, layout));
  preventMangling(compilation, layout);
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

/** Turns off export mangling wherever the mangled name would depend on code outside the bundle. */
function preventMangling(compilation: Compilation, layout: Layout): void {
  const { moduleGraph } = compilation;
  const modules = new Set<Module>();
  for (const member of layout.bundlesByMember.keys()) {
    // The names that `export *` provides depend on how much of the target webpack has built.
    if (member.dependencies.some(isStarReexport)) modules.add(member);
    for (const { module } of moduleGraph.getOutgoingConnections(member)) {
      if (module && !layout.bundlesByMember.has(module)) modules.add(module);
    }
  }

  for (const info of exportsOf(modules, compilation)) info.canMangleUse = false;
}
