/** Asks webpack's factories for a module, as an import in a file that is not being built would. */
import path from 'node:path';
import type { Compilation, Dependency } from 'webpack';
import type { ModuleRequest } from '../store/types';
import type { FactoryResult, ModuleFactory } from '../../../bundler/webpack/types';
import type { PortablePaths } from './portable-paths';

export type Finder = (
  address: ModuleRequest,
  places: PortablePaths,
) => Promise<FactoryResult & { error?: Error }>;

/** Make it before the factories are wrapped, so that it finds the real modules. */
export function moduleFinder({ params, compiler }: Compilation): Finder {
  const normal = params.normalModuleFactory.create.bind(params.normalModuleFactory);
  const computed = params.contextModuleFactory.create.bind(params.contextModuleFactory);
  const { dependencies } = compiler.webpack;

  return (address, places) => {
    const { category, attributes, context: options } = address;
    const issuer = places.absolute(address.issuer);
    const file = address.path === undefined ? '' : places.absolute(address.path);
    if (issuer === undefined || file === undefined) return Promise.resolve({});
    const request = file.replace(/[?#]/g, '\0$&') + address.request;

    // An external that is an ES module looks at the class of what imports it.
    const Static = address.isStatic && (dependencies.HarmonyImportDependency as unknown);
    const Class = (Static || dependencies.ModuleDependency) as new (request: string) => Dependency;
    const dependency = Object.defineProperties(new Class(request), {
      category: { value: category },
      attributes: { value: attributes },
      phase: { value: 0 },
      options: { value: options && { ...withPatterns(options), request } },
    });
    const data = {
      context: path.dirname(issuer),
      contextInfo: { issuer, issuerLayer: address.layer ?? null, compiler: compiler.name },
      dependencies: [dependency],
    } as Parameters<ModuleFactory['create']>[0];
    return new Promise((resolve) => {
      (options ? computed : normal)(data, (error, result) => {
        resolve({ ...result, error: error ?? undefined });
      });
    });
  };
}

export function withoutPatterns(options: object): Record<string, unknown> {
  const plain = (_name: string, value: Partial<RegExp> | undefined): unknown =>
    value?.exec ? { source: value.source, flags: value.flags } : value;
  return JSON.parse(JSON.stringify(options, plain)) as Record<string, unknown>;
}

function withPatterns(options: Record<string, unknown>): object {
  return Object.fromEntries(
    Object.entries(options as Record<string, Partial<RegExp> | undefined>).map(([name, value]) => [
      name,
      value?.source === undefined ? value : new RegExp(value.source, value.flags),
    ]),
  );
}
