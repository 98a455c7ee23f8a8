/** Puts a stand-in wherever webpack would have made a frozen module. */
import path from 'node:path';
import type { Compilation, Dependency, Module } from 'webpack';
import { isNormal, packageFolderOf } from '../../../bundler/webpack/graph/location';
import { namedImportOf, requestOf } from '../../../bundler/webpack/internals/dependencies';
import { replaceModules } from '../../../bundler/webpack/internals/factories';
import { stubClasses, type FrozenImport } from '../../../bundler/webpack/internals/stub-module';
import type { FactoryData, FactoryResult, ModuleFactory } from '../../../bundler/webpack/types';
import type { Finder } from '../inputs/finder';
import type { PortablePaths } from '../inputs/portable-paths';
import type { Edge, EntryRequest, ExternalDependency, FrozenModule, Store } from '../store/types';
import { causes, type Causes } from './causes';
import type { Replays } from './replay';

interface StubContext {
  store: Store;
  places: PortablePaths;
  replays: Replays;
  find: Finder;
  found: Causes;
  /** Under `onStale: 'ignore'`, the store wins wherever the disk disagrees. */
  trustsStore: boolean;
}

export class StubFactory {
  readonly modulesByKey: Map<string, FrozenModule>;
  readonly outsidersByKey: Map<string, ExternalDependency>;
  private readonly modulesByQualified: Map<string, FrozenModule>;
  private readonly entrances: Map<string, EntryRequest>;

  constructor(
    private readonly compilation: Compilation,
    private readonly around: StubContext,
  ) {
    const { modules, outsiders, entrances } = around.store.frozen;
    this.modulesByKey = new Map(modules.map((each) => [each.key, each]));
    this.outsidersByKey = new Map(outsiders.map((each) => [each.key, each]));
    this.modulesByQualified = new Map(modules.map((each) => [each.qualified ?? each.key, each]));
    this.entrances = new Map(entrances.map((each) => [`${each.category} ${each.request}`, each]));

    replaceModules(compilation, (data, real) => this.replace(data, real));
    const create: ModuleFactory['create'] = ({ dependencies: [dependency] }, done) => {
      this.follow((dependency as FrozenImport).edge).then(
        (result) => done(null, { ...result, cacheable: false }),
        done,
      );
    };
    compilation.dependencyFactories.set(stubClasses(compilation.compiler.webpack).FrozenImport, {
      create,
    });
  }

  /** Makes a stand-in for every member, imported or not. */
  async addAll(): Promise<Module[]> {
    const { compilation } = this;
    const { context, webpack } = compilation.compiler;
    const members = [...this.modulesByKey.values()].filter(
      ({ bundle, isThawed }) => bundle && !isThawed,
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
    const { places, replays, store, found, trustsStore } = this.around;
    const qualified = real && places.knows(real) ? places.keys.qualified(real) : undefined;
    let frozen = this.modulesByQualified.get(qualified ?? '');

    const entrance = this.entranceOf(data);
    if (entrance && !entrance.keys.includes(qualified ?? '')) {
      const [only, another] = entrance.keys;
      if (trustsStore && !another) frozen = this.modulesByQualified.get(only ?? '');
      if (real) found.add(causes.requestMoved(entrance.request, only ?? '', places.nameOf(real)));
    }
    if (real && qualified && !frozen && trustsStore && !store.frozen.twins.includes(qualified)) {
      frozen = this.modulesByKey.get(places.keys.plain(real));
    }

    if (frozen && !frozen.isThawed && (frozen.bundle || knowsAllNames(frozen, data.dependencies))) {
      return this.standInFor(frozen);
    }
    if (real && qualified && isNormal(real)) replays.applyTo(real, qualified);
    return undefined;
  }

  private entranceOf({
    dependencies: [dependency],
    contextInfo,
  }: FactoryData): EntryRequest | undefined {
    const entrance =
      dependency && this.entrances.get(`${dependency.category} ${requestOf(dependency)}`);
    const isOwn =
      entrance && !packageFolderOf(contextInfo.issuer ?? '', this.around.places.context);
    return isOwn ? entrance : undefined;
  }

  private async follow({ to }: Edge): Promise<FactoryResult> {
    const { find, places, replays, found } = this.around;
    const frozen = this.modulesByKey.get(to);
    if (frozen?.bundle && !frozen.isThawed) return { module: this.standInFor(frozen) };

    const address = frozen?.address ?? this.outsidersByKey.get(to)?.address;
    const { error, ...result } = address ? await find(address, places) : { error: undefined };
    const { module } = result;
    if (error ?? !module) found.add(causes.importGone(to));
    if (module && isNormal(module)) replays.applyTo(module, places.keys.qualified(module));
    return result;
  }

  private standInFor(frozen: FrozenModule): Module {
    const { places, store } = this.around;
    const file =
      places.absolute(frozen.path) ?? path.join(places.context, 'node_modules', frozen.path);
    return new (stubClasses(this.compilation.compiler.webpack).StubModule)(
      frozen,
      file,
      store.checksum,
    );
  }
}

/** A barrel's stand-in has no code, so it serves only importers that webpack will lead past it. */
function knowsAllNames({ edges }: FrozenModule, dependencies: Dependency[]): boolean {
  return dependencies.every((dependency) => {
    const name = namedImportOf(dependency);
    return name === null || (name !== undefined && edges.some((edge) => edge.as === name));
  });
}
