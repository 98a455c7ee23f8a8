import type { Compilation, Dependency, Module } from 'webpack';
import { formatPath, WHOLE } from '../../../shared/names/export-paths';
import type { Import, Runtime, SiteModule } from '../../../plan/graph';
import {
  blocksOf,
  hasInlinableExports,
  isSideEffectImport,
  startsOwnRuntime,
  staticImportOrder,
} from '../internals';
import type { Connection, RuntimeSpec } from '../types';

/** All that one statement, or all the calls of one kind, take from one module. */
class ReadImport implements Import {
  active = false;
  inlined = false;
  isFrozen = false;
  private loadsTarget = false;
  private alwaysActive = false;
  private readonly connections: Connection[] = [];
  private knownPaths?: string[];

  constructor(
    readonly target: SiteModule,
    readonly kind: Import['kind'],
    readonly order: number,
    private readonly compilation: Compilation,
  ) {}

  add(connection: Connection, state: boolean | symbol, isUnconditional: boolean): void {
    if (state === false) {
      // An import that tree shaking dropped leaves its target unused, and one that was inlined does not.
      const { module } = connection;
      this.inlined ||=
        hasInlinableExports(module) &&
        this.compilation.moduleGraph.getExportsInfo(module).isModuleUsed(undefined);
      return;
    }
    this.active = true;
    this.alwaysActive ||= isUnconditional;
    this.connections.push(connection);
    if (state === true) this.loadsTarget = true;
  }

  get stylesOnly(): boolean {
    return this.active && !this.loadsTarget;
  }

  activeIn(runtime: Runtime): boolean {
    return (
      this.alwaysActive ||
      this.connections.some((connection) => connection.isActive(runtime as RuntimeSpec))
    );
  }

  paths(): string[] {
    return (this.knownPaths ??= this.connections.flatMap((each) => this.pathsOf(each)));
  }

  private pathsOf({ module, dependency }: Connection): string[] {
    // webpack cannot shake such a module, so one use is as good as all.
    if (!dependency || !module.buildMeta?.exportsType) return [WHOLE];
    const { compilation } = this;
    return compilation.getDependencyReferencedExports(dependency, undefined).map((reference) => {
      const segments = Array.isArray(reference) ? reference : reference.name;
      // `format.call` is no more than `format`, unless webpack tracks the parts of `format`.
      const exportsInfo = compilation.moduleGraph.getExportsInfo(module);
      let depth = 1;
      while (
        depth < segments.length &&
        exportsInfo.getNestedExportsInfo(segments.slice(0, depth))
      ) {
        depth++;
      }
      return formatPath(segments.slice(0, depth));
    });
  }
}

export interface Links {
  imports: Import[];
  /** Referred to without being loaded, as by `require.resolveWeak`. */
  weakTargets: Module[];
}

export function readImports(
  module: Module,
  compilation: Compilation,
  describe: (target: Module) => SiteModule,
): Links {
  const importsByTarget = new Map<Module, ReadImport[]>();
  const weakTargets: Module[] = [];

  const visit = (dependency: Dependency, blockKind?: Import['kind']): void => {
    const connection = compilation.moduleGraph.getConnection(dependency);
    const target = connection?.module;
    if (!connection || !target || target === module) return;
    if (connection.weak) {
      weakTargets.push(target);
      return;
    }
    const state = connection.getActiveState(undefined);
    const isForEffects = isSideEffectImport(dependency);
    if (isForEffects && state === false) return;

    const staticOrder = blockKind ? undefined : staticImportOrder(dependency);
    const kind = blockKind ?? (staticOrder === undefined ? 'required' : 'static');
    const order = staticOrder ?? Number.MAX_SAFE_INTEGER;
    const known = importsByTarget.get(target) ?? [];
    importsByTarget.set(target, known);
    let edge = known.find((each) => each.kind === kind && each.order === order);
    if (!edge) known.push((edge = new ReadImport(describe(target), kind, order, compilation)));
    edge.add(connection, state, isForEffects || !connection.conditional);
  };

  for (const dependency of module.dependencies) visit(dependency);
  for (const block of blocksOf(module)) {
    const kind = startsOwnRuntime(block) ? 'worker' : 'lazy';
    for (const dependency of block.dependencies) visit(dependency, kind);
  }

  const imports = [...importsByTarget.values()].flat().sort((a, b) => a.order - b.order);
  return { imports, weakTargets };
}
