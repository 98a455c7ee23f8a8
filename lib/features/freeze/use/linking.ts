/**
 * Gives this build's modules the ids and export names that the frozen code expects, and checks that
 * the frozen code has all that they import.
 */
import type { Compilation, Module } from 'webpack';
import type { Layout } from '../../../bundler/webpack/chunks/layout';
import type { Graph } from '../../../bundler/webpack/graph';
import { blocksOf } from '../../../bundler/webpack/internals/modules';
import {
  graphsWithFrozenImports,
  isFrozenImport,
  isStub,
} from '../../../bundler/webpack/internals/stub-module';
import { indexImporters, type SiteModule } from '../../../plan/graph';
import { covers, parsePath, WHOLE } from '../../../shared/names/export-paths';
import type { ExternalDependency, FrozenIndex, FrozenModule, ModuleLink } from '../store/types';
import { namesLacking, referenceFinder, shapeOf, type Reference } from '../write/references';
import { causes, type StaleCauses } from './stale-causes';
import type { StubFactory } from './stub-factory';

export class Linking {
  private readonly frozenByModule = new Map<Module, FrozenModule>();
  private readonly externalsByModule = new Map<Module, ExternalDependency>();
  private importers?: Map<SiteModule, SiteModule[]>;

  /** Marks in the graph which modules are frozen, and what their frozen code imports. */
  constructor(
    private readonly compilation: Compilation,
    private readonly graph: Graph,
    private readonly context: {
      stubFactory: StubFactory;
      staleCauses: StaleCauses;
      trustsStore: boolean;
    },
  ) {
    const { stubFactory, staleCauses } = context;
    const builtTwice: string[] = [];
    for (const [module, { key, used, bailoutReason }] of graph.siteModules) {
      const frozen = stubFactory.modulesByKey.get(isStub(module) ? module.frozen.key : key);
      const external = stubFactory.externalsByKey.get(key);
      if (external) this.externalsByModule.set(module, external);
      if (!frozen || (!frozen.bundle && !isStub(module))) continue;
      if (isStub(module) || frozen.isCompiledNormally) this.frozenByModule.set(module, frozen);
      else if (used) builtTwice.push(key);
      if (bailoutReason === 'weakly-referenced') staleCauses.add(causes.weaklyReferenced(key));
    }
    if (builtTwice.length > 0) staleCauses.add(causes.builtTwice(builtTwice));
    for (const module of this.frozenByModule.keys()) this.findExternalsOf(module);
    this.markFrozenInGraph();
  }

  /** Adds the stored ids and export names to a layout that is not yet applied. */
  addTo(layout: Layout, { modules, externalDependencies, bundles }: FrozenIndex): void {
    graphsWithFrozenImports.add(this.compilation.moduleGraph);
    for (const { link } of [...modules, ...externalDependencies])
      if (link) layout.takenIds.add(link.id);
    for (const [module, { id, uses, renames = [] }] of this.links()) {
      layout.fixedIds.set(module, id);
      if (uses && this.externalsByModule.has(module)) layout.fixedExportPaths.set(module, uses);
      const exportsInfo = this.compilation.moduleGraph.getExportsInfo(module);
      for (const [path, name] of renames) {
        const info = exportsInfo.getReadOnlyExportInfoRecursive(parsePath(path));
        // webpack's `otherExportsInfo`, which it returns for an unknown export, has no name.
        if (info?.name) info.setUsedName(name);
      }
    }
    for (const bundle of layout.bundles) {
      bundle.chunkId = bundles.find(
        ({ name, type }) => name === bundle.name && type === 'js',
      )?.chunkId;
    }
  }

  /**
   * Adds a stale cause for each use of a frozen module that the store cannot serve. Needs the
   * chunks.
   */
  check(layout: Layout): void {
    const { compilation, graph } = this;
    const { staleCauses } = this.context;
    const referencesTo = referenceFinder(compilation);
    for (const [module, frozen] of this.frozenByModule) {
      const bundleChunk = layout.bundlesByMember.get(module)?.chunk;
      const chunks = [...compilation.chunkGraph.getModuleChunksIterable(module)];
      if (chunks.length === 0) continue;
      if (!frozen.bundle) staleCauses.add(causes.barrelNeeded(frozen.key));
      else if (!frozen.isCompiledNormally && chunks.some((chunk) => chunk !== bundleChunk)) {
        staleCauses.add(causes.neededBySelfContained(frozen.key));
      } else if (bundleChunk) {
        for (const reference of referencesTo(module, bundleChunk.runtime))
          this.checkReference(module, frozen, reference);
      }
    }
    for (const [module, { key, plainKey, link, shape }] of this.externalsByModule) {
      const isSame =
        graph.keys.plain(module) === plainKey &&
        shapeOf(module, link?.uses ?? [], compilation) === shape;
      if (shape !== undefined && !isSame) staleCauses.add(causes.importChanged(key));
    }
  }

  private checkReference(
    module: Module,
    frozen: FrozenModule,
    { importer, paths }: Reference,
  ): void {
    if (importer && this.frozenByModule.has(importer)) return;
    const { key, exposed, link, lacks = [], bundle = '' } = frozen;
    const exposedPaths = new Set(exposed);
    const missing = paths.filter((path) => !covers(exposedPaths, path));
    // If the store is trusted, the installed library may have an export that the frozen copy lacks.
    if (this.context.trustsStore) {
      missing.push(
        ...namesLacking(module, paths, this.compilation).filter((n) => !lacks.includes(n)),
      );
    }
    if (exposed && link && missing.length === 0) return;

    const names = [...new Set(missing.map((path) => parsePath(path)[0] ?? WHOLE))].sort();
    const part = names.includes(WHOLE) ? 'all' : names.join(', ');
    const isPlain =
      !exposed && (names.includes(WHOLE) || names.every((name) => name === 'default'));
    const importingModule = importer && this.graph.siteModules.get(importer);
    const ownImport =
      importingModule?.packageLabel === undefined ? undefined : this.findOwnImport(importingModule);
    this.context.staleCauses.add(
      ownImport
        ? causes.needsUnexposed(ownImport.importer.key, ownImport.library.key, bundle)
        : causes.notExposed(
            importingModule?.key ?? 'an entry',
            isPlain ? key : `${part} of ${key}`,
            bundle,
          ),
    );
  }

  /** The nearest import in the site's own code that leads to a library's module. */
  private findOwnImport(
    module: SiteModule,
  ): { importer: SiteModule; library: SiteModule } | undefined {
    this.importers ??= indexImporters(this.graph.site.modules.filter(({ used }) => used));
    const libraries = new Set([module]);
    for (const library of libraries) {
      for (const importer of this.importers.get(library) ?? []) {
        if (importer.packageLabel === undefined) return { importer, library };
        libraries.add(importer);
      }
    }
    return undefined;
  }

  /**
   * The target of a frozen import is the stored external dependency, even if its key has changed.
   */
  private findExternalsOf(module: Module): void {
    for (const dependency of [module, ...blocksOf(module)].flatMap((each) => each.dependencies)) {
      const external =
        isFrozenImport(dependency) &&
        this.context.stubFactory.externalsByKey.get(dependency.edge.to);
      const target = external && this.compilation.moduleGraph.getModule(dependency);
      if (target) this.externalsByModule.set(target, external);
    }
  }

  private markFrozenInGraph(): void {
    const { siteModules } = this.graph;
    for (const [module, { uses }] of this.links()) {
      const description = siteModules.get(module);
      if (description) description.usedByFrozen = uses;
    }
    const storedKeys = new Map(
      [...this.externalsByModule].map(([m, { key }]) => [siteModules.get(m), key]),
    );
    for (const [module, { bundle, isCompiledNormally = false, edges }] of this.frozenByModule) {
      const description = siteModules.get(module);
      if (!description) continue;
      description.frozen = { bundle, isCompiledNormally: isCompiledNormally };
      const inCode = new Set(
        edges.flatMap(({ to, order, isIdle }) => (isIdle ? [] : `${order} ${to}`)),
      );
      for (const edge of description.imports) {
        const order = edge.kind === 'static' ? edge.order : undefined;
        edge.isFrozen = inCode.has(`${order} ${storedKeys.get(edge.target) ?? edge.target.key}`);
      }
    }
  }

  private links(): [Module, ModuleLink][] {
    return [...this.frozenByModule, ...this.externalsByModule].flatMap(([module, { link }]) =>
      link ? [[module, link] as [Module, ModuleLink]] : [],
    );
  }
}
