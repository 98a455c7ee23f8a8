/**
 * A *stub* replaces a frozen module in the graph. It has that module's exports and some of its
 * imports, so webpack compiles the site's code and chooses each page's files as it would with the
 * real module. A stub has no source: its bundle's code comes from the store.
 */
import type { Compiler, Dependency, Module, ModuleGraph } from 'webpack';
import { parsePath } from '../../../shared/names/export-paths';
import { call, literal } from '../runtime/browser-code';
import type { Block, ExportInfo, RuntimeSpec } from '../types';
import { FROZEN_IMPORT } from './dependencies';
import type { Edge, FrozenExport, StubDescription } from './stub-types';

type Webpack = Compiler['webpack'];
type ExportsSpec = NonNullable<ReturnType<Dependency['getExports']>>;

export interface StubModule extends Module {
  frozen: StubDescription;
  /** Absolute. */
  file: string;
  resource: string;
}

export interface FrozenImport extends Dependency {
  edge: Edge;
}

export const isStub = (module: Module): module is StubModule => 'frozen' in module;

export const isFrozenImport = (dependency: Dependency): dependency is FrozenImport =>
  'edge' in dependency;

/**
 * In these graphs a stub's imports are active as in the frozen code. In any other graph they follow
 * tree shaking, as they would without the plugin.
 */
export const graphsWithFrozenImports = new WeakSet<ModuleGraph>();

interface Classes {
  StubModule: new (frozen: StubDescription, file: string, checksum: string) => StubModule;
  FrozenImport: new (edge: Edge, importer?: Module) => FrozenImport;
}

const classesByWebpack = new WeakMap<Webpack, Classes>();

export function stubClasses(webpack: Webpack): Classes {
  const known = classesByWebpack.get(webpack);
  if (known) return known;
  const FrozenImport = defineImport(webpack);
  const classes = { FrozenImport, StubModule: defineStub(webpack, FrozenImport) };
  classesByWebpack.set(webpack, classes);
  return classes;
}

function defineImport(webpack: Webpack): Classes['FrozenImport'] {
  const { Unused, OnlyPropertiesUsed } = webpack.UsageState;
  const partsInUse = (info: ExportInfo, path: string[], runtime: RuntimeSpec): string[][] => {
    const usage = info.getUsed(runtime);
    const parts = usage === OnlyPropertiesUsed ? info.exportsInfo : undefined;
    if (usage === Unused) return [];
    if (!parts || parts.otherExportsInfo.getUsed(runtime) !== Unused) return [path];
    return [...parts.exports].flatMap((part) => partsInUse(part, [...path, part.name], runtime));
  };

  return class extends webpack.dependencies.ModuleDependency {
    constructor(
      readonly edge: Edge,
      private readonly importer?: Module,
    ) {
      super(edge.to);
      Object.assign(this, { weak: edge.kind === 'weak', sourceOrder: edge.order });
    }

    override get type(): string {
      return FROZEN_IMPORT;
    }

    override getCondition(moduleGraph: ModuleGraph): ReturnType<Dependency['getCondition']> {
      const { edge, importer } = this;
      if (edge.isIdle || !importer) return false;
      if (!edge.when && !edge.stylesOnly) return null;
      return (_connection, runtime) => {
        const exportsInfo = moduleGraph.getExportsInfo(importer);
        const isUsed = (name: string): boolean => exportsInfo.getUsed(name, runtime) !== Unused;
        if (edge.when && !graphsWithFrozenImports.has(moduleGraph) && !edge.when.some(isUsed))
          return false;
        return edge.stylesOnly ? webpack.ModuleGraphConnection.TRANSITIVE_ONLY : true;
      };
    }

    override getReferencedExports(moduleGraph: ModuleGraph, runtime: RuntimeSpec): string[][] {
      const { edge, importer } = this;
      const paths = edge.paths.map(parsePath);
      if (edge.as === undefined || !importer) return paths;
      return partsInUse(
        moduleGraph.getReadOnlyExportInfo(importer, edge.as),
        paths[0] ?? [],
        runtime,
      );
    }

    override getExports(moduleGraph: ModuleGraph): ExportsSpec | undefined {
      const { as: name, paths } = this.edge;
      const from = moduleGraph.getConnection(this);
      if (name === undefined || !from) return undefined;
      const path = parsePath(paths[0] ?? '');
      return {
        exports: [{ name, from, export: path.length > 0 ? path : null, canMangle: false }],
        dependencies: [from.module],
      };
    }
  };
}

function defineStub(webpack: Webpack, Import: Classes['FrozenImport']): Classes['StubModule'] {
  const types = new Set(['javascript']);

  class Exports extends webpack.Dependency {
    constructor(private readonly spec: ExportsSpec) {
      super();
    }

    override getExports(): ExportsSpec {
      return this.spec;
    }
  }

  class Stub extends webpack.Module {
    /** Cache groups and licence plugins read this. */
    resource: string;

    constructor(
      public frozen: StubDescription,
      public file: string,
      private checksum: string,
    ) {
      super(
        frozen.type,
        frozen.contextMode ? file : file.replace(/[\\/][^\\/]*$/, ''),
        frozen.layer,
      );
      this.resource = file + (frozen.contextMode ? '' : (frozen.query ?? ''));
      this.factoryMeta = { sideEffectFree: frozen.isFlaggedPure };
    }

    override identifier(): string {
      return `frozen ${this.frozen.key}`;
    }

    override readableIdentifier(shortener: Parameters<Module['readableIdentifier']>[0]): string {
      return `${shortener.shorten(this.resource)} (frozen)`;
    }

    override nameForCondition(): string {
      return this.file;
    }

    override size(): number {
      return this.frozen.size;
    }

    override getSourceTypes(): Set<string> {
      return types;
    }

    override getExportsType(
      _graph: ModuleGraph,
      strict?: boolean,
    ): ReturnType<Module['getExportsType']> {
      return this.frozen.exportsTypes[strict ? 1 : 0] as ReturnType<Module['getExportsType']>;
    }

    override getSideEffectsConnectionState(): ReturnType<Module['getSideEffectsConnectionState']> {
      const { effects } = this.frozen;
      return effects === 'styles'
        ? webpack.ModuleGraphConnection.TRANSITIVE_ONLY
        : effects === 'some';
    }

    override updateCacheModule(fresh: Module): void {
      const { frozen, file, checksum, resource } = fresh as Stub;
      Object.assign(this, { frozen, file, checksum, resource });
      super.updateCacheModule(fresh);
    }

    override needBuild(...[, done]: Parameters<Module['needBuild']>): void {
      done(null, true);
    }

    override build(...[, , , , done]: Parameters<Module['build']>): void {
      const { meta, info, exports, othersBut, edges } = this.frozen;
      this.clearDependenciesAndBlocks();
      this.buildMeta = { ...meta };
      this.buildInfo = { ...info };
      if (othersBut) {
        const excludeExports = new Set([...othersBut, ...exports.map(({ name }) => name)]);
        this.addDependency(new Exports({ exports: true, canMangle: false, excludeExports }));
      }
      this.addDependency(new Exports({ exports: exports.map(toSpec), canMangle: false }));

      const blocks: Block[] = [];
      for (const { parent = -1, options, request } of this.frozen.blocks ?? []) {
        const block = new webpack.AsyncDependenciesBlock({ ...options }, undefined, request);
        // webpack expects a dependency in every block, even one that loads no other module.
        block.addDependency(new webpack.dependencies.NullDependency());
        (blocks[parent] ?? this).addBlock(block);
        blocks.push(block);
      }
      for (const edge of edges)
        (blocks[edge.block ?? -1] ?? this).addDependency(new Import(edge, this));
      done();
    }

    /**
     * This code is emitted only in a hot update after a rebuild, and makes the open page reload.
     */
    override codeGeneration(): ReturnType<Module['codeGeneration']> {
      const code = `${call('reload-page', literal(`${this.frozen.key} is frozen (${this.checksum})`))};`;
      return {
        sources: new Map([['javascript', new webpack.sources.RawSource(code)]]),
        runtimeRequirements: new Set(),
      };
    }

    override updateHash(...[hash]: Parameters<Module['updateHash']>): void {
      hash.update(`${this.checksum} ${this.frozen.key}`);
    }
  }

  // A stub is quicker to create than to read from a cache.
  webpack.util.serialization.registerNotSerializable(Stub);
  return Stub;
}

type ExportSpec = Exclude<Extract<ExportsSpec['exports'], unknown[]>[number], string>;

function toSpec({ name, isPure, constant, parts }: FrozenExport): ExportSpec {
  const inlined = constant && (toInlined(constant) as ExportSpec['inlined']);
  return { name, isPure, inlined, exports: parts?.map(toSpec) };
}

/** webpack does not export its class for inlined values. */
function toInlined({ kind, literal }: NonNullable<FrozenExport['constant']>): object {
  const parse = (): unknown => (kind === 'number' ? Number(literal) : JSON.parse(literal));
  return {
    kind,
    value: kind === 'undefined' ? undefined : parse(),
    renderLiteral: () => literal,
    render: (comment: string) => `(${comment}${literal})`,
    equals: (other: { renderLiteral(): string }) => other.renderLiteral() === literal,
  };
}
