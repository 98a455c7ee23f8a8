/** Joins this build's modules to the frozen text, and checks that they fit. */
import type { Compilation, Module } from 'webpack';
import type { Layout } from '../../../bundler/webpack/chunks/layout';
import type { Graph } from '../../../bundler/webpack/graph';
import { blocksOf } from '../../../bundler/webpack/internals/modules';
import {
  graphsAsFrozen,
  isFrozenImport,
  isStub,
} from '../../../bundler/webpack/internals/stub-module';
import { indexImporters, type SiteModule } from '../../../plan/graph';
import { covers, parsePath, WHOLE } from '../../../shared/names/export-paths';
import type { ExternalDependency, Frozen, FrozenModule, ModuleLink } from '../store/types';
import { namesLacking, referenceFinder, shapeOf, type Reference } from '../write/references';
import { causes, type Causes } from './causes';
import type { StubFactory } from './stub-factory';

export class Linking {
  private readonly frozenByModule = new Map<Module, FrozenModule>();
  private readonly outsidersByModule = new Map<Module, ExternalDependency>();
  private importers?: Map<SiteModule, SiteModule[]>;

  /** Tells the planner which modules are frozen, and what their text imports. */
  constructor(
    private readonly compilation: Compilation,
    private readonly graph: Graph,
    private readonly around: { swap: StubFactory; found: Causes; trustsStore: boolean },
  ) {
    const { swap, found } = around;
    const doubles: string[] = [];
    for (const [module, { key, used, bailoutReason }] of graph.siteModules) {
      const frozen = swap.modulesByKey.get(isStub(module) ? module.frozen.key : key);
      const outsider = swap.outsidersByKey.get(key);
      if (outsider) this.outsidersByModule.set(module, outsider);
      if (!frozen || (!frozen.bundle && !isStub(module))) continue;
      if (isStub(module) || frozen.isThawed) this.frozenByModule.set(module, frozen);
      else if (used) doubles.push(key);
      if (bailoutReason === 'weakly-referenced') found.add(causes.weaklyReferenced(key));
    }
    if (doubles.length > 0) found.add(causes.builtTwice(doubles));
    for (const module of this.frozenByModule.keys()) this.followEdges(module);
    this.annotate();
  }

  /** Call it before the layout is applied. */
  addTo(layout: Layout, { modules, outsiders, bundles }: Frozen): void {
    graphsAsFrozen.add(this.compilation.moduleGraph);
    for (const { link } of [...modules, ...outsiders]) if (link) layout.takenIds.add(link.id);
    for (const [module, { id, uses, renames = [] }] of this.links()) {
      layout.fixedIds.set(module, id);
      if (uses && this.outsidersByModule.has(module)) layout.fixedExports.set(module, uses);
      const exportsInfo = this.compilation.moduleGraph.getExportsInfo(module);
      for (const [path, name] of renames) {
        const info = exportsInfo.getReadOnlyExportInfoRecursive(parsePath(path));
        // The one that stands for all unknown exports has no name.
        if (info?.name) info.setUsedName(name);
      }
    }
    for (const bundle of layout.bundles) {
      bundle.chunkId = bundles.find(
        ({ name, type }) => name === bundle.name && type === 'js',
      )?.chunkId;
    }
  }

  /** Call it once the chunks are made. */
  check(layout: Layout): void {
    const { compilation, graph } = this;
    const { found } = this.around;
    const referencesTo = referenceFinder(compilation);
    for (const [module, frozen] of this.frozenByModule) {
      const home = layout.bundlesByMember.get(module)?.chunk;
      const chunks = [...compilation.chunkGraph.getModuleChunksIterable(module)];
      if (chunks.length === 0) continue;
      if (!frozen.bundle) found.add(causes.barrelNeeded(frozen.key));
      else if (!frozen.isThawed && chunks.some((chunk) => chunk !== home)) {
        found.add(causes.neededAlone(frozen.key));
      } else if (home) {
        for (const reference of referencesTo(module, home.runtime))
          this.checkReference(module, frozen, reference);
      }
    }
    for (const [module, { key, plainKey, link, shape }] of this.outsidersByModule) {
      const isSame =
        graph.keys.plain(module) === plainKey &&
        shapeOf(module, link?.uses ?? [], compilation) === shape;
      if (shape !== undefined && !isSame) found.add(causes.importChanged(key));
    }
  }

  private checkReference(
    module: Module,
    frozen: FrozenModule,
    { importer, paths }: Reference,
  ): void {
    if (importer && this.frozenByModule.has(importer)) return;
    const { key, exposed, link, lacks = [], bundle = '' } = frozen;
    const offered = new Set(exposed);
    const missing = paths.filter((path) => !covers(offered, path));
    // Unchecked, the library on disk may have gained a name that the frozen one lacks.
    if (this.around.trustsStore) {
      missing.push(
        ...namesLacking(module, paths, this.compilation).filter((n) => !lacks.includes(n)),
      );
    }
    if (exposed && link && missing.length === 0) return;

    const names = [...new Set(missing.map((path) => parsePath(path)[0] ?? WHOLE))].sort();
    const part = names.includes(WHOLE) ? 'all' : names.join(', ');
    const isPlain =
      !exposed && (names.includes(WHOLE) || names.every((name) => name === 'default'));
    const asker = importer && this.graph.siteModules.get(importer);
    const way = asker?.packageLabel === undefined ? undefined : this.wayInto(asker);
    this.around.found.add(
      way
        ? causes.needsInner(way.importer.key, way.library.key, bundle)
        : causes.notExposed(asker?.key ?? 'an entry', isPlain ? key : `${part} of ${key}`, bundle),
    );
  }

  /** The nearest import by which the site's own code comes to a library's module. */
  private wayInto(module: SiteModule): { importer: SiteModule; library: SiteModule } | undefined {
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

  /** What an import leads to is the outsider, whatever key it has now. */
  private followEdges(module: Module): void {
    for (const dependency of [module, ...blocksOf(module)].flatMap((each) => each.dependencies)) {
      const outsider =
        isFrozenImport(dependency) && this.around.swap.outsidersByKey.get(dependency.edge.to);
      const target = outsider && this.compilation.moduleGraph.getModule(dependency);
      if (target) this.outsidersByModule.set(target, outsider);
    }
  }

  private annotate(): void {
    const { siteModules } = this.graph;
    for (const [module, { uses }] of this.links()) {
      const description = siteModules.get(module);
      if (description) description.usedByFrozen = uses;
    }
    const storedKeys = new Map(
      [...this.outsidersByModule].map(([m, { key }]) => [siteModules.get(m), key]),
    );
    for (const [module, { bundle, isThawed = false, edges }] of this.frozenByModule) {
      const description = siteModules.get(module);
      if (!description) continue;
      description.frozen = { bundle, isCompiledNormally: isThawed };
      const inText = new Set(
        edges.flatMap(({ to, order, isIdle }) => (isIdle ? [] : `${order} ${to}`)),
      );
      for (const edge of description.imports) {
        const order = edge.kind === 'static' ? edge.order : undefined;
        edge.isFrozen = inText.has(`${order} ${storedKeys.get(edge.target) ?? edge.target.key}`);
      }
    }
  }

  private links(): [Module, ModuleLink][] {
    return [...this.frozenByModule, ...this.outsidersByModule].flatMap(([module, { link }]) =>
      link ? [[module, link] as [Module, ModuleLink]] : [],
    );
  }
}
