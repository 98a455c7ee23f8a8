/** Creates a stub wherever webpack would have created a frozen module. */
import path from 'node:path';
import type { Compilation, Dependency, Module } from 'webpack';
import { isNormal, packageFolderOf } from '../../../bundler/webpack/graph/location';
import { namedImportOf, requestOf } from '../../../bundler/webpack/internals/dependencies';
import { replaceModules } from '../../../bundler/webpack/internals/factories';
import { stubClasses, type FrozenImport } from '../../../bundler/webpack/internals/stub-module';
import type { FactoryData, FactoryResult, ModuleFactory } from '../../../bundler/webpack/types';
import type { ModuleFinder } from '../inputs/module-finder';
import type { PortablePaths } from '../inputs/portable-paths';
import type { Edge, EntryRequest, ExternalDependency, FrozenModule, Store } from '../store/types';
import type { Replays } from './replay';
import { causes, type StaleCauses } from './stale-causes';

interface StubContext {
  store: Store;
  portablePaths: PortablePaths;
  replays: Replays;
  find: ModuleFinder;
  staleCauses: StaleCauses;
  /** With `onStale: 'ignore'`, the store is used even if the files on disk differ. */
  trustsStore: boolean;
}

export class StubFactory {
  readonly modulesByKey: Map<string, FrozenModule>;
  readonly externalsByKey: Map<string, ExternalDependency>;
  private readonly modulesByQualified: Map<string, FrozenModule>;
  private readonly entryRequests: Map<string, EntryRequest>;

  constructor(
    private readonly compilation: Compilation,
    private readonly context: StubContext,
  ) {
    const { modules, externalDependencies, entryRequests } = context.store.frozen;
    this.modulesByKey = new Map(modules.map((each) => [each.key, each]));
    this.externalsByKey = new Map(externalDependencies.map((each) => [each.key, each]));
    this.modulesByQualified = new Map(modules.map((each) => [each.qualified ?? each.key, each]));
    this.entryRequests = new Map(
      entryRequests.map((each) => [`${each.category} ${each.request}`, each]),
    );

    replaceModules(compilation, (data, real) => this.replace(data, real));
    const create: ModuleFactory['create'] = ({ dependencies: [dependency] }, done) => {
      this.resolveEdge((dependency as FrozenImport).edge).then(
        (result) => done(null, { ...result, cacheable: false }),
        done,
      );
    };
    compilation.dependencyFactories.set(stubClasses(compilation.compiler.webpack).FrozenImport, {
      create,
    });
  }

  /** Creates a stub for every frozen module, imported or not. */
  async addAll(): Promise<Module[]> {
    const { compilation } = this;
    const { context, webpack } = compilation.compiler;
    const members = [...this.modulesByKey.values()].filter(
      ({ bundle, isCompiledNormally }) => bundle && !isCompiledNormally,
    );
    const add = ({ key }: FrozenModule): Promise<Module | null | undefined> =>
      new Promise((resolve) => {
        const edge: Edge = { to: key, kind: 'static', paths: [], isIdle: true };
        const dependency = new (stubClasses(webpack).FrozenImport)(edge);
        compilation.addModuleTree({ context, dependency }, (_error, module) => resolve(module));
      });
    return (await Promise.all(members.map(add))).flatMap((module) => module ?? []);
  }

  private replace(data: FactoryData, real: Module | undefined): Module | undefined {
    const { portablePaths, replays, store, staleCauses, trustsStore } = this.context;
    const qualified =
      real && portablePaths.knows(real) ? portablePaths.keys.qualified(real) : undefined;
    let frozen = this.modulesByQualified.get(qualified ?? '');

    const entryRequest = this.entryRequestOf(data);
    if (entryRequest && !entryRequest.keys.includes(qualified ?? '')) {
      const [only, another] = entryRequest.keys;
      if (trustsStore && !another) frozen = this.modulesByQualified.get(only ?? '');
      if (real)
        staleCauses.add(
          causes.requestMoved(entryRequest.request, only ?? '', portablePaths.nameOf(real)),
        );
    }
    if (
      real &&
      qualified &&
      !frozen &&
      trustsStore &&
      !store.frozen.duplicateModules.includes(qualified)
    ) {
      frozen = this.modulesByKey.get(portablePaths.keys.plain(real));
    }

    if (
      frozen &&
      !frozen.isCompiledNormally &&
      (frozen.bundle || knowsAllNames(frozen, data.dependencies))
    ) {
      return this.stubFor(frozen);
    }
    if (real && qualified && isNormal(real)) replays.applyTo(real, qualified);
    return undefined;
  }

  private entryRequestOf({
    dependencies: [dependency],
    contextInfo,
  }: FactoryData): EntryRequest | undefined {
    const entryRequest =
      dependency && this.entryRequests.get(`${dependency.category} ${requestOf(dependency)}`);
    const isOwn =
      entryRequest &&
      !packageFolderOf(contextInfo.issuer ?? '', this.context.portablePaths.context);
    return isOwn ? entryRequest : undefined;
  }

  private async resolveEdge({ to }: Edge): Promise<FactoryResult> {
    const { find, portablePaths, replays, staleCauses } = this.context;
    const frozen = this.modulesByKey.get(to);
    if (frozen?.bundle && !frozen.isCompiledNormally) return { module: this.stubFor(frozen) };

    const address = frozen?.address ?? this.externalsByKey.get(to)?.address;
    const { error, ...result } = address
      ? await find(address, portablePaths)
      : { error: undefined };
    const { module } = result;
    if (error ?? !module) staleCauses.add(causes.importGone(to));
    if (module && isNormal(module)) replays.applyTo(module, portablePaths.keys.qualified(module));
    return result;
  }

  private stubFor(frozen: FrozenModule): Module {
    const { portablePaths, store } = this.context;
    const file =
      portablePaths.absolute(frozen.path) ??
      path.join(portablePaths.context, 'node_modules', frozen.path);
    return new (stubClasses(this.compilation.compiler.webpack).StubModule)(
      frozen,
      file,
      store.checksum,
    );
  }
}

/** A barrel file's stub has no code, so webpack must be able to skip it for every imported name. */
function knowsAllNames({ edges }: FrozenModule, dependencies: Dependency[]): boolean {
  return dependencies.every((dependency) => {
    const name = namedImportOf(dependency);
    return name === null || (name !== undefined && edges.some((edge) => edge.as === name));
  });
}
