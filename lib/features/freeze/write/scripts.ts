/** Records the modules of the script bundles, in enough detail to build the site with stubs. */
import type { Compilation, Module } from 'webpack';
import type { LayoutBundle } from '../../../bundler/webpack/chunks/layout';
import type { Graph } from '../../../bundler/webpack/graph';
import { isNormal, isScript, locate, type Location } from '../../../bundler/webpack/graph/location';
import { estimateSizes } from '../../../bundler/webpack/graph/sizes';
import { contextModeOf, rootOf } from '../../../bundler/webpack/internals/modules';
import { parsePath, simplify, WHOLE } from '../../../shared/names/export-paths';
import type { Edge, ExternalDependency, FrozenModule, ModuleLink } from '../store/types';
import { describeBlocks, findEdges, findReexports, type FoundEdge } from './edges';
import { describeExports, findRenames, hasInlinedExports } from './exports';
import { moduleRequestFor } from './module-requests';
import { pruneEdges, sizesOrderStyles } from './prune';
import {
  effectsOf,
  exportsTypesOf,
  namesLacking,
  referenceFinder,
  shapeOf,
  type ReferenceFinder,
} from './references';

export interface FreezeContext {
  compilation: Compilation;
  graph: Graph;
  /** The modules that a loader ran at build time, as with `importModule()`. */
  executed: ReadonlySet<Module>;
  portable: (file: string) => string;
}

/** The fields that decide how an importer is compiled. */
const META = ['exportsType', 'defaultObject', 'strictHarmonyModule', 'treatAsCommonJs'];
const INFO = ['strict', 'inlineExports', 'specNamespaceObject'];

/** Create it after chunks are made, and before modules are concatenated. */
export class FrozenScripts {
  readonly modules = new Map<Module, FrozenModule>();
  readonly externalDependencies = new Map<Module, ExternalDependency>();
  /** The export paths that frozen code uses, for each module that later builds compile normally. */
  private readonly usesByModule = new Map<Module, string[]>();
  private readonly followedByImporters = new Set<Edge>();
  private readonly referencesTo: ReferenceFinder;
  private readonly isTreeShaken: boolean;
  private readonly members: Set<Module>;

  constructor(
    bundles: LayoutBundle[],
    private readonly context: FreezeContext,
  ) {
    const { compilation } = context;
    const { usedExports, concatenateModules, mangleExports } = compilation.options.optimization;
    this.isTreeShaken = Boolean(usedExports || concatenateModules || mangleExports);
    this.referencesTo = referenceFinder(compilation);
    this.members = new Set(bundles.flatMap(({ members }) => members));

    for (const bundle of bundles) {
      for (const member of bundle.members)
        this.modules.set(member, this.describeMember(member, bundle));
    }
    const members = [...context.graph.siteModules].filter(([each]) => this.members.has(each));
    const sizes = estimateSizes(compilation, members);
    for (const [member, description] of members) {
      Object.assign(this.modules.get(member) ?? {}, {
        gzipBytes: sizes.get(description)?.compressed,
      });
    }
    for (const [member, frozen] of this.modules) {
      frozen.edges = this.toEdges(member, findEdges(member, compilation));
    }
    if (!sizesOrderStyles(compilation)) {
      pruneEdges([...this.modules.values()], this.followedByImporters, this.isTreeShaken);
    }
    for (const module of compilation.modules) this.addIfBarrel(module);
  }

  /** Records module ids and mangled export names, so webpack must have assigned both. */
  link(): void {
    const { compilation } = this.context;
    const replacements = new Map([...compilation.modules].map((each) => [rootOf(each), each]));
    const linkOf = (module: Module, isReferredTo: boolean): ModuleLink | undefined => {
      const id = compilation.chunkGraph.getModuleId(replacements.get(module) ?? module);
      if (id === null) return undefined;
      const renames = isReferredTo ? findRenames(module, compilation) : undefined;
      return { id, uses: this.usesByModule.get(module), renames };
    };
    for (const [module, frozen] of this.modules) {
      if (frozen.bundle)
        frozen.link = linkOf(module, Boolean(frozen.exposed ?? frozen.isCompiledNormally));
    }
    for (const [module, external] of this.externalDependencies) {
      if (this.usesByModule.has(module)) external.link = linkOf(module, true);
    }
  }

  private describeMember(member: Module, bundle: LayoutBundle): FrozenModule {
    const { compilation, executed } = this.context;
    // A worker has its own copy of the module, so the bundle need not expose what a worker uses.
    const outsideReferences = this.referencesTo(member, bundle.chunk?.runtime).filter(
      ({ importer }) => !importer || !this.members.has(importer),
    );
    const pinned = bundle.pathsByExposed.get(member);
    const paths = [...(pinned ?? []), ...outsideReferences.flatMap((reference) => reference.paths)];
    const exposed = [...simplify(new Set(this.isTreeShaken ? paths : [WHOLE]))].sort();
    const lacks = namesLacking(member, paths, compilation);
    const chunks = [...compilation.chunkGraph.getModuleChunksIterable(member)];
    const isCompiledNormally =
      executed.has(member) || chunks.some((chunk) => chunk !== bundle.chunk);
    if (isCompiledNormally) this.recordUses(member, pinned);
    const blocks = describeBlocks(member);
    return {
      ...this.describe(
        member,
        paths.some((path) => parsePath(path).length > 1),
      ),
      bundle: bundle.name,
      exposed: pinned || outsideReferences.length > 0 || !this.isTreeShaken ? exposed : undefined,
      lacks: lacks.length > 0 ? lacks : undefined,
      isCompiledNormally: isCompiledNormally || undefined,
      blocks: blocks.length > 0 ? blocks : undefined,
    };
  }

  private describe(module: Module, withParts: boolean): FrozenModule {
    const { compilation, graph, portable } = this.context;
    const { path, query } = locate(module) as Location;
    const [key, qualified] = [this.keyOf(module), graph.keys.qualified(module)];
    const isAsync = compilation.moduleGraph.isAsync(module) || undefined;
    return {
      key,
      qualified: qualified === key ? undefined : qualified,
      path: portable(path),
      query: query || undefined,
      type: module.type,
      layer: module.layer ?? undefined,
      size: module.size(),
      contextMode: contextModeOf(module),
      effects: effectsOf(module, compilation),
      isFlaggedPure: module.factoryMeta?.sideEffectFree,
      meta: { ...pick(module.buildMeta, META), async: isAsync },
      info: pick(module.buildInfo, INFO),
      exportsTypes: exportsTypesOf(module, compilation),
      ...describeExports(module, compilation, withParts),
      edges: [],
    };
  }

  /** Tree shaking skips a barrel file, so no bundle has it. A stub still saves parsing it. */
  private addIfBarrel(module: Module): void {
    const { compilation, graph, executed } = this.context;
    const isSkipped =
      isNormal(module) &&
      isScript(module) &&
      compilation.chunkGraph.getNumberOfModuleChunks(module) === 0 &&
      !executed.has(module) &&
      !this.externalDependencies.has(module) &&
      graph.keys.packageOf(locate(module)?.path ?? '') &&
      effectsOf(module, compilation) === 'none';
    if (!isSkipped || this.members.has(module)) return;
    const found = findReexports(module, compilation).idle;
    if (!found.some((each) => this.members.has(each.target) && this.mayBeImported(each))) return;

    const edges = this.toEdges(module, found);
    const barrel = this.describe(module, false);
    const exports = barrel.exports.filter(({ name }) => edges.some((edge) => edge.as === name));
    this.modules.set(module, { ...barrel, exports, othersBut: [], edges });
  }

  private toEdges(importer: Module, all: FoundEdge[]): Edge[] {
    return all.flatMap((found) => {
      const { edge, target, isFollowedByImporters } = found;
      if (edge.isIdle && !(isFollowedByImporters && this.mayBeImported(found))) return [];
      const member = this.members.has(target) ? this.modules.get(target) : undefined;
      if (!member) this.addExternal(found, importer);
      else if (member.isCompiledNormally)
        member.address ??= moduleRequestFor(target, importer, this.context);
      const whole = { to: this.keyOf(target), ...edge };
      if (isFollowedByImporters) this.followedByImporters.add(whole);
      return whole;
    });
  }

  /** Whether the site could start to import this re-export without making the bundles stale. */
  private mayBeImported({ target }: FoundEdge): boolean {
    const { compilation } = this.context;
    if (this.members.has(target)) {
      const { exposed, exports } = this.modules.get(target) as FrozenModule;
      return exposed !== undefined || exports.some(({ constant }) => constant);
    }
    return (
      compilation.chunkGraph.getNumberOfModuleChunks(target) > 0 ||
      hasInlinedExports(target, compilation)
    );
  }

  private addExternal({ edge, target }: FoundEdge, importer: Module): void {
    const { compilation, graph } = this.context;
    const external = this.externalDependencies.get(target) ?? {
      key: this.keyOf(target),
      plainKey: graph.keys.plain(target),
      address: moduleRequestFor(target, importer, this.context),
    };
    this.externalDependencies.set(target, external);
    if (edge.isIdle) return;
    if (!edge.stylesOnly && !this.usesByModule.has(target)) this.recordUses(target);
    external.shape = shapeOf(target, this.usesByModule.get(target) ?? [], compilation);
  }

  private recordUses(module: Module, pinned: string[] = []): void {
    const paths = this.referencesTo(module).flatMap(({ importer, paths: used }) =>
      importer && this.members.has(importer) ? used : [],
    );
    this.usesByModule.set(module, [...simplify(new Set([...pinned, ...paths]))].sort());
  }

  private keyOf(module: Module): string {
    const { siteModules, keys } = this.context.graph;
    return siteModules.get(module)?.key ?? keys.plain(module);
  }
}

const pick = (
  from: Record<string, unknown> | undefined,
  names: string[],
): Record<string, unknown> =>
  Object.fromEntries(
    names.flatMap((name) => (from?.[name] === undefined ? [] : [[name, from[name]]])),
  );
